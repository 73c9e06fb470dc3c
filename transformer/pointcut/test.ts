// What matching gives: no, yes or a run-time test, and the values that the pointcut binds.
import { memoizeWeakly } from "../memo.js";
import type { AnnotationSource } from "../model/annotations.js";
import type { ClassReference, LiteralProperty } from "../model/types.js";

/** The answer to "does it match?": no, yes, or a test for woven code to make. Plain data, as part of the plan. */
export type Test =
  | boolean
  | { readonly kind: "and" | "or"; readonly operands: readonly Test[] }
  | { readonly kind: "not"; readonly operand: Test }
  /** `type` is an answer of `typeof`, with `"null"` told from `"object"` and functions counted as objects. */
  | { readonly kind: "typeof"; readonly value: Value; readonly type: string }
  | { readonly kind: "instance"; readonly value: Value; readonly of: ClassReference; readonly exact: boolean }
  | ({ readonly kind: "property"; readonly value: Value } & LiteralProperty)
  /** `elements` speaks of the value `element`. */
  | { readonly kind: "array"; readonly value: Value; readonly elements: Test }
  | { readonly kind: "argumentCount"; readonly count: number; readonly orMore: boolean }
  | { readonly kind: "inFlow"; readonly key: string; readonly text: string }
  | ({ readonly kind: "condition"; readonly args: readonly Value[] } & Decider)
  /** A test for a class that woven code cannot reach. The plan refuses it. */
  | { readonly kind: "impossible"; readonly typeName: string };

/** The `@Pointcut` method that an `if()` calls. */
export interface Decider {
  /** The number of the instance or the class that has it, as `AdviceCall.aspect` counts. */
  readonly aspect: number;
  readonly name: string;
}

/** Something that woven code has at hand, to test or to pass to advice. */
export type Value =
  /** `signature` is that of `AdviceCall`. */
  | { readonly kind: "joinPoint"; readonly signature?: number }
  | { readonly kind: "this" | "target" | "result" | "error" | "element" | "nothing" }
  /** A negative index counts from the end. */
  | { readonly kind: "argument"; readonly index: number }
  | { readonly kind: "constant"; readonly value: string | number }
  | { readonly kind: "boundInFlow"; readonly key: string; readonly index: number }
  /** `isRemote`: the decorator is not written on the code around the join point. `of` is an instance of its class. */
  | { readonly kind: "annotation"; readonly source: AnnotationSource; readonly isRemote: boolean; readonly of?: Value }
  | { readonly kind: "choice"; readonly test: Test; readonly then: Value; readonly otherwise: Value };

function combine(kind: "and" | "or", tests: readonly Test[]): Test {
  const decisive = kind === "or";
  if (tests.includes(decisive)) return decisive;
  const operands = [
    ...new Set(tests.flatMap((test) => (typeof test === "boolean" ? [] : test.kind === kind ? test.operands : [test]))),
  ];
  return operands.length > 1 ? { kind, operands } : (operands[0] ?? !decisive);
}

export function and(...tests: Test[]): Test {
  return combine("and", tests);
}

export function or(...tests: Test[]): Test {
  return combine("or", tests);
}

export function not(test: Test): Test {
  return typeof test === "boolean" ? !test : negationOf(test);
}

// One object for each, so that `and` and `or` can drop repeats.
const negationOf = memoizeWeakly((test: Exclude<Test, boolean>): Test =>
  test.kind === "not" ? test.operand : { kind: "not", operand: test },
);

/** The value of the first alternative whose test holds, given that one does. */
export function choose(alternatives: readonly { readonly test: Test; readonly value: Value }[]): Value | undefined {
  return alternatives.reduceRight<Value | undefined>(
    (otherwise, { test, value }) =>
      test === true || !otherwise || isSame(value, otherwise)
        ? value
        : { kind: "choice", test, then: value, otherwise },
    undefined,
  );
}

function isSame(left: Value, right: Value): boolean {
  if (left.kind === "argument") return right.kind === "argument" && left.index === right.index;
  return Object.keys(left).length > 1 ? left === right : left.kind === right.kind;
}

/** The number of parts once it is written out as code, where a part that is shared counts each time. */
export function sizeOf(root: Test | Value): number {
  return typeof root === "boolean" ? 1 : sizeOfPart(root);
}

const sizeOfPart = memoizeWeakly((part: Exclude<Test, boolean> | Value) =>
  childrenOf(part).reduce((sum: number, inner) => sum + sizeOf(inner), 1),
);

/** Visits every test and value in `root`, each once. */
export function walk(
  root: Test | Value,
  visit: (part: Exclude<Test, boolean> | Value) => void,
  seen = new Set<object>(),
): void {
  if (typeof root === "boolean" || seen.has(root)) return;
  seen.add(root);
  visit(root);
  for (const part of childrenOf(root)) walk(part, visit, seen);
}

function childrenOf(part: Exclude<Test, boolean> | Value): readonly (Test | Value)[] {
  switch (part.kind) {
    case "and":
    case "or":
      return part.operands;
    case "not":
      return [part.operand];
    case "typeof":
    case "instance":
    case "property":
      return [part.value];
    case "array":
      return [part.value, part.elements];
    case "condition":
      return part.args;
    case "annotation":
      return part.of ? [part.of] : [];
    case "choice":
      return [part.test, part.then, part.otherwise];
    default:
      return [];
  }
}

/** What a pointcut says of one join point: whether it matches, and the values of the names that it binds. */
export interface MatchResult {
  readonly test: Test;
  readonly bindings: ReadonlyMap<string, Value>;
}

const NOTHING: ReadonlyMap<string, Value> = new Map();
export const NO: MatchResult = { test: false, bindings: NOTHING };
export const YES: MatchResult = { test: true, bindings: NOTHING };

export function resultOf(test: Test, name?: string, value?: Value): MatchResult {
  if (test === false) return NO;
  if (!value || name === undefined) return test === true ? YES : { test, bindings: NOTHING };
  return { test, bindings: new Map([[name, value]]) };
}

/** Stops at the first operand that does not match. */
export function allOf<T>(operands: readonly T[], match: (operand: T, index: number) => MatchResult): MatchResult {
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
export function anyOf<T>(operands: readonly T[], match: (operand: T) => MatchResult): MatchResult {
  const possible: MatchResult[] = [];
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
