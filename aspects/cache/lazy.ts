// A query that starts only when it is awaited. The cache must neither start it, nor let each caller run it again.
import type { Signature } from "../../runtime/api.js";
import { isLazy } from "../../runtime/later/thenables.js";
import { isPromise, overridesThen } from "../../runtime/promises.js";

/** Whether callers may use no more of the result than a promise has. */
export function promisesNoMore({ returnType }: Signature): boolean {
  return /^Promise(Like)?</.test(returnType);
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
