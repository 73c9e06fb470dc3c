// Places in the sources, and diagnostics, as a command shows them.
import { countLeading } from "../transformer/collections.js";
import type { Place, SourceText } from "../transformer/diagnostics/problem.js";
import { memoizeWeakly } from "../transformer/memo.js";
import { type Diagnostic, errorsIn } from "../project/diagnostics.js";
import type { DiagnosticJson, Location } from "./json-shapes.js";
import { type Line, styled, type Terminal } from "./terminal.js";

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
  const line = countLeading(starts, (start) => start <= offset);
  return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
}

export function locate({ source, start }: Pick<Place, "source" | "start">, terminal: Terminal): Location {
  return { file: terminal.relative(source.fileName), ...lineAndColumn(source, start) };
}

export function fileAndLine({ file, line }: Location): string {
  return `${file}:${line}`;
}

export function describeDiagnostic({ severity, code, message, place }: Diagnostic, terminal: Terminal): DiagnosticJson {
  return { severity, code, message, location: place ? locate(place, terminal) : null };
}

/** Prints the diagnostics, and gives the exit code that they call for. */
export function conclude(diagnostics: readonly Diagnostic[], terminal: Terminal): number {
  terminal.warn(diagnostics.flatMap((diagnostic) => formatDiagnostic(diagnostic, terminal)));
  return errorsIn(diagnostics).length > 0 ? 1 : 0;
}

/** As the compiler prints it, with the line that it is about. */
function formatDiagnostic({ severity, code, message, place }: Diagnostic, terminal: Terminal): Line[] {
  const location = place && locate(place, terminal);
  const [first = "", ...rest] = message.split("\n");
  const head = [
    location ? styled("cyan", `${location.file}(${location.line},${location.column}): `) : "",
    styled(severity === "error" ? "red" : "yellow", severity),
    ` TS${code}: ${first}`,
  ];
  return [head, ...rest, ...(place && place.source.text !== "" ? excerpt(place) : [])];
}

const EXCERPT_WIDTH = 120;

function excerpt({ source, start, length }: Place): Line[] {
  const { line, column } = lineAndColumn(source, start);
  const text = (linesOf(source)[line - 1] ?? "").replace(/\p{Cc}/gu, " ");
  const before = text.slice(0, column - 1).trimStart();
  const shownBefore = before.slice(-EXCERPT_WIDTH / 2);
  const after = text.slice(column - 1, column - 1 + EXCERPT_WIDTH - shownBefore.length);
  const underline = "~".repeat(Math.max(Math.min(length, after.length), 1));
  return [`    ${shownBefore}${after}`, [" ".repeat(4 + shownBefore.length), styled("dim", underline)]];
}
