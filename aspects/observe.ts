// Follows a call to its end without changing it. Logging, timing and tracing differ only in their observers.
import type { Advised, ProceedingJoinPoint } from "../runtime/api.js";

/** Exactly one of `returned` and `threw` is called, and neither may throw. */
export interface Observer {
  returned(result: unknown): void;
  threw(error: unknown): void;
  /** Surrounds each stretch of the body's work. */
  within?<T>(work: () => T): T;
}

export function* observeCall(jp: ProceedingJoinPoint, observer: Observer): Advised {
  let result: unknown;
  try {
    result = yield observer.within ? observer.within(() => jp.proceed()) : jp.proceed();
  } catch (error) {
    observer.threw(error);
    throw error;
  }
  observer.returned(result);
  return result;
}

type Step = IteratorResult<unknown>;
type Resumption = "next" | "return" | "throw";
type AnyGenerator = Record<Resumption, (value: unknown) => Step | Promise<Step>>;

/** An iterator for the woven generator to delegate to. To be closed early counts as returning. */
export function observeGenerator(jp: ProceedingJoinPoint, observer: Observer): object {
  const threw = (error: unknown): never => {
    observer.threw(error);
    throw error;
  };
  const stepped = (step: Step): Step => {
    if (step.done) observer.returned(step.value);
    return step;
  };
  const run = <T>(work: () => T): T => {
    try {
      return observer.within ? observer.within(work) : work();
    } catch (error) {
      return threw(error);
    }
  };

  const generator = run(() => jp.proceed() as AnyGenerator);
  const isAsync = Symbol.asyncIterator in generator;
  const resume = (how: Resumption) => (value: unknown) => {
    const step = run(() => generator[how](value));
    return isAsync ? Promise.resolve(step).then(stepped, threw) : stepped(step as Step);
  };
  const iterator: object = {
    next: resume("next"),
    return: resume("return"),
    throw: resume("throw"),
    [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator,
  };
  return iterator;
}
