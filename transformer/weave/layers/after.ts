// The layers that see the outcome: the after-kinds and `recover`. They are plain `try` statements in a function that has
// its outcome in hand, which is a sync one or one that can await.
import type * as TS from "typescript";
import { SEEK } from "../../../runtime/later/following.js";
import { canAwait } from "../../model/join-points.js";
import type { AdviceCall, Layer } from "../../plan/plan.js";
import { calling, invocation, observingAdvice, runsIf } from "./advice-call.js";
import { handOver, leave } from "./exits.js";
import type { Exit, Frame, Inner } from "./frame.js";

/** `if (Audit_on$) { advice }`. Async advice is awaited. */
export function adviceStatement(frame: Frame, call: AdviceCall): TS.Statement {
  const { js } = frame.scope;
  return observingAdvice(frame, call, (pending) => js.if(pending, [js.do(js.await(pending))]));
}

export function inlineLayer(frame: Frame, { kind, calls }: Layer, inner: Inner, exit: Exit): TS.Statement[] {
  const { js } = frame.scope;
  const advice = (): TS.Statement => adviceStatement(frame, calls[0]);
  if (frame.site.kind === "handler") return unlessThrown(frame, inner(exit), advice());
  if (kind === "afterReturning") return [...inner("assign"), advice(), ...leave(frame, exit)];

  // A `return promise` would leave the `try` before the promise has settled.
  const innerExit = frame.site.flavor === "async" ? "assign" : exit;
  const attempt = inner(innerExit);
  const error = frame.error();
  const statement =
    kind === "after"
      ? js.tryFinally(js.block(attempt), js.block([advice()]))
      : js.tryCatch(
          attempt,
          error,
          kind === "recover" ? recovery(frame, calls, innerExit) : [advice(), js.throw(error)],
        );
  return [statement, ...(innerExit === exit ? [] : leave(frame, exit))];
}

/**
 * A catch block has no result, and can also be left by `break` and `continue`.
 *
 *     let threw$ = false;
 *     try { block } catch (error$) { threw$ = true; throw error$; } finally { if (!threw$) advice }
 */
function unlessThrown(frame: Frame, block: readonly TS.Statement[], advice: TS.Statement): TS.Statement[] {
  const { js } = frame.scope;
  const [threw, error] = [frame.scope.local("threw"), frame.error()];
  const attempt = js.tryCatch(block, error, [js.assign(threw, js.literal(true)), js.throw(error)]);
  return [
    js.let(threw, js.literal(false)),
    js.tryFinally(js.block([attempt]), js.block([js.if(js.not(threw), [advice])])),
  ];
}

/**
 *     if (Errors_on$ && NotFound_class$.has(error$)) { return Errors$.instance.notFound(error$); }
 *     else throw error$;
 */
function recovery(frame: Frame, calls: readonly AdviceCall[], exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const recover = (call: AdviceCall): TS.Statement[] => {
    if (!canAwait(site.flavor)) return calling(frame, call, (result) => handOver(frame, result, exit));
    return [
      handOver(
        frame,
        js.await(js.method(scope.aspect(call.aspect), "run", js.arrow([], invocation(frame, call)))),
        exit,
      ),
    ];
  };
  return calls.reduceRight(
    (otherwise, call) => [js.if(runsIf(frame, call), recover(call), otherwise)],
    [js.throw(frame.error())],
  );
}

// The after-layers of a function that cannot await, and may return a promise or a result that ends later.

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
