// The layers that decide when the rest runs. `proceed` is a function that runs it.
import type * as TS from "typescript";
import type { AdviceCall } from "../plan/plan.js";
import { guarded, invocation, pendingAdvice, runsIf } from "./advice-call.js";
import { handOver, handOverReturned } from "./exits.js";
import type { Exit, Frame } from "./frame.js";

/**
 *     if (Timing_on$) {
 *       const around$ = new weaver$.ProceedingJoinPoint("execution", Orders_save$, this, args$, Timing$, proceed$);
 *       return Timing$.instance.time(around$);
 *     } else return proceed$(...args$);
 */
export function aroundLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  const link = scope.aspect(call.aspect);
  const jp = scope.local("around");
  const invoked = invocation(frame, call, jp);
  const driven = call.isGenerator ? scope.runtime("drive", link, jp, invoked) : invoked;
  const returned = site.promisesResult ? scope.runtime("promised", jp, driven) : driven;

  // What an async function or a generator does with the result must not happen while the aspect counts as running.
  const suspends = site.flavor === "async" || site.flavor === "generator" || site.flavor === "asyncGenerator";
  const innerExit = suspends ? "assign" : exit;
  const advised = [
    js.const(jp, frame.newJoinPoint("ProceedingJoinPoint", link, proceed)),
    ...guarded(frame, call, handOver(frame, returned, innerExit)),
  ];
  const statement = js.if(runsIf(frame, call), advised, [
    handOver(frame, js.call(proceed, js.spread(frame.args())), innerExit),
  ]);
  if (!suspends) return [statement];
  const isIteratorPromised = site.flavor === "asyncGenerator" && (call.isAwaited || call.isGenerator);
  return [statement, handOverReturned(frame, isIteratorPromised ? js.await(frame.result()) : frame.result(), exit)];
}

/** `return weaver$.afterPending(Guard_on$ && advice, () => proceed$(...args$));` */
export function awaitedBeforeLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope } = frame;
  const { js } = scope;
  const pending = js.and(runsIf(frame, call), pendingAdvice(frame, call));
  return [
    handOver(
      frame,
      scope.runtime("afterPending", pending, js.arrow([], js.call(proceed, js.spread(frame.args())))),
      exit,
    ),
  ];
}
