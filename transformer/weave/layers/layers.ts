// Nests the layers of a site around its core, from the outside in.
import type * as TS from "typescript";
import { canAwait, isGenerator } from "../../model/join-points.js";
import { type Layer, MAX_NESTING, type SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { referenceTo } from "../sites/self-reference.js";
import { adviceStatement, inlineLayer, promiseLayer } from "./after.js";
import { inPlaceLayer } from "./around-in-place.js";
import { aroundLayer, awaitedBeforeLayer } from "./around.js";
import { handOverReturned } from "./exits.js";
import { type Core, type Exit, Frame, type Inner } from "./frame.js";

/** The statements of the site's outermost function. They expect `args$`, if the site reads its arguments. */
export function weaveLayers(scope: FileScope, site: SitePlan, core: Core): TS.Statement[] {
  return frameBody(new Frame(scope, site, core), site.layers);
}

function frameBody(frame: Frame, layers: readonly Layer[]): TS.Statement[] {
  const statements = nest(frame, layers, "return", 0);
  return [...frame.prologue, ...statements];
}

/** `level` is the number of layers that enclose these in their frame. */
function nest(frame: Frame, [layer, ...rest]: readonly Layer[], exit: Exit, level: number): TS.Statement[] {
  if (!layer) return frame.core.run(frame, exit);
  const { scope, site } = frame;
  const [call] = layer.calls;
  const proceeding =
    (proceed: TS.Expression): Inner =>
    (innerExit) => [handOverReturned(frame, scope.js.call(proceed, frame.args()), innerExit)];
  const continuation = (): TS.Expression =>
    (rest.length === 0 && frame.core.asFunction) || frame.continuation(call, asFunction(frame, rest));
  if (needsContinuation(layer, site)) {
    const proceed = continuation();
    if (call.inPlace) return inPlaceLayer(frame, call, call.inPlace, proceed, proceeding(proceed), exit);
    return (layer.kind === "around" ? aroundLayer : awaitedBeforeLayer)(frame, call, proceed, exit);
  }
  if (layer.kind === "before") return [adviceStatement(frame, call), ...nest(frame, rest, exit, level)];
  const inner: Inner =
    site.isDeep && level === MAX_NESTING
      ? proceeding(continuation())
      : (innerExit) => nest(frame, rest, innerExit, level + 1);
  if (site.inPlace && call.inPlace)
    return inPlaceLayer(frame, call, call.inPlace, referenceTo(scope, site.inPlace.self), inner, exit);
  return (site.flavor === "promise" || site.flavor === "open" ? promiseLayer : inlineLayer)(frame, layer, inner, exit);
}

/** Whether the layers inside this one must be a function that it can call. */
function needsContinuation({ kind, calls: [call] }: Layer, { inPlace, flavor }: SitePlan): boolean {
  return kind === "around" ? !inPlace : kind === "before" && call.isAwaited && flavor === "promise";
}

/** `args$ => { inner layers }`, as the same kind of function as the join point. */
function asFunction(frame: Frame, layers: readonly Layer[]): TS.Expression {
  const { scope, site, core } = frame;
  const { js } = scope;
  const parameters = [js.parameter(frame.args())];
  const body = js.block(frameBody(new Frame(scope, site, core, frame), layers));
  const isAsync = canAwait(site.flavor);
  if (!isGenerator(site.flavor)) return js.arrow(parameters, body, isAsync);
  const self = site.thisAccess === "hidden" ? js.undefined() : js.this();
  return js.method(js.functionExpression(parameters, body, isAsync, true), "bind", self);
}
