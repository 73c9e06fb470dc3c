// The layers that decide when the rest runs. `proceed` is a function that runs it.
import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import type { AdviceCall } from "../../plan/plan.js";
import { guarded, invocation, pendingAdvice, runsIf } from "./advice-call.js";
import { handOver, handOverReturned } from "./exits.js";
import type { Exit, Frame } from "./frame.js";
import { valueOf } from "./values.js";

/** `if (Timing_on$) { return advice; } else return proceed$(args$);` */
export function aroundLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  // What an async function or a generator does with the result must not happen while the aspect counts as running.
  const suspends = site.flavor === "async" || isGenerator(site.flavor);
  const innerExit = suspends ? "assign" : exit;

  const hasTwin = call.compiled && scope.aspectPlan(call.aspect).key === undefined;
  const advised = (hasTwin ? callTwin : callWithJoinPoint)(frame, call, proceed, innerExit);
  const unadvised = handOver(frame, js.call(proceed, frame.args()), innerExit);
  const statement = js.if(runsIf(frame, call), advised, [unadvised]);
  if (!suspends) return [statement];
  const isIteratorPromised = site.flavor === "asyncGenerator" && (call.isAwaited || call.isGenerator);
  return [statement, handOverReturned(frame, isIteratorPromised ? js.await(frame.result()) : frame.result(), exit)];
}

/**
 *     const around$ = new weaver$.ProceedingJoinPoint("execution", Orders_save$, this, args$, Timing$, proceed$);
 *     return Timing$.instance.time(around$);
 */
function callWithJoinPoint(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const link = scope.aspect(call.aspect);
  const jp = scope.local("around");
  const invoked = invocation(frame, call, jp);
  const driven = call.isGenerator ? scope.runtime("drive", link, jp, invoked) : invoked;
  const returned = site.promisesResult ? scope.runtime("promised", jp, driven) : driven;
  return [
    scope.js.const(jp, frame.newJoinPoint("ProceedingJoinPoint", link, proceed)),
    ...guarded(frame, call, handOver(frame, returned, exit)),
  ];
}

/** `return Timing_time$.call(Timing$.instance, "execution", Orders_save$, this, args$, Timing$, proceed$);` */
function callTwin(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope } = frame;
  const { js } = scope;
  const link = scope.aspect(call.aspect);
  const bound = call.args.slice(1).map((value) => valueOf(frame, value));
  const args = [js.member(link, "instance"), ...frame.joinPointParts(), link, proceed, ...bound];
  return guarded(frame, call, handOver(frame, js.method(scope.twin(call), "call", ...args), exit));
}

/** `return weaver$.afterPending(Guard_on$ && advice, () => proceed$(args$));` */
export function awaitedBeforeLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope } = frame;
  const { js } = scope;
  const pending = js.and(runsIf(frame, call), pendingAdvice(frame, call));
  return [handOver(frame, scope.runtime("afterPending", pending, js.arrow([], js.call(proceed, frame.args()))), exit)];
}
