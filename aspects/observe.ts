// An observer as `around` advice: for a subclass that calls the advice, and for output that calls it by name.
import type { Advised, ProceedingJoinPoint } from "../runtime/api.js";
import { Observation, type Observer } from "../runtime/later/observer.js";

export type { Observer };

export function* observeCall(jp: ProceedingJoinPoint, observer: Observer | undefined): Advised {
  if (!observer) return jp.proceed();
  const observation = new Observation(observer, jp);
  try {
    return observation.exit(yield observation.within(() => jp.proceed()));
  } catch (error) {
    return observation.exit(error, true);
  } finally {
    observation.close();
  }
}

type Step = IteratorResult<unknown>;
type Resumption = "next" | "return" | "throw";
type AnyGenerator = Record<Resumption, (value: unknown) => Step | Promise<Step>>;

/** An iterator for the woven generator to delegate to. To be closed early counts as returning. */
export function observeGenerator(jp: ProceedingJoinPoint, observer: Observer | undefined): object {
  if (!observer) return jp.proceed();
  const observation = new Observation(observer, jp);
  const stepped = (step: Step): Step => {
    if (step.done) observation.exit(step.value);
    return step;
  };
  const generator = observation.within(() => jp.proceed() as AnyGenerator);
  const isAsync = Symbol.asyncIterator in generator;
  const resume = (how: Resumption) => (value: unknown) => {
    const step = observation.within(() => generator[how](value));
    if (!isAsync) return stepped(step as Step);
    return Promise.resolve(step).then(stepped, (error) => observation.exit(error, true));
  };
  const iterator: object = {
    next: resume("next"),
    return: resume("return"),
    throw: resume("throw"),
    [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator,
  };
  return iterator;
}
