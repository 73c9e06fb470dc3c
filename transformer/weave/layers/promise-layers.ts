// The after-layers of a function that cannot await, and may return a promise or a result that ends later.
import type * as TS from "typescript";
import { SEEK } from "../../../runtime/later/following.js";
import type { AdviceCall, Layer } from "../../plan/plan.js";
import { observingAdvice } from "./advice-call.js";
import { handOver } from "./exits.js";
import type { Exit, Frame } from "./frame.js";
import { type Inner, recovery } from "./inline-layers.js";

/**
 *     try { inner } catch (error$) { result$ = weaver$.thrown(error$); }
 *     return weaver$.afterThrowing(result$, jp$, (error$, jp$, args$) => { advice });
 */
export function promiseLayer(frame: Frame, layer: Layer, inner: Inner, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const kind = layer.kind as "after" | "afterReturning" | "afterThrowing" | "recover";
  const result = frame.result();
  const caught = js.assign(result, scope.runtime("thrown", frame.error()));
  const attempt = kind === "afterReturning" ? inner("assign") : [js.tryCatch(inner("assign"), frame.error(), [caught])];

  const reaction = (calls: readonly AdviceCall[]): TS.Expression => {
    const outcome = kind === "after" || kind === "afterReturning" ? result : frame.error();
    const advice =
      kind === "recover"
        ? recovery(frame, calls, "return")
        : [observingAdvice(frame, layer.calls[0], (pending) => js.return(pending))];
    return js.arrow([js.parameter(outcome), ...frame.handedBack()], js.block(advice));
  };
  const isPromised = kind === "recover" ? site.promisesResult : site.flavor === "promise" && layer.calls[0].isAwaited;
  const following = layer.calls.reduce((flags, { follows }) => flags | follows, 0);
  // Of several recover advice, only those that follow compete for the error of lazy work.
  const followers = layer.calls.filter(({ follows }) => (follows & SEEK) === (following & SEEK));
  const settled = scope.runtime(
    kind,
    result,
    frame.joinPoint(),
    reaction(layer.calls),
    ...(isPromised ? [js.literal(true)] : following ? [js.undefined()] : []),
    ...(following ? [js.literal(following)] : []),
    ...(followers.length < layer.calls.length ? [reaction(followers)] : []),
  );
  return [...attempt, handOver(frame, settled, exit)];
}
