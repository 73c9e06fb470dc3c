// What a reviewer needs to know of two locks: what has lost advice, what has changed, and what has gained advice.
import { groupBy } from "../../transformer/collections.js";
import { distinct } from "../describe.js";
import { type Line, styled } from "../terminal.js";
import { bodyOf, compareText, type LockedAdvice, type LockItem, times } from "./format.js";

const HEADINGS = { lost: "Lost advice", changed: "Changed", gained: "Gained advice" };

type Changes = Record<keyof typeof HEADINGS, Line[]>;

/** Empty if the locks say the same. */
export function describeDifference(before: readonly LockItem[], after: readonly LockItem[]): Line[] {
  const keyOf = ({ project, file, joinPoint }: LockItem): string => [file, joinPoint, project].join("\n");
  const [old, now] = [groupBy(before, keyOf), groupBy(after, keyOf)];
  const all = [...new Set([...old.keys(), ...now.keys()])].sort(compareText).map((key) => {
    const [file = "", joinPoint = ""] = key.split("\n");
    return { file, joinPoint, ...changesOf(old.get(key) ?? [], now.get(key) ?? []) };
  });
  return (["lost", "changed", "gained"] as const).flatMap((section) => {
    // Projects that share a file say the same of it.
    const lines = distinct(all.filter((one) => one[section].length > 0)).flatMap((one) => [
      ["  ", styled("cyan", one.file), `  ${one.joinPoint}`],
      ...one[section],
    ]);
    return lines.length > 0 ? [[styled("bold", HEADINGS[section])], ...lines, ""] : [];
  });
}

/** Between the items of one name. There are several where join points of that name differ in their advice. */
function changesOf(before: readonly LockItem[], after: readonly LockItem[]): Changes {
  const [old, now] = withoutCommon(before, after, (item) => bodyOf(item).join("\n"));
  const adviceOf = (items: readonly LockItem[]): Counted<LockedAdvice>[] =>
    items.flatMap(({ advice, count }) => advice.map((one) => ({ ...one, count })));
  const [removed, added] = withoutCommon(adviceOf(old), adviceOf(now), ({ name, details }) =>
    [name, ...details].join("\n"),
  );
  const [lost, gained] = withoutCommon(removed, added, ({ name }) => name);

  const changed = [...new Set(removed.map(({ name }) => name))].flatMap((name) => {
    const [was, is] = [removed, added].map((side) => side.filter((one) => one.name === name));
    return was && is?.length ? [`    ${name}`, ...changedLines(was, is, ({ details }) => details, "      ")] : [];
  });
  if (old.length > 0 && now.length > 0) {
    changed.push(...changedLines(old, now, ({ annotations }) => annotations, "    "));
    const isUnexplained = lost.length + gained.length + changed.length === 0;
    changed.push(...changedOrder(old, now, isUnexplained));
  }
  return {
    lost: lost.map(({ name, count }) => minus("    ", name + times(count))),
    changed,
    gained: gained.map(({ name, count }) => plus("    ", name + times(count))),
  };
}

function changedLines<T>(
  before: readonly Counted<T>[],
  after: readonly Counted<T>[],
  linesOf: (one: T) => readonly string[],
  indent: string,
): Line[] {
  const counted = (side: readonly Counted<T>[]): Counted<{ text: string }>[] =>
    side.flatMap((one) => linesOf(one).map((text) => ({ text, count: one.count })));
  const [removed, added] = withoutCommon(counted(before), counted(after), ({ text }) => text);
  return [...removed.map(({ text }) => minus(indent, text)), ...added.map(({ text }) => plus(indent, text))];
}

/** Shows both sides whole if the advice that they share is nested otherwise, or if nothing else tells them apart. */
function changedOrder(before: readonly LockItem[], after: readonly LockItem[], isUnexplained: boolean): Line[] {
  const namesIn = (side: readonly LockItem[]): string[] => side.flatMap(({ advice }) => advice.map(({ name }) => name));
  const order = (side: readonly LockItem[], other: readonly LockItem[]): string =>
    [...new Set(namesIn(side))].filter((name) => namesIn(other).includes(name)).join();
  const isReordered = before.length + after.length === 2 && order(before, after) !== order(after, before);
  if (!isReordered && !isUnexplained) return [];
  const linesOf = isReordered ? (item: LockItem): string[] => namesIn([item]) : bodyOf;
  return [
    "    The order, outermost first:",
    ...before.flatMap(linesOf).map((line) => minus("      ", line)),
    ...after.flatMap(linesOf).map((line) => plus("      ", line)),
  ];
}

type Counted<T> = T & { readonly count: number };

/** What is left of each side when those of one key have cancelled each other out. */
function withoutCommon<T>(
  before: readonly Counted<T>[],
  after: readonly Counted<T>[],
  keyOf: (one: T) => string,
): [Counted<T>[], Counted<T>[]] {
  const total = (some: readonly Counted<T>[] = []): number => some.reduce((sum, { count }) => sum + count, 0);
  const surplus = (side: readonly Counted<T>[], other: readonly Counted<T>[]): Counted<T>[] => {
    const others = groupBy(other, keyOf);
    return [...groupBy(side, keyOf)]
      .map(([key, alike]) => ({ ...(alike[0] as T), count: total(alike) - total(others.get(key)) }))
      .filter(({ count }) => count > 0);
  };
  return [surplus(before, after), surplus(after, before)];
}

function minus(indent: string, text: string): Line {
  return [indent, styled("red", `- ${text}`)];
}

function plus(indent: string, text: string): Line {
  return [indent, styled("green", `+ ${text}`)];
}
