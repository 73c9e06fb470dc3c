// `args(...)` and `@args(...)`
import type { StaticJoinPoint } from "../../model/join-points.js";
import { elementOf, type Parameter, type Type, UNKNOWN } from "../../model/types.js";
import type { Matcher } from "../match.js";
import { matchClassAnnotation } from "../match-annotation.js";
import type { TestedValue } from "../match-value.js";
import { type Mention, mentionsInType } from "../mentions.js";
import { differs, wanted } from "../mismatch.js";
import { parseType } from "../syntax/parse-type.js";
import { printType } from "../syntax/print.js";
import type { Scanner } from "../syntax/scanner.js";
import { GAP, isAnyType, type TypePattern } from "../syntax/tree.js";
import { allOf, and, type MatchResult, NO, not, type Test, YES } from "../test.js";
import { COST, type Designator } from "./designator.js";
import { matchValue } from "./this-target.js";

type Item = TypePattern | typeof GAP;
type MatchItem = (item: TypePattern, argument: TestedValue) => MatchResult;

function testing(role: Mention["role"], matchItem: MatchItem): Designator<{ readonly items: readonly Item[] }> {
  const patternsOf = (items: readonly Item[]): TypePattern[] => items.filter((item) => item !== GAP);
  const listed = (items: readonly Item[], print: (item: TypePattern) => string): string =>
    items.map((item) => (item === GAP ? GAP : print(item))).join(", ");
  return {
    cost: COST.types,
    parse: (scanner) => ({ items: parseItems(scanner) }),
    print: ({ items }) => listed(items, printType),
    resolve: ({ items }, scope) => ({ items: items.map((item) => (item === GAP ? GAP : scope.bind(item, role))) }),
    bindable: ({ items }) => patternsOf(items),
    mentions: ({ items }) => patternsOf(items).flatMap((item) => mentionsInType(item, role)),
    match: ({ items }, at) => matchArguments(items, at, matchItem),
    explain({ items }, { joinPoint, world }) {
      const expected = listed(items, (item) => (role === "annotation" ? "@" : "") + wanted(item, world));
      return differs("the arguments are", `(${joinPoint.signatureText().parameterTypes.join(", ")})`, `(${expected})`);
    },
  };
}

export const args = testing("value", matchValue);

export const annotationsOfArgs = testing("annotation", (item, argument) =>
  isAnyType(item) ? YES : matchClassAnnotation(item, argument),
);

function parseItems(scanner: Scanner): Item[] {
  const items: Item[] = [];
  if (scanner.sees(")")) return items;
  do {
    if (scanner.sees(GAP) && items.includes(GAP)) scanner.fail("Arguments can be matched with one '..' at most.");
    items.push(scanner.takes(GAP) ? GAP : parseType(scanner, true));
  } while (scanner.takes(","));
  return items;
}

type Slot = Pick<Parameter, "isOptional" | "type">;

/** The arguments of a join point, as far as the build can see them. */
interface Arguments {
  readonly fixed: readonly Slot[];
  /** The type of each that follows, if any can. */
  readonly rest: (() => Type) | undefined;
}

/** Pairs the items with the arguments, from both ends. */
function matchArguments(items: readonly Item[], { joinPoint, world }: Matcher, matchItem: MatchItem): MatchResult {
  const gap = items.indexOf(GAP);
  const orMore = gap >= 0;
  const count = items.length - (orMore ? 1 : 0);
  const given = argumentsOf(joinPoint, count);
  const counted = testCount(given, count, orMore);
  if (counted === false) return NO;

  const subjectAt = (position: number): TestedValue => {
    const fromEnd = orMore && position > gap;
    const index = fromEnd ? position - items.length + (given.rest ? 0 : given.fixed.length) : position;
    return { value: { kind: "argument", index }, type: typeAt(given, index), world };
  };
  const matched = allOf(items, (item, position) => (item === GAP ? YES : matchItem(item, subjectAt(position))));
  return { ...matched, test: and(counted, matched.test) };
}

/** A call site shows its arguments. Where it has fewer than the `count` asked for, optional parameters stand in. */
function argumentsOf(joinPoint: StaticJoinPoint, count: number): Arguments {
  if (joinPoint.kind === "handler") return { fixed: [{ isOptional: false, type: () => UNKNOWN }], rest: undefined };
  const parameters = joinPoint.member.signature().parameters();
  const rest = parameters.find(({ isRest }) => isRest);
  const declared: Arguments = {
    fixed: parameters.filter(({ isRest }) => !isRest),
    rest: rest && (() => elementOf(rest.type()) ?? UNKNOWN),
  };
  if (joinPoint.kind !== "call" || joinPoint.argumentCount === undefined) return declared;
  const length = Math.max(joinPoint.argumentCount, Math.min(count, declared.fixed.length));
  const fixed = Array.from({ length }, (_, index) => ({ isOptional: false, type: () => typeAt(declared, index) }));
  return { fixed, rest: undefined };
}

/** A negative index counts from the end. */
function typeAt({ fixed, rest }: Arguments, index: number): Type {
  if (index < 0 && fixed.length > 0) return UNKNOWN;
  return fixed[index]?.type() ?? rest?.() ?? UNKNOWN;
}

function testCount({ fixed, rest }: Arguments, count: number, orMore: boolean): Test {
  if (count > fixed.length) return rest !== undefined && { kind: "argumentCount", count, orMore };
  if (orMore) return true;
  const unnamed = fixed.slice(count);
  if (!unnamed.every(({ isOptional }) => isOptional)) return false;
  // An arrow's arguments are padded, so an argument that is left out is told by its value.
  const leftOut = unnamed.map((_, offset): Test => ({
    kind: "typeof",
    value: { kind: "argument", index: count + offset },
    type: "undefined",
  }));
  return and(...leftOut, !rest || not({ kind: "argumentCount", count: fixed.length + 1, orMore: true }));
}
