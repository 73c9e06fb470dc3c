import type { AspectLink } from "./aspect-link.js";
import { proceededWith, type ProceedingJoinPoint } from "./proceeding-join-point.js";
import { follow, isPlain, isPromise } from "./promises.js";
import { watch } from "./settle.js";
import type { Advised } from "./types.js";

/** Runs `around` advice that is written as a generator: `yield` waits for a promise, and gives anything else back. */
export function drive(aspect: AspectLink, jp: ProceedingJoinPoint, advice: Advised): unknown {
  const advance = (first: IteratorResult<unknown>, callerWaits: boolean): unknown => {
    let step = first;
    while (!step.done && !isPromise(step.value)) step = advice.next(step.value);
    if (step.done) return step.value;

    const promise = step.value as Promise<unknown>;
    const onValue = (value: unknown): unknown => aspect.run(() => advance(advice.next(value), true));
    const onError = (error: unknown): unknown => aspect.run(() => advance(advice.throw(error), true));
    if (isPlain(promise)) return promise.then(onValue, onError);
    const isTheCallers = !callerWaits && proceededWith(jp, promise);
    return isTheCallers ? watch(promise, jp, onValue, onError) : follow(promise, onValue, onError);
  };
  return advance(advice.next(), false);
}
