// Around advice as two halves, with the body between them:
//
//     const run$ = Timing_time$(jp$, this, save);
//     try { if (!run$.isOver) result$ = body; } catch (error$) { return run$.exit(error$, true); }
//     return run$.exit(result$);
import type { JoinPoint } from "../types.js";

/** One call of the advice, after its first half. */
export interface Run {
  /** The advice has its result, and the body is not to run. */
  readonly isOver: boolean;
  /** The second half. It is given what the body returned or threw, and returns or throws in its place. */
  exit(outcome?: unknown, threw?: boolean): unknown;
  /** A generator has ended, perhaps early. */
  close?(): void;
}

/** The first half. `receiver` and `callee` serve to call the function anew, and `given` is for the advice. */
export type Enter = (jp: JoinPoint, receiver: unknown, callee: unknown, ...given: unknown[]) => Run;

/** `jp.proceed()`, in a second half. */
export function outcomeOf(outcome: unknown, threw: boolean | undefined): unknown {
  if (threw) throw outcome;
  return outcome;
}

const PASSING: Run = { isOver: false, exit: outcomeOf, close() {} };

/** The body runs, and its outcome stands. */
export function passing(): Run {
  return PASSING;
}

export function answered(result?: unknown): Run {
  return { isOver: true, exit: () => result };
}
