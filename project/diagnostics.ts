// What has gone wrong in a project: as data, as the compiler's own diagnostics, as text and as an exception.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { blanked, printable } from "../transformer/diagnostics/printable.js";
import { CODES, type Problem, type SourceText } from "../transformer/diagnostics/problem.js";
import { isLostCompiler, LOST_COMPILER } from "../transformer/program/compiler-api/native/api.js";

/** A problem of the weaver's or a diagnostic of the compiler's. */
export interface Diagnostic extends Pick<Problem, "severity" | "message" | "place"> {
  readonly code: number;
}

export function fromProblem({ severity, kind, message, place }: Problem): Diagnostic {
  return { severity, code: CODES[kind], message, place };
}

export function fromCompiler(ts: Compiler, diagnostic: TS.Diagnostic): Diagnostic {
  const { category, code, messageText, file, start = 0, length = 0 } = diagnostic;
  return {
    severity: category === ts.DiagnosticCategory.Error ? "error" : "warning",
    code,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    place: file && { source: file, start, length },
  };
}

export function errorsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === "error");
}

/** Ends work that cannot be done. The cause is in the user's files, so it has no stack trace. */
export class Failure extends Error {
  constructor(
    message: string,
    /** The command line shows them above the message. */
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message.trimEnd());
    this.stack = this.message;
  }
}

/** What to tell the user of an exception. Undefined if it is a bug. */
export function messageOf(thrown: unknown): string | undefined {
  if (isLostCompiler(thrown)) return LOST_COMPILER;
  // An error of the file system names the cause and the path.
  return thrown instanceof Failure || (thrown instanceof Error && "syscall" in thrown) ? thrown.message : undefined;
}

export type Warn = (message: string) => void;

/** Warns once, until the warnings change, and tells whether they have. `given` holds the last about each subject. */
export function warnOnce(given: Map<string, string>, subject: string, warnings: string, warn: Warn): boolean {
  if (given.get(subject) === warnings) return false;
  if (warnings) warn(warnings);
  given.set(subject, warnings);
  return true;
}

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
