// An observer as `around` advice: for a subclass that calls the advice, and for output that calls it by name.
import type { Advised, ProceedingJoinPoint } from "../runtime/api.js";
import type { Observer } from "../runtime/later/watch.js";

export type { Observer };

export function* observeCall(jp: ProceedingJoinPoint, observer: Observer | undefined): Advised {
  if (!observer) return jp.proceed();
  let end = (): void => observer.closed(undefined);
  try {
    const result: unknown = yield observer.within ? observer.within(() => jp.proceed()) : jp.proceed();
    end = () => observer.returned(result);
    return result;
  } catch (error) {
    end = () => observer.threw(error);
    throw error;
  } finally {
    end();
  }
}

type Step = IteratorResult<unknown>;
type Resumption = "next" | "return" | "throw";
type AnyGenerator = Record<Resumption, (value: unknown) => Step | Promise<Step>>;

/** An iterator for the woven generator to delegate to. To be closed early counts as returning. */
export function observeGenerator(jp: ProceedingJoinPoint, observer: Observer | undefined): object {
  if (!observer) return jp.proceed();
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
