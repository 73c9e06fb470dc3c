// The weaver's problems and the compiler's diagnostics, in one form.
import type { Place } from "../transformer/diagnostics/problem.js";
import { type Diagnostic, errorsIn } from "../project/diagnostics.js";
import type { DiagnosticJson } from "./json-shapes.js";
import { lineAndColumn, linesOf, locate } from "./locations.js";
import { type Line, styled, type Terminal } from "./terminal.js";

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
