// Makes a program weave when it emits, and report the weaver's errors as its own.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { isError } from "../diagnostics/problem.js";
import { lazy } from "../memo.js";
import { createWeaver, loadConfigOf, type Weaver } from "../weaver.js";
import { withAspectSources } from "./aspect-roots.js";
import { formatProblems, toDiagnostic } from "./diagnostics.js";
import { isIncremental, stampVersions } from "./freshness.js";

export function transformProgram(
  ts: Compiler,
  given: TS.Program,
  givenHost: TS.CompilerHost | undefined,
  configPath: unknown,
): TS.Program {
  const host = givenHost ?? ts.createCompilerHost(given.getCompilerOptions());
  const config = loadConfigOf(given, configPath);
  const program = withAspectSources(ts, given, host, config.config);
  const incremental = isIncremental(program);

  // A plain build plans after the type check, when the checker has most answers at hand. An incremental one cannot wait.
  const weaver = lazy(() => {
    const made = createWeaver({ ts, program, host, config, usesOwnChecker: incremental });
    // The compiler would count a warning as a failure.
    const warnings = made.problems.filter((problem) => !isError(problem));
    if (warnings.length > 0) ts.sys.write(formatProblems(ts, warnings, program.getCompilerOptions()));
    return made;
  });
  const errors = lazy(() =>
    weaver()
      .problems.filter(isError)
      .map((problem) => toDiagnostic(ts, problem)),
  );

  if (incremental) {
    // A watcher watches the files that its host is asked for.
    for (const fileName of config.fileNames) host.getSourceFile(fileName, ts.ScriptTarget.JSON);
    stampVersions(program, weaver());
    reportGlobally(program, errors);
  } else {
    reportAfterTypeCheck(program, errors);
  }
  weaveOnEmit(program, weaver, errors);
  return program;
}

/** A builder keeps semantic diagnostics from run to run, and asks for the global ones each time. */
function reportGlobally(program: TS.Program, errors: () => readonly TS.Diagnostic[]): void {
  const own = program.getGlobalDiagnostics.bind(program);
  program.getGlobalDiagnostics = (token): readonly TS.Diagnostic[] => [...own(token), ...errors()];
}

function reportAfterTypeCheck(program: TS.Program, errors: () => readonly TS.Diagnostic[]): void {
  const own = program.getSemanticDiagnostics.bind(program);
  program.getSemanticDiagnostics = (file, ...rest): readonly TS.Diagnostic[] => [
    ...own(file, ...rest),
    ...errors().filter(
      (error) => !file || !error.file || error.file === file || !program.getSourceFiles().includes(error.file),
    ),
  ];
}

function weaveOnEmit(program: TS.Program, weaver: () => Weaver, errors: () => readonly TS.Diagnostic[]): void {
  const emit = program.emit.bind(program);
  program.emit = (file, write, token, onlyDeclarations, transformers, ...rest): TS.EmitResult => {
    if (onlyDeclarations === true) return emit(file, write, token, onlyDeclarations, transformers, ...rest);
    if (weaver().hasErrors) return { emitSkipped: true, diagnostics: [...errors()], emittedFiles: [] };
    const before = [weaver().transformer, ...(transformers?.before ?? [])];
    return emit(file, write, token, onlyDeclarations, { ...transformers, before }, ...rest);
  };
}
