// Failures that say nothing about the function that was called: its caller gave up, or it was never tried.
import { type ErrorSelection, matches, textOf } from "./errors.js";
import { NOT_YET_AWAITED } from "./lazy.js";
import { withCauses } from "./handled-errors.js";
import { TRANSACTION_ENDED } from "./transactional/statements.js";

/** Of the web and Node, and of axios. */
const ABORTS = ["AbortError", "ERR_CANCELED"];
const REFUSALS = ["CircuitOpenError", TRANSACTION_ENDED, NOT_YET_AWAITED];

/** The signals among the arguments, or that are their `signal`. */
export function signalsOf(args: readonly unknown[]): AbortSignal[] {
  return args.flatMap((argument) => {
    try {
      return [argument, (argument as { signal?: unknown } | undefined)?.signal].filter(isSignal);
    } catch {
      return [];
    }
  });
}

/** An error that a list in `on` names is one that the user wants acted on, unless the caller's own signal is aborted. */
export function isCancellation(error: unknown, args: readonly unknown[], { on }: ErrorSelection = {}): boolean {
  if (signalsOf(args).some(({ aborted }) => aborted)) return true;
  const causes = withCauses(error);
  // Node reports a timeout that the body set for itself as an abort, with the timeout as its cause.
  const isTimeout = causes.some((cause) => textOf(cause, "name") === "TimeoutError");
  const named = Array.isArray(on) ? on.filter((wanted) => wanted !== Error && wanted !== "Error") : [];
  return (
    !matches(named, error) && causes.some((cause) => matches(isTimeout ? REFUSALS : [...ABORTS, ...REFUSALS], cause))
  );
}

function isSignal(value: unknown): value is AbortSignal {
  const signal = value as Partial<AbortSignal> | null | undefined;
  return typeof signal?.aborted === "boolean" && typeof signal.addEventListener === "function";
}
