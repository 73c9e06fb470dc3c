import type { Place, SourceText } from "../transformer/diagnostics/problem.js";
import { memoizeWeakly } from "../transformer/memo.js";
import type { Location } from "./json-shapes.js";
import type { Terminal } from "./terminal.js";

/** The line breaks that the compiler counts. */
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

const lineStarts = memoizeWeakly(({ text }: SourceText) => [
  0,
  ...[...text.matchAll(LINE_BREAK)].map((found) => found.index + found[0].length),
]);

export const linesOf = memoizeWeakly(({ text }: SourceText) => text.split(LINE_BREAK));

/** Both count from 1. */
export function lineAndColumn(source: SourceText, offset: number): { line: number; column: number } {
  const starts = lineStarts(source);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
}

export function locate({ source, start }: Pick<Place, "source" | "start">, terminal: Terminal): Location {
  return { file: terminal.relative(source.fileName), ...lineAndColumn(source, start) };
}

export function fileAndLine({ file, line }: Location): string {
  return `${file}:${line}`;
}
