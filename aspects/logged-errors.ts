// Which errors logging has written, so that each failure is written once.
import type { JoinPoint, Signature } from "../runtime/api.js";
import { isPromise } from "../runtime/later/promises.js";
import { isObject, isProxy, ownDataOf } from "../runtime/look.js";
import { remember, shared } from "../runtime/state.js";
import { ownStatusOf } from "./errors.js";
import { withCauses } from "./handled-errors.js";

interface LoggedFailure {
  /** Where it was written. */
  readonly signature: Signature;
  /** The moment at which the latest call began that has failed with it. */
  readonly began: number;
}

/** By logger. */
const loggedErrors = /* @__PURE__ */ shared("logged errors", () => new WeakMap<object, WeakSet<object>>());
const failures = /* @__PURE__ */ shared("logged failures", () => new WeakMap<object, LoggedFailure>());

const MAX_LOOKED_AT = 100;

/**
 * Whether logging has dealt with the error or with its `cause`. A framework's error handler logs only the others. A
 * failure whose level is off counts as dealt with.
 */
export function wasLogged(error: unknown): boolean {
  return isCovered(error, (one) => failures().has(one));
}

/**
 * Notes that a call has failed, and says whether that is news to the logger. It is not if the error comes from a call
 * inside this one, or through its arguments. A stored error that fails one call after another is news each time.
 */
export function noteFailure(logger: object, error: unknown, jp: JoinPoint, began: number): boolean {
  if (!isObject(error)) return true;
  const logged = remember(loggedErrors(), logger, () => new WeakSet());
  const isNew = !isCovered(error, (one) => {
    if (!logged.has(one)) return false;
    const failure = failures().get(one);
    return !failure || failure.began > began || (failure.signature !== jp.signature && isHandedIn(error, jp.args));
  });
  const earlier = failures().get(error);
  const signature = isNew || !earlier ? jp.signature : earlier.signature;
  failures().set(error, { signature, began: Math.max(began, earlier?.began ?? 0) });
  logged.add(error);
  return isNew;
}

/** Whether the test holds for the error, for its cause, or for each of its `errors`. */
function isCovered(error: unknown, test: (error: object) => boolean, budget = { left: MAX_LOOKED_AT }): boolean {
  if (!isObject(error) || budget.left-- <= 0) return false;
  try {
    if (test(error)) return true;
    // The cause of an open circuit is the failure of an earlier call.
    if (isProxy(error) || ownStatusOf(error) !== undefined) return false;
    if (isCovered(ownDataOf(error, "cause"), test, budget)) return true;
    const errors = ownDataOf(error, "errors");
    return Array.isArray(errors) && errors.length > 0 && errors.every((one) => isCovered(one, test, budget));
  } catch {
    return false; // A value that cannot be read must not take the place of the error.
  }
}

/** Whether an argument is or holds the error, one of its causes, or a promise, which may have brought it. */
function isHandedIn(error: object, args: readonly unknown[]): boolean {
  const causes = withCauses(error).filter(isObject);
  const mayBring = (value: unknown): boolean => causes.includes(value as object) || isPromise(value);
  return args.some((argument) => mayBring(argument) || propertiesOf(argument).some(mayBring));
}

function propertiesOf(value: unknown): unknown[] {
  if (!isObject(value) || isProxy(value) || ArrayBuffer.isView(value)) return [];
  return Object.keys(value)
    .slice(0, MAX_LOOKED_AT)
    .map((key) => ownDataOf(value, key));
}
