// One call of one advice, with the flag that keeps its aspect from advising what it calls.
import type * as TS from "typescript";
import type { AdviceCall } from "../../plan/plan.js";
import { conditionOf, type Frame, valueOf } from "./frame.js";

/** `Audit_on$ && NotFound_class$.has(error$) && weaver$.once(error$)` */
export function runsIf(frame: Frame, call: AdviceCall): TS.Expression {
  const { scope } = frame;
  return scope.js.and(
    frame.admits(call.aspect),
    ...frame.hasTurn(call),
    ...(call.test === true ? [] : [conditionOf(frame, call.test)]),
    ...(call.once ? [scope.runtime("once", frame.error())] : []),
  );
}

/** `Audit$.instance.record(jp$, error$)` */
export function invocation(
  frame: Frame,
  call: AdviceCall,
  args = call.args.map((value) => valueOf(frame, value)),
): TS.Expression {
  const { js } = frame.scope;
  return js.method(js.member(frame.scope.aspect(call.aspect), "instance"), call.method, ...args);
}

/**
 * Calls the advice, and has `use` make a statement of its result. Quiet advice needs no flag until it is replaced:
 *
 *     Audit$.instance.count === Audit_count$ ? Audit$.instance.count() : weaver$.callFlagged(Audit$, "count")
 */
export function calling(frame: Frame, call: AdviceCall, use: (result: TS.Expression) => TS.Statement): TS.Statement[] {
  const { scope } = frame;
  const { js } = scope;
  const { key, use: settings } = scope.aspectPlan(call.aspect);
  if (!call.isQuiet || key !== undefined || settings.reentrant)
    return guarded(frame, call, use(invocation(frame, call)));
  const link = scope.aspect(call.aspect);
  const args = call.args.map((value) => valueOf(frame, value));
  const isOriginal = js.equals(js.member(link, "instance", call.method), scope.originalOf(call));
  const replaced = scope.runtime("callFlagged", link, js.literal(call.method), ...args);
  return [use(js.choose(isOriginal, invocation(frame, call, args), replaced))];
}

/**
 *     Audit$.idle = false;
 *     try { statement } finally { Audit$.idle = true; }
 */
export function guarded(frame: Frame, call: AdviceCall, statement: TS.Statement): TS.Statement[] {
  const { scope, mayBeResumed } = frame;
  const { js } = scope;
  if (scope.aspectPlan(call.aspect).use.reentrant) return [statement];
  const link = scope.aspect(call.aspect);
  const flag = (value: TS.Expression): TS.Statement => js.assign(js.member(link, "idle"), value);
  const wasIdle = scope.local("idle");
  return [
    mayBeResumed ? js.const(wasIdle, js.method(link, "enter")) : flag(js.literal(false)),
    js.tryFinally(js.line(statement), js.line(flag(mayBeResumed ? wasIdle : js.literal(true)))),
  ];
}

/** The advice as an expression that gives a promise to wait for, or else nothing. */
export function pendingAdvice(frame: Frame, call: AdviceCall): TS.Expression {
  const { scope } = frame;
  const { js } = scope;
  const link = scope.aspect(call.aspect);
  if (call.mode === "isolated")
    return scope.runtime("isolate", link, frame.joinPoint(), js.arrow(frame.handedBack(), invocation(frame, call)));
  const [method, args] = [js.literal(call.method), call.args.map((value) => valueOf(frame, value))];
  return call.mode === "detached"
    ? scope.runtime("detach", link, frame.joinPoint(), method, js.array(args))
    : scope.runtime("pending", scope.runtime("callFlagged", link, method, ...args));
}

/** Advice whose result is not used. `wait` makes the statement that waits for `pending$`. */
export function observingAdvice(
  frame: Frame,
  call: AdviceCall,
  wait: (pending: TS.Expression) => TS.Statement,
): TS.Statement {
  const { js } = frame.scope;
  const pending = frame.scope.local("pending");
  const statements = (): TS.Statement[] => {
    if (call.isAwaited) return [js.const(pending, pendingAdvice(frame, call)), wait(pending)];
    return call.mode === "inline"
      ? calling(frame, call, (result) => js.do(result))
      : [js.do(pendingAdvice(frame, call))];
  };
  return js.if(runsIf(frame, call), statements());
}
