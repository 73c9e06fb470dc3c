import type { AspectLink } from "../aspect-link.js";
import { proceededWith, type ProceedingJoinPoint } from "../join-point.js";
import type { Advised } from "../types.js";
import { type Following, keep, type Reactions, rethrow } from "./following.js";
import { follow } from "./promises.js";
import { type Ending, endingOf, settleAs } from "./settle.js";

/**
 * Runs `around` advice that is written as a generator: `yield` waits for a result that ends later, and gives anything
 * else back. A generator runs once, so `again` serves each subscription to an Observable after the first.
 */
export function drive(
  aspect: AspectLink,
  jp: ProceedingJoinPoint,
  advice: Advised,
  following: Following = 0,
  again?: () => unknown,
): unknown {
  const advance = (first: IteratorResult<unknown>, callerWaits: boolean): unknown => {
    let step = first;
    let ending: Ending = "now";
    while (!step.done && (ending = endingOf(step.value, jp, following)) === "now") step = advice.next(step.value);
    const { value } = step;
    if (step.done) return value;

    const reactions: Reactions = {
      onValue: (result) => aspect.run(() => advance(advice.next(result), true)),
      onError: (error) => aspect.run(() => advance(advice.throw(error), true)),
      onClose: () => aspect.run(() => advance(advice.return(undefined), true)),
    };
    const { onValue, onError } = reactions;
    if (ending === "special" && (callerWaits || !proceededWith(jp, value))) return follow(value, onValue, onError);
    const unused = [reactions];
    const anew = ending === "observable" && again;
    const later = (): Reactions | undefined =>
      anew ? { onValue: keep, onError: rethrow, instead: anew() } : undefined;
    return settleAs(ending, value, jp, reactions, () => unused.pop() ?? later());
  };
  return advance(advice.next(), false);
}

/** Like `drive`, for advice that follows. When it runs again, its first `proceed` gives what the body has returned. */
export function driveEach(
  aspect: AspectLink,
  jp: ProceedingJoinPoint,
  advice: (jp: ProceedingJoinPoint) => Advised,
  following: Following,
): unknown {
  const results: unknown[] = [];
  const run = (known: unknown[]): unknown => {
    const proceed = (args?: readonly unknown[]): unknown => {
      const result = known.length > 0 ? known.pop() : jp.proceed(args);
      if (results.length === 0) results.push(result);
      return result;
    };
    const again = (): unknown => aspect.run(() => run([...results]));
    return drive(aspect, jp, advice(Object.create(jp, { proceed: { value: proceed } })), following, again);
  };
  return run([]);
}
