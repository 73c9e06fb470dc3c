import type { ProblemKind } from "../../diagnostics/problem.js";

/** Why one advice cannot work at one join point. */
export interface Finding {
  readonly kind: ProblemKind;
  /** The same for all the join points that one diagnostic lists. */
  readonly cause: string;
  readonly mend: string;
  /** What is particular to this join point. */
  readonly detail?: string;
}
