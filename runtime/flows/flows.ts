// `cflow` and `cflowbelow`. Woven code enters a flow through `flows`, as it calls any around advice.
import { flowStorage, type Storage } from "./storage.js";
import type { Following } from "../later/following.js";
import { after } from "../later/settle.js";
import type { ProceedingJoinPoint } from "../types.js";

/** One execution of a join point at which a flow starts. */
interface Visit {
  readonly key: string;
  /** The values of the names that it binds. Undefined once it has ended. */
  bound: readonly unknown[] | undefined;
}

/** The visits around some code, innermost first. Timers and promises keep it, perhaps long after those have ended. */
interface Trail {
  readonly visit: Visit;
  outer: Trail | undefined;
}

let storage: Storage<Trail> | undefined;

function trails(): Storage<Trail> {
  return (storage ??= flowStorage() as Storage<Trail>);
}

function withoutEnded(trail: Trail | undefined): Trail | undefined {
  while (trail && !trail.visit.bound) trail = trail.outer;
  return trail;
}

function extend(visit: Visit): Trail {
  return { visit, outer: withoutEnded(trails().getStore()) };
}

/** Lets go of the ended visits behind it too, or a job that starts its successor would keep all that went before. */
function end(trail: Trail): void {
  trail.visit.bound = undefined;
  trail.outer = withoutEnded(trail.outer);
}

/** The values that the innermost visit of this flow binds. Undefined outside the flow. */
export function inFlow(key: string): readonly unknown[] | undefined {
  let trail = trails().getStore();
  while (trail && !(trail.visit.key === key && trail.visit.bound)) trail = trail.outer;
  return trail?.visit.bound;
}

export const flows = {
  untilReturned(jp: ProceedingJoinPoint, key: string, ...bound: unknown[]): unknown {
    const trail = extend({ key, bound });
    try {
      return trails().run(trail, jp.proceed);
    } finally {
      end(trail);
    }
  },

  untilSettled(jp: ProceedingJoinPoint, key: string, following: Following, ...bound: unknown[]): unknown {
    const trail = extend({ key, bound });
    try {
      return after(trails().run(trail, jp.proceed), jp, () => end(trail), false, following);
    } catch (error) {
      end(trail);
      throw error;
    }
  },

  /** A generator is in the flow at each step, and the code that takes its items is not. */
  untilDone(jp: ProceedingJoinPoint, key: string, ...bound: unknown[]): object {
    const generator = jp.proceed() as Generator | AsyncGenerator;
    const visit = { key, bound };
    const step = (name: "next" | "throw" | "return") => (sent: unknown) => takeStep(visit, () => generator[name](sent));
    const stepping = { next: step("next"), throw: step("throw"), return: step("return") };
    return { [Symbol.asyncIterator in generator ? Symbol.asyncIterator : Symbol.iterator]: () => stepping };
  },
};

type Step = IteratorResult<unknown> | Promise<IteratorResult<unknown>>;

function takeStep(visit: Visit, advance: () => Step): Step {
  const trail = extend(visit);
  const endIfDone = ({ done }: IteratorResult<unknown>): unknown => done && end(trail);
  try {
    const step = trails().run(trail, advance);
    if ("then" in step) step.then(endIfDone, () => end(trail));
    else endIfDone(step);
    return step;
  } catch (error) {
    end(trail);
    throw error;
  }
}
