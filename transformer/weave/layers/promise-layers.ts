// The after-layers of a function that cannot await, and may return a promise.
import type * as TS from "typescript";
import type { Layer } from "../../plan/plan.js";
import { observingAdvice } from "./advice-call.js";
import { handOver } from "./exits.js";
import type { Exit, Frame } from "./frame.js";
import { type Inner, recovery } from "./inline-layers.js";

/**
 *     try { inner } catch (error$) { result$ = weaver$.thrown(error$); }
 *     return weaver$.afterThrowing(result$, jp$, error$ => { advice });
 */
export function promiseLayer(frame: Frame, layer: Layer, inner: Inner, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const kind = layer.kind as "after" | "afterReturning" | "afterThrowing" | "recover";
  const result = frame.result();
  const caught = js.assign(result, scope.runtime("thrown", frame.error()));
  const attempt = kind === "afterReturning" ? inner("assign") : [js.tryCatch(inner("assign"), frame.error(), [caught])];

  const parameters = kind === "after" ? [] : [js.parameter(kind === "afterReturning" ? result : frame.error())];
  const advice =
    kind === "recover"
      ? recovery(frame, layer.calls, "return")
      : [observingAdvice(frame, layer.calls[0], (pending) => js.return(pending))];
  const isPromised = kind === "recover" ? site.promisesResult : site.flavor === "promise" && layer.calls[0].isAwaited;
  const settled = scope.runtime(
    kind,
    result,
    frame.joinPoint(),
    js.arrow(parameters, js.block(advice)),
    ...(isPromised ? [js.literal(true)] : []),
  );
  return [...attempt, handOver(frame, settled, exit)];
}
