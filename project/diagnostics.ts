// Problems as the compiler's own diagnostics.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { blanked, printable } from "../transformer/diagnostics/printable.js";
import { CODES, type Problem, type SourceText } from "../transformer/diagnostics/problem.js";

export function toDiagnostic(ts: Compiler, { severity, kind, message, place }: Problem): TS.Diagnostic {
  return {
    category: severity === "error" ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
    code: CODES[kind],
    source: "aspect-weaver",
    messageText: printable(message),
    file: place && toSourceFile(ts, place.source),
    start: place?.start,
    length: place?.length,
  };
}

/** A config is no part of the program. To show a place in it, the compiler needs its text and its paths. */
export function toSourceFile(ts: Compiler, source: SourceText): TS.SourceFile {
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
  folder = ts.sys.getCurrentDirectory(),
): string {
  const host: TS.FormatDiagnosticsHost = {
    getCanonicalFileName: (fileName) => fileName,
    getCurrentDirectory: () => folder,
    getNewLine: () => ts.sys.newLine,
  };
  const isPretty = options.pretty ?? (ts.sys.writeOutputIsTTY?.() && !process.env.NO_COLOR);
  const format = isPretty ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics;
  const shown = diagnostics.map((diagnostic) => ({
    ...withoutControls(ts, diagnostic),
    relatedInformation: diagnostic.relatedInformation?.map((related) => withoutControls(ts, related)),
  }));
  return format(shown, host);
}

/** The compiler prints names and lines of source as they are, control characters and all. */
function withoutControls<T extends TS.DiagnosticRelatedInformation>(ts: Compiler, diagnostic: T): T {
  const { file, messageText } = diagnostic;
  return {
    ...diagnostic,
    messageText: printable(ts.flattenDiagnosticMessageText(messageText, "\n")),
    file: file && Object.assign(Object.create(file), { fileName: blanked(file.fileName), text: blanked(file.text) }),
  };
}

/** For hosts that can only be stopped by an exception. The cause is in the user's files, so it has no stack trace. */
export class BuildFailure extends Error {
  constructor(report: string) {
    super(report.trimEnd());
    this.stack = this.message;
  }
}
