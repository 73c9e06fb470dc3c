// How one part of a qualified name is written. Folders and routes have names that no identifier could.
import type { Scanner } from "./scanner.js";
import { GAP } from "./tree.js";

const LETTER = String.raw`[\p{ID_Continue}\p{Join_Control}$*-]`;
/** `[id]`, `[[---slug]]`, `[id=integer]`, `[Symbol.iterator]` */
const BRACKETS = String.raw`\[\[?(?:${LETTER}|[=.])+\]\]?`;
/** The ` /orders/:id` of a route's callback. */
const PATH = String.raw`(?: /[^\s(),]*(?=\())?`;

const FIRST = new RegExp(`(?:${LETTER}|${BRACKETS})+${PATH}`, "uy");
/** After a dot, `(shop)`, `(--)photo`, `@modal` and `+page` are no group, annotation or `+`. */
const LATER = new RegExp(String.raw`(?:[@+]|(?:\(${LETTER}+\))+)(?:${LETTER}|${BRACKETS})*|${FIRST.source}`, "uy");

/** Any other name stands in quotes. */
export function takeSegment(scanner: Scanner, isFirst: boolean): string | undefined {
  return scanner.takeQuoted() ?? scanner.take(isFirst ? FIRST : LATER);
}

export function printSegments(segments: readonly string[]): string {
  return segments
    .map((segment, index) => {
      if (segment === GAP) return GAP;
      const dot = index === 0 || segments[index - 1] === GAP ? "" : ".";
      return dot + printSegment(segment, index === 0);
    })
    .join("");
}

export function printSegment(segment: string, isFirst: boolean): string {
  const pattern = isFirst ? FIRST : LATER;
  pattern.lastIndex = 0;
  if (pattern.exec(`${segment}(`)?.[0] === segment) return segment;
  // Single quotes need no escape in a config.
  return segment.includes("'") ? `"${segment.replaceAll('"', "*")}"` : `'${segment}'`;
}
