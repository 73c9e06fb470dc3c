// A query that starts only when it is awaited. An aspect must neither start it, nor have it run twice.
import type { ProceedingJoinPoint, Signature } from "../runtime/api.js";
import { isLazy } from "../runtime/later/thenables.js";
import { isPromise, overridesThen } from "../runtime/later/promises.js";
import { PROMISE, resultKindOf } from "../runtime/signature.js";

/** The `code` of the error that calls off a run of advice, because the body has returned a lazy query. */
export const NOT_YET_AWAITED = "NOT_YET_AWAITED";

/** Whether callers may use no more of the result than a promise has. */
export function promisesNoMore(signature: Signature): boolean {
  return resultKindOf(signature) === PROMISE;
}

export function isLazyResult(result: unknown, signature: Signature): result is PromiseLike<unknown> {
  return isPromise(result) ? overridesThen(result) : isLazy(result, promisesNoMore(signature));
}

/** A promise that calls `start` when it is first awaited. */
export function lazily<T>(start: () => Promise<T>): Promise<T> {
  let promise: Promise<T> | undefined;
  const started = (): Promise<T> => (promise ??= start());
  return {
    then: (onValue, onError) => started().then(onValue, onError),
    catch: (onError) => started().catch(onError),
    finally: (onEnd) => started().finally(onEnd),
    [Symbol.toStringTag]: "Promise",
  };
}

/**
 * Runs async advice. If it proceeds at once and gets a lazy query, that run is called off. The advice runs again when
 * the caller awaits, and its first `proceed` then gives that query.
 */
export function whenAwaited(
  jp: ProceedingJoinPoint,
  advice: (proceed: () => unknown) => Promise<unknown>,
): Promise<unknown> {
  const queries: unknown[] = [];
  let hasReturned = false;
  const proceed = (): unknown => {
    const result: unknown = queries.pop() ?? jp.proceed();
    // The result is about to be awaited in any case, so it may be asked for its `then`.
    const isOrdinary =
      hasReturned || (result as Partial<Promise<unknown>> | undefined)?.then === Promise.prototype.then;
    if (isOrdinary || !isLazyResult(result, jp.signature)) return result;
    queries.push(result);
    throw { code: NOT_YET_AWAITED };
  };
  const outcome = advice(proceed);
  hasReturned = true;
  if (queries.length === 0) return outcome;
  outcome.catch(() => {});
  return lazily(() => advice(proceed));
}
