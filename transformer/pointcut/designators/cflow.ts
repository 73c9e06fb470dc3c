// `cflow(pointcut)` and `cflowbelow(pointcut)`
import type { Pointcut } from "../syntax/tree.js";
import { COST, type Designator } from "./designator.js";

export interface OfPointcut {
  readonly inner: Pointcut;
}

/** Any code may be called from anywhere, so the build rules out nothing. */
export const cflow: Designator<OfPointcut> = {
  cost: COST.types,
  isFlow: true,
  parse: (scanner, parsePointcut) => ({ inner: scanner.nested(parsePointcut) }),
  print: ({ inner }, printPointcut) => printPointcut(inner),
  resolve: ({ inner }, scope) => ({ inner: scope.resolve(inner) }),
  match: (use, at) => at.flowOf(use).outcome,
  explain: () => [],
};
