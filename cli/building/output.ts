// A build prints what the compiler would, and where it would: on standard output.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { Terminal } from "../terminal.js";

export function printDiagnostics(ts: Compiler, diagnostics: readonly TS.Diagnostic[], terminal: Terminal): void {
  const format = terminal.hasColour ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics;
  const host: TS.FormatDiagnosticsHost = {
    getCanonicalFileName: (fileName) => fileName,
    getCurrentDirectory: () => terminal.resolve("."),
    getNewLine: () => "\n",
  };
  if (diagnostics.length > 0) terminal.write(format(diagnostics, host));
}

export function nameOf(tsconfig: string, isWoven: boolean, terminal: Terminal): string {
  return terminal.relative(tsconfig) + (isWoven ? "" : " (no aspects)");
}
