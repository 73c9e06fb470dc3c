import { and, choose, or, type Test, type Value } from "./test.js";

/** What a pointcut says of one join point: whether it matches, and the values of the names that it binds. */
export interface Outcome {
  readonly test: Test;
  readonly bindings: ReadonlyMap<string, Value>;
}

const NOTHING: ReadonlyMap<string, Value> = new Map();
export const NO: Outcome = { test: false, bindings: NOTHING };
export const YES: Outcome = { test: true, bindings: NOTHING };

export function outcomeOf(test: Test, name?: string, value?: Value): Outcome {
  if (test === false) return NO;
  if (!value || name === undefined) return test === true ? YES : { test, bindings: NOTHING };
  return { test, bindings: new Map([[name, value]]) };
}

/** Stops at the first operand that does not match. */
export function allOf<T>(operands: readonly T[], match: (operand: T, index: number) => Outcome): Outcome {
  let result = YES;
  for (const [index, operand] of operands.entries()) {
    const next = match(operand, index);
    if (next.test === false) return NO;
    if (next === YES) continue;
    result = { test: and(result.test, next.test), bindings: new Map([...result.bindings, ...next.bindings]) };
  }
  return result;
}

/** Stops at the first operand that is sure to match. A name takes its value from the first that does. */
export function anyOf<T>(operands: readonly T[], match: (operand: T) => Outcome): Outcome {
  const possible: Outcome[] = [];
  for (const operand of operands) {
    const next = match(operand);
    if (next.test !== false) possible.push(next);
    if (next.test === true) break;
  }
  const [first = NO] = possible;
  if (possible.length <= 1) return first;
  const chosen = (name: string, fallback: Value): Value =>
    choose(possible.map(({ test, bindings }) => ({ test, value: bindings.get(name) ?? fallback }))) ?? fallback;
  return {
    test: or(...possible.map(({ test }) => test)),
    bindings: new Map([...first.bindings].map(([name, value]) => [name, chosen(name, value)])),
  };
}
