import type { AspectLink } from "./aspect-link.js";
import { shared } from "./state.js";
import type { JoinPoint } from "./types.js";

type Handler = (error: unknown, jp: JoinPoint) => void;

const errorState = /* @__PURE__ */ shared("errors", () => ({
  handler: logFailure as Handler,
  given: new WeakSet<object>(),
}));

function logFailure(error: unknown, jp: JoinPoint): void {
  for (const detail of [error, "(unprintable)"]) {
    try {
      return console.error("aspect-weaver: advice failed at %s:", String(jp.signature), detail);
    } catch {
      // A report must not become a failure of its own.
    }
  }
}

/** Sets what is told when `isolated` or `detached` advice fails. The default is `console.error`. */
export function onAdviceError(handler: (error: unknown, jp: JoinPoint) => void): void {
  if (typeof handler !== "function") throw new TypeError("aspect-weaver: onAdviceError takes a function.");
  errorState().handler = handler;
}

/** Never throws and never rejects, whatever the handler does. */
export function reportAdviceError(error: unknown, jp: JoinPoint): void {
  const handlerFailed = (failure: unknown): void => {
    logFailure(error, jp);
    logFailure(failure, jp);
  };
  try {
    Promise.resolve(errorState().handler(error, jp)).catch(handlerFailed);
  } catch (failure) {
    handlerFailed(failure);
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  // To look for `then` on a number costs as much as a short async call.
  const canBe = typeof value === "object" ? value !== null : typeof value === "function";
  return canBe && typeof (value as PromiseLike<unknown>).then === "function";
}

/** Runs advice so that its failure reaches only the handler. Async advice gives a promise that never rejects. */
export function isolate(
  aspect: AspectLink,
  jp: JoinPoint,
  advice: (jp: JoinPoint, args: readonly unknown[]) => unknown,
): Promise<unknown> | undefined {
  // The handler counts as part of the advice, or one that calls advised code would feed itself for ever.
  const report = (error: unknown): void => aspect.run(() => reportAdviceError(error, jp));
  try {
    const result = aspect.run(() => advice(jp, jp.args));
    if (isThenable(result)) return Promise.resolve(result).catch(report);
  } catch (error) {
    report(error);
  }
  return undefined;
}

export function detach(aspect: AspectLink, jp: JoinPoint, method: string, args: readonly unknown[]): void {
  const instance = aspect.instance as Record<string, unknown>;
  const advice = (): unknown => Reflect.apply(instance[method] as () => unknown, instance, args);
  void Promise.resolve().then(() => isolate(aspect, jp, advice));
}

/** True the first time that an error object is seen. Other thrown values have no identity, and always pass. */
export function once(error: unknown): boolean {
  if (Object(error) !== error) return true;
  const { given } = errorState();
  return !given.has(error as object) && !!given.add(error as object);
}
