// Failures that say nothing about the function that was called: its caller gave up, or it was never tried.
import type { AsyncStorage } from "../runtime/async-storage.js";
import { remember, shared } from "../runtime/state.js";
import { type ErrorSelection, hasBrand, matches, textOf } from "./errors.js";
import { withCauses } from "./handled-errors.js";
import { NOT_YET_AWAITED } from "./lazy.js";
import { TRANSACTION_ENDED } from "./transactional/failures.js";

/** Of the web and Node, and of axios. */
const ABORTS = ["AbortError", "ERR_CANCELED"];
const REFUSALS = ["CircuitOpenError", TRANSACTION_ENDED, NOT_YET_AWAITED];
/** These go by their brand. The client of an API may have errors of the same names, which are failures. */
const LIMIT_ERRORS = ["RateLimitError", "QueueFullError"];

/** A call under `timeout`, as the code inside it sees it. Copies of the package hand these to each other. */
export interface TimeLimit {
  outer: TimeLimit | undefined;
  /** Those that are running inside it. */
  inner: Set<TimeLimit> | undefined;
  /** Its body has ended, in time or not. */
  readonly hasEnded: boolean;
  /** Set once its time is up, or that of a call around it. */
  timeout: Error | undefined;
  readonly controller: AbortController | undefined;
  readonly signal: AbortSignal;
}

export const timeLimits = /* @__PURE__ */ shared("time limits", () => ({
  /** It is there once `timeout` has been used. */
  storage: undefined as AsyncStorage<TimeLimit> | undefined,
  /** By the error of a call that timed out, the outcome of its body. */
  lateOutcomes: new WeakMap<object, Promise<unknown>>(),
}))();

/** The innermost that is in force, from `limit` outwards. */
export function limitInForce(limit: TimeLimit | undefined): TimeLimit | undefined {
  while (limit?.hasEnded && !limit.timeout) limit = limit.outer;
  return limit;
}

export function currentTimeLimit(): TimeLimit | undefined {
  return limitInForce(timeLimits.storage?.getStore());
}

/** The outcome of the body, if the error is a timeout's or was caused by one. */
export function lateOutcomeOf(error: unknown): Promise<unknown> | undefined {
  return withCauses(error)
    .map((cause) => timeLimits.lateOutcomes.get(cause as object))
    .find((outcome) => outcome !== undefined);
}

/** An error that a list in `on` names is one that the user wants acted on, unless the caller has given up. */
export function isCancellation(error: unknown, args: readonly unknown[], { on }: ErrorSelection = {}): boolean {
  if (currentTimeLimit()?.timeout || signalsAmong(args).some(({ aborted }) => aborted)) return true;
  const causes = withCauses(error);
  // Node reports a timeout that the body set for itself as an abort, with the timeout as its cause.
  const isTimeout = causes.some((cause) => textOf(cause, "name") === "TimeoutError");
  const names = isTimeout ? REFUSALS : [...ABORTS, ...REFUSALS];
  const isRefusal = (cause: unknown): boolean =>
    matches(names, cause) || LIMIT_ERRORS.some((name) => hasBrand(cause, name));
  const named = Array.isArray(on) ? on.filter((wanted) => wanted !== Error && wanted !== "Error") : [];
  return !matches(named, error) && causes.some(isRefusal);
}

/**
 * Waits until `wait` calls back. If the caller gives up first, by a signal in its arguments or by a timeout, it calls
 * what `wait` has returned, and rejects with the signal's reason.
 */
export function waitUnlessAborted(args: readonly unknown[], wait: (done: () => void) => () => void): Promise<void> {
  const limit = currentTimeLimit();
  const signals = limit ? [limit.signal, ...signalsAmong(args)] : signalsAmong(args);
  return new Promise((resolve, reject) => {
    const aborted = signals.find((signal) => signal.aborted);
    if (aborted) return reject(aborted.reason);
    const stopListening = (): void => signals.forEach((signal) => listenersOf(signal).delete(giveUp));
    const giveUp = (reason: unknown): void => {
      stopListening();
      cancel();
      reject(reason);
    };
    for (const signal of signals) listenersOf(signal).add(giveUp);
    const cancel = wait(() => {
      stopListening();
      resolve();
    });
  });
}

const abortListeners = /* @__PURE__ */ new WeakMap<AbortSignal, Set<(reason: unknown) => void>>();

/** Many calls may wait with one signal. Node warns of a leak if each adds a listener of its own. */
function listenersOf(signal: AbortSignal): Set<(reason: unknown) => void> {
  return remember(abortListeners, signal, () => {
    const listeners = new Set<(reason: unknown) => void>();
    signal.addEventListener("abort", () => listeners.forEach((listener) => listener(signal.reason)));
    return listeners;
  });
}

/** The arguments that are signals, or have one as their `signal`. */
function signalsAmong(args: readonly unknown[]): AbortSignal[] {
  return args.flatMap((argument) => {
    try {
      return [argument, (argument as { signal?: unknown } | undefined)?.signal].filter(isSignal);
    } catch {
      return [];
    }
  });
}

function isSignal(value: unknown): value is AbortSignal {
  const signal = value as Partial<AbortSignal> | null | undefined;
  return typeof signal?.aborted === "boolean" && typeof signal.addEventListener === "function";
}
