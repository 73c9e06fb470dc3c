// A build prints what the compiler would, and where it would: on standard output.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { formatDiagnostics } from "../../project/diagnostics.js";
import { hasAspects, type Tsconfig } from "../../project/tsconfig.js";
import { count, styled, type Terminal } from "../terminal.js";

export function describeDiagnostics(ts: Compiler, diagnostics: readonly TS.Diagnostic[], terminal: Terminal): string {
  return formatDiagnostics(ts, diagnostics, { pretty: terminal.hasColour }, terminal.resolve("."));
}

/** The weaver prints its warnings in the middle of the work, so this line cannot be one that is replaced. */
export function announce({ fileName: tsconfig, commandLine }: Tsconfig, terminal: Terminal): void {
  terminal.print([`Building ${nameOf(tsconfig, hasAspects(commandLine.options), terminal)}`]);
}

export function printResult(
  { fileName: tsconfig, commandLine: { options } }: Tsconfig,
  errors: number,
  terminal: Terminal,
): void {
  const name = nameOf(tsconfig, hasAspects(options), terminal);
  if (errors > 0) terminal.print([`Found ${count(errors, "error")} in ${name}.`]);
  else if (options.noEmit) terminal.print([`${name} sets noEmit, so it was checked and nothing was written.`]);
}

/** Of a watcher. */
export function printStatus(tsconfig: string, isWoven: boolean, message: string, terminal: Terminal): void {
  const time = styled("dim", `[${new Date().toLocaleTimeString()}]`);
  terminal.print([[time, ` ${nameOf(tsconfig, isWoven, terminal)}: ${message}`]]);
}

function nameOf(tsconfig: string, isWoven: boolean, terminal: Terminal): string {
  return terminal.relative(tsconfig) + (isWoven ? "" : " (no aspects)");
}
