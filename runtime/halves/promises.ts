// Halves around a body that may return a promise, where the function does not await that.
import { isThenable } from "../advice-errors.js";
import type { Following } from "../later/following.js";
import { resume } from "../later/settle.js";
import { answered, type Enter, outcomeOf, passing, type Run } from "./run.js";

/**
 * What an async function is to return, once its body has returned `result`. The function then settles in the very turn
 * in which it would have, and needs no `await`, which would slow down one that has none.
 */
export function exitSettled(run: Run, result: unknown): unknown {
  if (!isThenable(result)) return run.exit(result);
  const then = async (resolve: (value: unknown) => void, reject: (error: unknown) => void): Promise<void> => {
    let outcome: unknown;
    let threw = false;
    try {
      outcome = await result;
    } catch (error) {
      [outcome, threw] = [error, true];
    }
    try {
      resolve(run.exit(outcome, threw));
    } catch (error) {
      reject(error);
    }
  };
  return { then };
}

/** For advice that yields what it proceeds to: its second half runs when that has settled. */
export function settling(enter: Enter, following: Following = 0): Enter {
  return (jp, ...rest) =>
    exitingBy(enter(jp, ...rest), (run, outcome, threw) => {
      const onError = (error: unknown): unknown => run.exit(error, true);
      return threw ? onError(outcome) : resume(outcome, jp, (value) => run.exit(value), onError, following);
    });
}

/** For async advice, which gives a promise whatever happens. With `awaits`, it awaits what it proceeds to. */
export function awaiting(enter: Enter, awaits: boolean): Enter {
  const exit = async (run: Run, outcome: unknown, threw: boolean | undefined): Promise<unknown> => {
    if (threw || !awaits || run.isOver) return run.exit(outcome, threw);
    try {
      outcome = await outcome;
    } catch (error) {
      return run.exit(error, true);
    }
    return run.exit(outcome);
  };
  return (...args) => {
    try {
      const run = enter(...args);
      return run === passing()
        ? REJECTING
        : { isOver: run.isOver, exit: (outcome, threw) => exit(run, outcome, threw) };
    } catch (error) {
      return answered(Promise.reject(error));
    }
  };
}

const REJECTING: Run = { isOver: false, exit: (outcome, threw) => (threw ? Promise.reject(outcome) : outcome) };

/** For a function whose caller counts on a promise, even from advice that gives a result of its own. */
export function promising(enter: Enter): Enter {
  const toPromise = (result: unknown): unknown => (isThenable(result) ? result : Promise.resolve(result));
  return (...args) => {
    const first = enter(...args);
    if (first.isOver) return answered(toPromise(first.exit()));
    return exitingBy(first, (run, outcome, threw) => {
      const result = run.exit(outcome, threw);
      return !threw && Object.is(result, outcome) ? result : toPromise(result);
    });
  };
}

function exitingBy(run: Run, exit: (run: Run, outcome: unknown, threw: boolean | undefined) => unknown): Run {
  const hasNoSecondHalf = run.isOver || run.exit === outcomeOf;
  return hasNoSecondHalf ? run : { isOver: false, exit: (outcome, threw) => exit(run, outcome, threw) };
}
