import type * as TS from "typescript";
import type { SitePlan } from "../../plan/plan.js";
import { directivesOf, isUseStrict } from "../../syntax.js";
import { captureArguments } from "./arguments.js";
import { splitAtSuper } from "./constructor.js";
import { handOverReturned } from "../layers/exits.js";
import type { FileScope } from "../file/file-scope.js";
import type { Core } from "../layers/frame.js";
import { weaveLayers } from "../layers/layers.js";
import { hookSignature } from "./hooks.js";
import { moveBody } from "./moved-body.js";
import { standInsFor, withParameters } from "./parameters.js";
import { assignReturns } from "./returns.js";
import { keptInVariable } from "./self-reference.js";
import { statementsOf, updateFunction } from "./update-function.js";

interface Rewrite {
  readonly directives: readonly TS.Statement[];
  readonly parameters: readonly TS.ParameterDeclaration[];
  /** What stands between `args$` and the layers. */
  readonly lead: readonly TS.Statement[];
  readonly core: Pick<Core, "run" | "asFunction">;
}

export function weaveExecution(scope: FileScope, site: SitePlan, node: TS.FunctionLikeDeclaration): TS.Node {
  const { ts, js } = scope;
  const statements = statementsOf(scope, node);
  const directives = directivesOf(ts, statements);
  const rewrite = (site.movesBecause ? moving : inPlace)(
    scope,
    site,
    node,
    directives,
    statements.slice(directives.length),
  );
  const capture = site.readsArguments ? captureArguments(scope, site, node, rewrite.parameters) : undefined;
  const rawArguments = site.isCompact && !site.bindsInBody ? capture?.raw : undefined;
  const self = (): TS.Expression => thisOf(scope, site);
  // An arrow keeps its own `this`, and one in a server function may not mention it.
  const receiver = (): TS.Expression => (ts.isArrowFunction(node) && !site.hasTarget ? js.undefined() : self());
  const layers = weaveLayers(scope, site, { ...rewrite.core, self, target: self, receiver, rawArguments });

  const body = js.block([
    ...rewrite.directives,
    ...hookSignature(scope, site, node),
    ...(capture && !rawArguments ? [js.const(scope.local("args"), capture.array)] : []),
    ...scope.linkEarly(site),
    ...rewrite.lead,
    ...layers,
  ]);
  if (node.body && ts.isBlock(node.body)) ts.setOriginalNode(ts.setTextRange(body, node.body), node.body);
  const woven = updateFunction(ts, js.factory, node, capture?.parameters ?? rewrite.parameters, body);
  return site.self?.kind === "literal" ? keptInVariable(scope, woven as TS.Expression, site.self.name) : woven;
}

function thisOf(scope: FileScope, { thisAccess }: SitePlan): TS.Expression {
  const { js } = scope;
  if (thisAccess === "unsure") return scope.runtime("constructed", js.arrow([], js.this()));
  return thisAccess === "hidden" ? js.undefined() : js.this();
}

function inPlace(
  scope: FileScope,
  site: SitePlan,
  node: TS.FunctionLikeDeclaration,
  directives: readonly TS.Statement[],
  statements: readonly TS.Statement[],
): Rewrite {
  const { lead, covered } = scope.ts.isConstructorDeclaration(node)
    ? splitAtSuper(scope, statements)
    : { lead: [], covered: statements };
  const refreshes = site.layers.some(({ calls: [{ halves }] }) => halves?.kind === "divided" && halves.sharesArguments);
  const run: Core["run"] = (frame, exit) =>
    withParameters(scope, node, exit === "return" ? covered : assignReturns(frame, covered, exit), {
      binds: site.bindsInBody,
      refreshes,
    });
  return { directives, parameters: site.bindsInBody ? standInsFor(scope, node) : node.parameters, lead, core: { run } };
}

function moving(
  scope: FileScope,
  site: SitePlan,
  node: TS.FunctionLikeDeclaration,
  directives: readonly TS.Statement[],
  statements: readonly TS.Statement[],
): Rewrite {
  const { js } = scope;
  // "use strict" cannot stand beside the rest parameter that the function is given.
  const goes = (directive: TS.Statement): boolean => site.argumentSource === "rest" && isUseStrict(directive);
  // With a name like a hook's, it would make Fast Refresh drop the state at each edit.
  const name = scope.local(`${site.name.replace(/^use[A-Z]/, "_$&")}_body`);
  const { parameters, declarations } = moveBody(
    scope,
    node,
    name,
    js.block([...directives.filter(goes), ...statements]),
    () => thisOf(scope, site),
  );
  const run: Core["run"] = (frame, exit) => [handOverReturned(frame, js.call(name, frame.args()), exit)];
  return {
    directives: directives.filter((directive) => !goes(directive)),
    parameters,
    lead: declarations,
    core: { run, asFunction: name },
  };
}
