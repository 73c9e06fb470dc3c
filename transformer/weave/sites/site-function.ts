import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { handOver } from "../layers/exits.js";
import { weaveLayers } from "../layers/layers.js";

/** `function save_call$(self$, receiver$, ...parameters) { lead; advice; return operation; }`, at the top of the file. */
export function declareSiteFunction(
  scope: FileScope,
  site: SitePlan,
  parameters: readonly TS.Identifier[],
  operation: () => TS.Expression,
  lead: readonly TS.Statement[] = [],
): TS.Identifier {
  const { js } = scope;
  const [self, receiver] = [scope.local("self"), scope.local("receiver")];
  const layers = weaveLayers(scope, site, {
    self: () => self,
    target: () => receiver,
    run: (frame, exit) => [handOver(frame, operation(), exit)],
  });
  const name = scope.fresh(`${site.name}_${site.kind}`);
  // The scratch variable is emptied so that it keeps no receiver alive.
  const body = [...lead, js.assign(scope.scratch(), js.undefined()), ...scope.linkEarly(site), ...layers];
  scope.declarations.push(js.function(name, [self, receiver, ...parameters], body));
  return name;
}
