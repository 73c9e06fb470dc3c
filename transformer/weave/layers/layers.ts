// Nests the layers of a site around its core, from the outside in.
import type * as TS from "typescript";
import { canAwait, isGenerator } from "../../model/join-points.js";
import { isHalved, type Layer, needsContinuation, type SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { referenceTo } from "../sites/self-reference.js";
import { adviceStatement, inlineLayer, type Inner, promiseLayer } from "./after.js";
import { aroundLayer, awaitedBeforeLayer } from "./around.js";
import { handOverReturned } from "./exits.js";
import { type Core, type Exit, Frame } from "./frame.js";
import { halvesLayer } from "./halves-layer.js";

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
  const { js } = frame.scope;
  const { flavor, self } = frame.site;
  const [call] = layer.calls;
  if (needsContinuation(layer, frame.site)) {
    const { declaration, proceed } = continuation(frame, rest);
    const proceeding: Inner = (innerExit) => [handOverReturned(frame, js.call(proceed, frame.args()), innerExit)];
    const whole = layer.kind === "around" ? aroundLayer : awaitedBeforeLayer;
    const statements = isHalved(call)
      ? halvesLayer(frame, call, proceed, proceeding, exit)
      : whole(frame, call, proceed, exit);
    return [...declaration, ...statements];
  }
  const inner: Inner = (innerExit) => nest(frame, rest, innerExit);
  if (self && isHalved(call)) return halvesLayer(frame, call, referenceTo(frame.scope, self), inner, exit);
  if (layer.kind === "before") return [adviceStatement(frame, call), ...inner(exit)];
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
