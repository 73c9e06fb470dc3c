// Reacts to a result when it ends: at once, or later as a promise, a lazy thenable or an Observable does. After-advice,
// generator advice, observers and flows all see the end of a result through `settleAs`.
import { isThenable, reportAdviceError } from "../advice-errors.js";
import { proceededWith, type ProceedingJoinPoint } from "../join-point.js";
import { isObject } from "../look.js";
import type { JoinPoint } from "../types.js";
import {
  DECLARED,
  type Follower,
  type Following,
  keep,
  OBSERVABLE,
  OPEN,
  type Reaction,
  type Reactions,
  rethrow,
  SEEK,
} from "./following.js";
import { followObservable, isObservable } from "./observables.js";
import { follow, isPlain, isPromise, overridesThen } from "./promises.js";
import { followThenable, isLazy } from "./thenables.js";

/** How a result ends. A `special` promise is one that the caller could tell from another that is chained to it. */
export type Ending = "now" | "promise" | "special" | "thenable" | "observable";

export function endingOf(value: unknown, jp: JoinPoint, following: Following): Ending {
  if (!isObject(value)) return "now";
  const ending = isPromise(value) ? promiseEnding(value) : following & SEEK ? lazyEnding(value, following) : "now";
  // A special promise is handed back as it is in any case.
  return ending !== "now" && ending !== "special" && following & OPEN && jp.args.includes(value) ? "now" : ending;
}

function promiseEnding(promise: Promise<unknown>): Ending {
  return isPlain(promise) ? "promise" : overridesThen(promise) ? "thenable" : "special";
}

function lazyEnding(value: object, following: Following): Ending {
  const expected = !!(following & DECLARED);
  try {
    return isLazy(value, expected) ? "thenable" : isObservable(value, expected) ? "observable" : "now";
  } catch {
    return "now"; // a revoked proxy
  }
}

/** After-advice in a function that is not async. It is handed the join point, so that it need not capture that. */
type Advice = (outcome: unknown, jp: JoinPoint, args: readonly unknown[]) => unknown;

class Thrown {
  readonly #error: unknown;

  constructor(error: unknown) {
    this.#error = error;
  }

