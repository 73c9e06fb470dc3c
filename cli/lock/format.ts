// The text of `aspects.lock`. docs/reference/lock.md describes it, and fixtures/released has one of each format.
import { groupBy } from "../../transformer/collections.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { ADVICE_KINDS } from "../../transformer/model/aspects.js";

export const LOCK_NAME = "aspects.lock";

const FORMAT = 1;

/** Join points that are alike, and what applies to each. All texts are as the lock has them, with their escapes. */
export interface LockItem {
  readonly project: string;
  readonly file: string;
  /** `call save in shop.Orders.place` */
  readonly joinPoint: string;
  readonly count: number;
  /** `@Requires({ role: "admin" })` */
  readonly annotations: readonly string[];
  /** Outermost first. */
  readonly advice: readonly LockedAdvice[];
}

export interface LockedAdvice {
  /** `before Guard.check` */
  readonly name: string;
  /** `profiles dev`, `if error instanceof NotFound` */
  readonly details: readonly string[];
}

/** `fault` goes on from the name of the file. */
export type LockContent = { readonly items: readonly LockItem[] } | { readonly fault: string; readonly isNewer?: true };

/** What would end a line, steer a terminal, not be seen, or not survive UTF-8. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffd]/gu;

export function escaped(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(UNPRINTABLE, (character) => character.split("").map(escape).join(""));
}

/** A name as it is, or as a JSON string if it could be taken for more than one word. */
export function word(name: string): string {
  return /^[^\s"\\]+$/.test(name) && escaped(name) === name ? name : escaped(JSON.stringify(name));
}

/** The other way round. */
export function nameIn(word: string): string {
  return word.startsWith('"') ? (JSON.parse(word) as string) : word;
}

/** By code unit, which no locale changes. */
export function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** The lines under an item. */
export function bodyOf({ annotations, advice }: LockItem): string[] {
  return [...annotations, ...advice.flatMap(({ name, details }) => [name, ...details.map((detail) => `  ${detail}`)])];
}

export function times(count: number): string {
  return count > 1 ? ` (${count} times)` : "";
}

export function formatLock(items: readonly LockItem[]): string {
  const sorted = (some: readonly LockItem[], keyOf: (item: LockItem) => string): [string, LockItem[]][] =>
    [...groupBy(some, keyOf)].sort(([left], [right]) => compareText(left, right));
  const linesOfFile = (ofFile: readonly LockItem[]): string[] =>
    sorted(ofFile, (item) => [item.joinPoint, ...bodyOf(item)].join("\n    ")).map(([text, alike]) => {
      const count = alike.reduce((sum, item) => sum + item.count, 0);
      return `  ${text.replace("\n", `${times(count)}\n`)}`;
    });
  const lines = sorted(items, ({ project }) => project).flatMap(([project, ofProject]) => [
    `\nproject ${project}`,
    ...sorted(ofProject, ({ file }) => file).flatMap(([file, ofFile]) => [`\nfile ${file}`, ...linesOfFile(ofFile)]),
  ]);
  return [`aspect-weaver lock ${FORMAT}`, ...lines, "\nend\n"].join("\n");
}

const WORD = String.raw`(?:[^\s"\\]+|"(?:[^"\\]|\\["\\bfnrt]|\\u[\da-f]{4})*")`;

const LINES = {
  version: /^aspect-weaver lock ([1-9]\d*)$/,
  project: new RegExp(`^project (${WORD})$`),
  file: new RegExp(`^file (${WORD})$`),
  item: new RegExp(String.raw`^ {2}((?:execution|call|get|set|handler)(?: ${WORD})+?)(?: \(([1-9]\d{0,8}) times\))?$`),
  annotation: /^ {4}(@.+)$/,
  advice: new RegExp(`^ {4}((?:${ADVICE_KINDS.join("|")}) ${WORD}|starts .+)$`),
  detail: /^ {6}(once|follow|(?:if|mode|profiles|options) .+)$/,
  end: /^end$/,
};

type LineKind = keyof typeof LINES;

const AFTER_ADVICE: readonly LineKind[] = ["detail", "advice", "item", "file", "project", "end"];

/** What may follow each kind of line. */
const NEXT: Readonly<Record<LineKind | "start", readonly LineKind[]>> = {
  start: ["version"],
  version: ["project", "end"],
  project: ["file"],
  file: ["item"],
  item: ["annotation", "advice"],
  annotation: ["annotation", "advice"],
  advice: AFTER_ADVICE,
  detail: AFTER_ADVICE,
  end: [],
};

interface GrowingItem extends LockItem {
  readonly annotations: string[];
  readonly advice: { readonly name: string; readonly details: string[] }[];
}

/** Line ends, blank lines, white space at the end of a line and the order of the items make no difference. */
export function parseLock(text: string): LockContent {
  const lines = text.split(/\r\n|[\r\n]/).map((line) => line.trimEnd());
  // On any line, since one side of a merge may be newer.
  const newer = lines
    .map((line) => Number(/^\s*aspect-weaver lock (\d+)/.exec(line)?.[1]))
    .find((format) => format > FORMAT);
  if (newer) return { fault: `has format ${newer}, and this aspect-weaver knows only ${FORMAT}`, isNewer: true };
  const marker = lines.findIndex((line) => /^([<=>|])\1{6}/.test(line));
  if (marker >= 0) return { fault: `has a merge conflict marker at line ${marker + 1}` };

  const items: GrowingItem[] = [];
  const place = { project: "", file: "" };
  let previous: keyof typeof NEXT = "start";
  for (const [index, line] of lines.entries()) {
    if (line === "") continue;
    const kind: LineKind | undefined = NEXT[previous].find((one) => LINES[one].test(line));
    if (!kind || escaped(line) !== line) return { fault: `is damaged at line ${index + 1}: ${quote(line)}` };
    const [, content = "", count = 1] = LINES[kind].exec(line) ?? [];
    if (kind === "project" || kind === "file") place[kind] = content;
    if (kind === "item")
      items.push({ ...place, joinPoint: content, count: Number(count), annotations: [], advice: [] });
    if (kind === "annotation") items.at(-1)?.annotations.push(content);
    if (kind === "advice") items.at(-1)?.advice.push({ name: content, details: [] });
    if (kind === "detail") items.at(-1)?.advice.at(-1)?.details.push(content);
    previous = kind;
  }
  if (previous === "end") return { items };
  return { fault: `is damaged: it is ${previous === "start" ? "empty" : "cut off before its last line, 'end'"}` };
}
