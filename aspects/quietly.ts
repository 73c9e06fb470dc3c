import { isPromise } from "../runtime/later/promises.js";

/**
 * Makes a runner for work whose failure must not reach the business call, such as a logger or a listener. The first
 * failure goes to the console. What is broken tends to fail on every call, so the others do not.
 */
export function quietRunner(what: string): (work: () => unknown) => void {
  let hasReported = false;
  const report = (error: unknown): void => {
    if (hasReported) return;
    hasReported = true;
    try {
      console.error(`aspect-weaver: ${what} failed. Further failures will not be reported.`, error);
    } catch {
      // The console itself is what is broken.
    }
  };
  return (work) => {
    try {
      const result = work();
      if (isPromise(result)) result.catch(report);
    } catch (error) {
      report(error);
    }
  };
}

/** The function, which gives `undefined` where it would throw. */
export function quietFunction<Argument, Result>(
  what: string,
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result | undefined {
  const quietly = quietRunner(what);
  return (argument) => {
    let result: Result | undefined;
    quietly(() => (result = compute(argument)));
    return result;
  };
}
