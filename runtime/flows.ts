// `cflow` and `cflowbelow`. Woven code enters a flow through `flows`, as it calls any around advice.
import { type AsyncStorage, newAsyncStorage } from "./async-storage.js";
import type { Following } from "./later/following.js";
import { after } from "./later/settle.js";
import { shared } from "./state.js";
import type { ProceedingJoinPoint } from "./types.js";

/** One execution of a join point at which a flow starts. */
interface Visit {
  readonly key: string;
  /** The values of the names that it binds. Undefined once it has ended. */
  bound: readonly unknown[] | undefined;
}

/** The visits around some code, innermost first. Timers and promises keep it, perhaps long after those have ended. */
interface VisitList {
  readonly visit: Visit;
  outer: VisitList | undefined;
}

const SYNCHRONOUS_ONLY =
  "cflow and cflowbelow see synchronous calls only. What follows an await, a timer or a callback is outside the flow.";

const flowStorage = /* @__PURE__ */ shared("flows", () => newAsyncStorage<unknown>(SYNCHRONOUS_ONLY));

let storage: AsyncStorage<VisitList> | undefined;

function visits(): AsyncStorage<VisitList> {
  return (storage ??= flowStorage() as AsyncStorage<VisitList>);
}

function withoutEnded(list: VisitList | undefined): VisitList | undefined {
  while (list && !list.visit.bound) list = list.outer;
  return list;
}

function extend(visit: Visit): VisitList {
  return { visit, outer: withoutEnded(visits().getStore()) };
}

/** Lets go of the ended visits behind it too, or a job that starts its successor would keep all that went before. */
function end(list: VisitList): void {
  list.visit.bound = undefined;
  list.outer = withoutEnded(list.outer);
}

/** The values that the innermost visit of this flow binds. Undefined outside the flow. */
export function inFlow(key: string): readonly unknown[] | undefined {
  let list = visits().getStore();
  while (list && !(list.visit.key === key && list.visit.bound)) list = list.outer;
  return list?.visit.bound;
}

export const flows = {
  untilReturned(jp: ProceedingJoinPoint, key: string, ...bound: unknown[]): unknown {
    const list = extend({ key, bound });
    try {
      return visits().run(list, jp.proceed);
    } finally {
      end(list);
    }
  },

  untilSettled(jp: ProceedingJoinPoint, key: string, following: Following, ...bound: unknown[]): unknown {
    const list = extend({ key, bound });
    try {
      return after(visits().run(list, jp.proceed), jp, () => end(list), false, following);
    } catch (error) {
      end(list);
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
  const list = extend(visit);
  const endIfDone = ({ done }: IteratorResult<unknown>): unknown => done && end(list);
  try {
    const step = visits().run(list, advance);
    if ("then" in step) step.then(endIfDone, () => end(list));
    else endIfDone(step);
    return step;
  } catch (error) {
    end(list);
    throw error;
  }
}
