// A build prints what the compiler would, and where it would: on standard output.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { formatDiagnostics } from "../../transformer/hosts/diagnostics.js";
import type { Terminal } from "../terminal.js";

export function printDiagnostics(ts: Compiler, diagnostics: readonly TS.Diagnostic[], terminal: Terminal): void {
  if (diagnostics.length === 0) return;
  terminal.write(formatDiagnostics(ts, diagnostics, { pretty: terminal.hasColour }, terminal.resolve(".")));
}

export function nameOf(tsconfig: string, isWoven: boolean, terminal: Terminal): string {
  return terminal.relative(tsconfig) + (isWoven ? "" : " (no aspects)");
}
