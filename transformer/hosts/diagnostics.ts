// Problems as the compiler's own diagnostics.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { CODES, type Problem, type SourceText } from "../diagnostics/problem.js";

export function toDiagnostic(ts: Compiler, { severity, kind, message, place }: Problem): TS.Diagnostic {
  return {
    category: severity === "error" ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
    code: CODES[kind],
    source: "aspect-weaver",
    messageText: message,
    file: place && toSourceFile(ts, place.source),
    start: place?.start,
    length: place?.length,
  };
}

/** A config is no part of the program. To show a place in it, the compiler needs its text and its paths. */
function toSourceFile(ts: Compiler, source: SourceText): TS.SourceFile {
  if ("statements" in source) return source as TS.SourceFile;
  const { fileName, text } = source;
  return Object.assign(ts.createSourceFile(fileName, "", ts.ScriptTarget.Latest), {
    text,
    path: fileName,
    resolvedPath: fileName,
  });
}

/** As `tsc` prints them. */
export function formatProblems(ts: Compiler, problems: readonly Problem[], options: TS.CompilerOptions = {}): string {
  const diagnostics = problems.map((problem) => toDiagnostic(ts, problem));
  return formatDiagnostics(ts, diagnostics, options);
}

export function formatDiagnostics(
  ts: Compiler,
  diagnostics: readonly TS.Diagnostic[],
  options: TS.CompilerOptions,
): string {
  const host: TS.FormatDiagnosticsHost = {
    getCanonicalFileName: (fileName) => fileName,
    getCurrentDirectory: () => ts.sys.getCurrentDirectory(),
    getNewLine: () => ts.sys.newLine,
  };
  const isPretty = options.pretty ?? (ts.sys.writeOutputIsTTY?.() && !process.env.NO_COLOR);
  return (isPretty ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics)(diagnostics, host);
}

/** For hosts that can only be stopped by an exception. The cause is in the user's files, so it has no stack trace. */
export class BuildFailure extends Error {
  constructor(report: string) {
    super(report.trimEnd());
    this.stack = this.message;
  }
}