  // A brand check, because `instanceof` can be seen by a proxy that the business code returns.
  static react(outcome: unknown, onValue: Reaction, onError: Reaction): unknown {
    const threw = typeof outcome === "object" && outcome !== null && #error in outcome;
    return threw ? onError(outcome.#error) : onValue(outcome);
  }
}

/** Stands for an error that was thrown synchronously, as the `outcome` of the functions below. */
export function thrown(error: unknown): unknown {
  return new Thrown(error);
}

/**
 * Runs the advice, then lets the outcome go on. Async advice is waited for only where the caller gets a promise in any
 * case, and never with a lazy thenable in hand: to resolve a promise with that would start it.
 */
function observe(advice: Advice, goOn: Reaction, jp: JoinPoint, mayWait: boolean): Reaction {
  return (outcome) => {
    const pending = advice(outcome, jp, jp.args);
    if (!pending) return goOn(outcome);
    const done = Promise.resolve(pending);
    if (mayWait && (goOn === rethrow || !isThenable(outcome))) return done.then(() => goOn(outcome));
    done.catch((error) => reportAdviceError(error, jp));
    return goOn(outcome);
  };
}

function settle(
  outcome: unknown,
  jp: JoinPoint,
  following: Following,
  reactions: Reactions,
  follower?: Follower,
): unknown {
  return settleAs(endingOf(outcome, jp, following), outcome, jp, reactions, follower);
}

/** Reacts to the outcome when it is known, and gives what the function is to return. Lazy work asks `follower`. */
export function settleAs(
  ending: Ending,
  outcome: unknown,
  jp: JoinPoint,
  reactions: Reactions,
  follower: Follower = () => reactions,
): unknown {
  const { onValue, onError } = reactions;
  switch (ending) {
    case "now":
      return Thrown.react(outcome, onValue, onError);
    case "promise":
      return (outcome as Promise<unknown>).then(onValue, onError);
    case "special":
      return watch(outcome as Promise<unknown>, jp, onValue, onError);
    case "thenable":
      return followThenable(outcome as object, follower);
    case "observable":
      return followObservable(outcome as object, jp, follower);
  }
}

/** For the rest of an `around` advice, which can run only once. */
export function resume(outcome: unknown, jp: JoinPoint, onValue: Reaction, onError: Reaction, following = 0): unknown {
  const unused = [{ onValue, onError }];
  return settle(outcome, jp, following, { onValue, onError }, () => unused.pop());
}

/**
 * Runs advice beside a promise that the caller must get as the same object. The advice cannot change what the caller
 * sees, so an attempt to is reported as its failure.
 */
function watch(promise: Promise<unknown>, jp: JoinPoint, onValue: Reaction, onError: Reaction): unknown {
  const check = (reaction: Reaction, fulfilled: boolean) => async (outcome: unknown) => {
    try {
      const result = await reaction(outcome);
      if (!fulfilled || !Object.is(result, outcome)) throw new Error(RESULT_IS_LOST);
    } catch (error) {
      if (fulfilled || !Object.is(error, outcome)) reportAdviceError(error, jp);
    }
  };
  follow(promise, check(onValue, true), check(onError, false)).catch((error) => reportAdviceError(error, jp));
  return promise;
}

const RESULT_IS_LOST = "aspect-weaver: advice cannot replace the outcome of this promise. Make the function async.";

// `promised`: the function is typed as returning a promise, so one may stand in for a synchronous outcome.

export function afterReturning(
  outcome: unknown,
  jp: JoinPoint,
  advice: Advice,
  promised = isPromise(outcome),
  following = 0,
): unknown {
  return settle(outcome, jp, following, { onValue: observe(advice, keep, jp, promised), onError: rethrow });
}

export function afterThrowing(
  outcome: unknown,
  jp: JoinPoint,
  advice: Advice,
  promised = isPromise(outcome),
  following = 0,
): unknown {
  return settle(outcome, jp, following, { onValue: keep, onError: observe(advice, rethrow, jp, promised) });
}

export function after(
  outcome: unknown,
  jp: JoinPoint,
  advice: Advice,
  promised = isPromise(outcome),
  following = 0,
): unknown {
  const onValue = observe(advice, keep, jp, promised);
  return settle(outcome, jp, following, { onValue, onError: observe(advice, rethrow, jp, promised), onClose: onValue });
}

export function recover(
  outcome: unknown,
  jp: JoinPoint,
  advice: Advice,
  promised?: boolean,
  following = 0,
  adviceForLazyWork = advice,
): unknown {
  const onError: Reaction = (error) => (promised ? toPromise : keep)(advice(error, jp, jp.args));
  const follower: Follower = () => ({ onValue: keep, onError: (error) => adviceForLazyWork(error, jp, jp.args) });
  const result = settle(outcome, jp, following, { onValue: keep, onError }, follower);
  if (!(following & OBSERVABLE) || result === outcome || isObservable(result, true)) return result;
  // The body has thrown, so there is no Observable to emit the value with.
  reportAdviceError(new Error(NEEDS_OBSERVABLE), jp);
  return Thrown.react(outcome, keep, rethrow);
}

const NEEDS_OBSERVABLE = "aspect-weaver: the function threw at once, so recover advice must return an Observable.";

/** Goes on when `before` advice has finished: at once, unless it gave a promise. */
export function afterPending(pending: unknown, goOn: () => unknown): unknown {
  return pending ? Promise.resolve(pending).then(goOn) : goOn();
}

/** The result of advice that may be async, as `pending` for the functions above. */
export function pending(result: unknown): unknown {
  return isThenable(result) && result;
}

/** The result of `around` advice in a function whose caller expects a promise. */
export function promised(jp: ProceedingJoinPoint, result: unknown): unknown {
  return proceededWith(jp, result) ? result : toPromise(result);
}

export function toPromise(value: unknown): unknown {
  return isThenable(value) ? value : Promise.resolve(value);
}
