import { overridesThen, isPlain, isPromise } from "./promises.js";
import type { JoinPoint } from "../types.js";
import { DECLARED, type Following, OPEN, SEEK } from "./following.js";
import { isObject } from "../look.js";
import { isObservable } from "./observables.js";
import { isLazy } from "./thenables.js";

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
