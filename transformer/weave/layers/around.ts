// The layers that decide when the rest runs. `proceed` is a function that runs it.
import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import type { AdviceCall } from "../../plan/plan.js";
import { guarded, invocation, pendingAdvice, runsIf } from "./advice-call.js";
import { handOver, handOverOpaque } from "./exits.js";
import { type Exit, type Frame, valueOf } from "./frame.js";

/**
 *     if (Retry_on$) {
 *       const around$ = new weaver$.ProceedingJoinPoint("execution", Orders_save$, this, args$, Retry$, proceed$);
 *       return Retry$.instance.retry(around$);
 *     } else return proceed$(args$);
 */
export function aroundLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope, site } = frame;
  const { js } = scope;
  // What an async function or a generator does with the result must not happen while the aspect counts as running.
  const suspends = site.flavor === "async" || isGenerator(site.flavor);
  const innerExit = suspends ? "assign" : exit;

  const jp = scope.local("around");
  const args = call.args.map((value) => (value.kind === "joinPoint" ? jp : valueOf(frame, value)));
  const advised = [
    js.const(jp, frame.newJoinPoint("ProceedingJoinPoint", call.signature, scope.aspect(call.aspect), proceed)),
    ...guarded(frame, call, handOver(frame, wholeAdvice(frame, call, jp, args), innerExit)),
  ];
  const unadvised = handOver(frame, js.call(proceed, frame.args()), innerExit);
  const statement = js.if(runsIf(frame, call), advised, [unadvised]);
  return suspends ? [statement, ...handOverOpaque(frame, frame.result(), exit)] : [statement];
}

/** `weaver$.drive(Timing$, around$, Timing$.instance.time(around$))` */
export function wholeAdvice(frame: Frame, call: AdviceCall, jp: TS.Identifier, args: TS.Expression[]): TS.Expression {
  const { scope, site } = frame;
  const { js } = scope;
  const link = scope.aspect(call.aspect);
  const invoked = invocation(frame, call, args);
  const follows = js.literal(call.follows);
  const driven = call.followsEach
    ? scope.runtime("driveEach", link, jp, js.arrow([js.parameter(jp)], invoked), follows)
    : scope.runtime("drive", link, jp, invoked, ...(call.follows ? [follows] : []));
  const result = call.isGenerator ? driven : invoked;
  return site.promisesResult ? scope.runtime("promised", jp, result) : result;
}

/** `return weaver$.afterPending(Guard_on$ && advice, () => proceed$(args$));` */
export function awaitedBeforeLayer(frame: Frame, call: AdviceCall, proceed: TS.Expression, exit: Exit): TS.Statement[] {
  const { scope } = frame;
  const { js } = scope;
  const pending = js.and(runsIf(frame, call), pendingAdvice(frame, call));
  return [handOver(frame, scope.runtime("afterPending", pending, js.arrow([], js.call(proceed, frame.args()))), exit)];
}
