// `if()`: the body of the `@Pointcut` method decides.
import type { Pointcut } from "../syntax/tree.js";
import { and, type Decider, NO, resultOf, type Value } from "../test.js";
import { COST, type Designator } from "./designator.js";

/** Filled in by `resolve`. */
export interface IfCondition {
  readonly decider?: Decider;
  /** For each parameter of the method, the name that `inner` binds. Undefined for the join point. */
  readonly names?: readonly (string | undefined)[];
  /** The rest of the `@Pointcut`, which gives the method its arguments. */
  readonly inner?: Pointcut;
}

export const condition: Designator<IfCondition> = {
  cost: COST.userCode,
  parse: (scanner) =>
    scanner.sees(")") || scanner.atEnd
      ? {}
      : scanner.fail("'if()' takes nothing. Write the condition as the body of a @Pointcut method."),
  print: () => "",
  resolve: ({ place }, scope) => scope.condition(place),
  match({ decider, names = [], inner }, at) {
    const { test, bindings } = inner ? at.match(inner) : resultOf(true);
    if (test === false || !decider) return NO;
    const args = names.map((name) => (name === undefined ? { kind: "joinPoint" } : bindings.get(name)) as Value);
    return resultOf(and(test, { kind: "condition", ...decider, args }));
  },
  // It says no only where another part of its pointcut does.
  explain: () => [],
};
