// Nests the layers of a site around its core, from the outside in.
import type * as TS from "typescript";
import { canAwait, isGenerator } from "../../model/join-points.js";
import { type Layer, needsContinuation, type SitePlan } from "../../plan/plan.js";
import { aroundLayer, awaitedBeforeLayer } from "./around.js";
import type { FileScope } from "../file/file-scope.js";
import { type Core, type Exit, Frame } from "./frame.js";
import { adviceStatement, inlineLayer } from "./inline-layers.js";
import { promiseLayer } from "./promise-layers.js";

/** The statements of the site's outermost function. They expect `args$`, if the site reads its arguments. */
export function weaveLayers(scope: FileScope, site: SitePlan, core: Core): TS.Statement[] {
  return frameBody(new Frame(scope, site, core), site.layers);
}

function frameBody(frame: Frame, layers: readonly Layer[]): TS.Statement[] {
  const statements = nest(frame, layers, "return");
  return [...frame.prologue, ...statements];
}

function nest(frame: Frame, [layer, ...rest]: readonly Layer[], exit: Exit): TS.Statement[] {
  if (!layer) return frame.core.run(frame, exit);
  const { flavor } = frame.site;
  if (needsContinuation(layer, flavor)) {
    const { declaration, proceed } = continuation(frame, rest);
    return [
      ...declaration,
      ...(layer.kind === "around" ? aroundLayer : awaitedBeforeLayer)(frame, layer.calls[0], proceed, exit),
    ];
  }
  const inner = (innerExit: Exit): TS.Statement[] => nest(frame, rest, innerExit);
  if (layer.kind === "before") return [adviceStatement(frame, layer.calls[0]), ...inner(exit)];
  return (flavor === "promise" || flavor === "open" ? promiseLayer : inlineLayer)(frame, layer, inner, exit);
}

/** `const proceed$ = args$ => { inner layers };`, as the same kind of function as the join point. */
function continuation(frame: Frame, layers: readonly Layer[]): { declaration: TS.Statement[]; proceed: TS.Expression } {
  const { scope, site, core } = frame;
  if (layers.length === 0 && core.asFunction) return { declaration: [], proceed: core.asFunction };
  const { js } = scope;
  const parameters = [js.parameter(frame.args())];
  const body = js.block(frameBody(new Frame(scope, site, core, frame), layers));
  const isAsync = canAwait(site.flavor);
  const proceed = scope.local("proceed");
  const value = isGenerator(site.flavor)
    ? js.method(
        js.functionExpression(parameters, body, isAsync, true),
        "bind",
        site.thisAccess === "hidden" ? js.undefined() : js.this(),
      )
    : js.arrow(parameters, body, isAsync);
  return { declaration: [js.const(proceed, value)], proceed };
}
