// An observer as `around` advice: for a subclass that calls the advice, for output that calls it by name, and for a
// handler of Express, whose arguments it changes.
import type { Advised, ProceedingJoinPoint } from "../runtime/api.js";
import { Observation, type Observer } from "../runtime/later/observer.js";
import { EXPRESS_NEXT } from "../runtime/signature.js";

export type { Observer };

export function* observeCall(jp: ProceedingJoinPoint, observer: Observer | undefined): Advised {
  if (!observer) return jp.proceed();
  const observation = new Observation(observer, jp);
  try {
    return observation.exit(yield observation.within(() => jp.proceed(withObservedNext(jp, observation))));
  } catch (error) {
    return observation.exit(error, true);
  } finally {
    observation.close();
  }
}

/** The arguments, with a `next` that ends the call as a failure when it gets an error. Undefined if there is none. */
function withObservedNext({ args, signature }: ProceedingJoinPoint, observation: Observation): unknown[] | undefined {
  const index = signature.parameterTypes.indexOf(EXPRESS_NEXT);
  const next = index < 0 ? undefined : args[index];
  if (typeof next !== "function") return undefined;
  const observed = (...given: unknown[]): unknown => {
    const [error] = given;
    // These two words tell Express to pass over the rest of a route or a router.
    if (error && error !== "route" && error !== "router") observation.fail(error);
    return next(...given);
  };
  return args.map((argument, at) => (at === index ? observed : argument));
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
