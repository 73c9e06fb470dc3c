// Makes a program weave when it emits, and report the weaver's errors as its own.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { isError, type Problem } from "../../transformer/diagnostics/problem.js";
import { lazy } from "../../transformer/memo.js";
import { classicProgram } from "../../transformer/program/compiler-api/classic.js";
import { createWeaving, loadConfigOf, type Weaving } from "../../transformer/weaver.js";
import { withRoots } from "../../project/compilers/classic.js";
import { missingAspects } from "../../project/compilers/compilation.js";
import { formatProblems, toDiagnostic } from "../../project/diagnostics.js";
import { isIncremental, stampVersions, warnOfProfiles, warnOfUnlistedInputs, watchFiles } from "./freshness.js";
import { isPartial, transformerForPartial } from "./partial-programs.js";

const NOT_UNDER_ROOT_DIR = 6059;

type Errors = () => readonly TS.Diagnostic[];

export function transformProgram(
  ts: Compiler,
  given: TS.Program,
  givenHost: TS.CompilerHost | undefined,
  configPath: unknown,
): TS.Program {
  if (isPartial(given)) return weaveOnEmit(given, () => transformerForPartial(ts, given, configPath));

  const host = givenHost ?? ts.createCompilerHost(given.getCompilerOptions());
  const listed = classicProgram(ts, given, { host });
  const config = loadConfigOf(listed, configPath);
  const addedAspects = missingAspects(listed, config.config);
  const program = addedAspects.length > 0 ? withRoots(ts, given, host, addedAspects) : given;
  const incremental = isIncremental(program);
  allowListedJson(ts, program);

  // A plain build plans after the type check, when the checker has most answers at hand. An incremental one cannot wait.
  const weaver = lazy(() => {
    const made = createWeaving({ program: classicProgram(ts, program, { host, usesOwnChecker: incremental }), config });
    printWarnings(ts, program, made.problems);
    return made;
  });
  const errors = lazy(() => errorsOf(ts, weaver()));
  const transformer = (): TS.TransformerFactory<TS.SourceFile> => weaver().transformer;

  if (!incremental) {
    reportAfterTypeCheck(program, errors);
    return withholdOutput(weaveOnEmit(program, transformer), () => weaver().hasErrors, errors);
  }
  if (config.config) printWarnings(ts, program, warnOfUnlistedInputs(listed, [...config.fileNames, ...addedAspects]));
  if (weaver().usesProfiles) printWarnings(ts, program, warnOfProfiles(listed));
  watchFiles(ts, program, host, config.fileNames);
  stampVersions(program, weaver());
  // A builder keeps the diagnostics of files and of emits from run to run. Only the global ones are asked for each time.
  reportGlobally(program, errors);
  return withholdOutput(weaveOnEmit(program, transformer), () => weaver().hasErrors);
}

/** The compiler would count a warning as a failure. */
function printWarnings(ts: Compiler, program: TS.Program, problems: readonly Problem[]): void {
  const warnings = problems.filter((problem) => !isError(problem));
  if (warnings.length > 0) ts.sys.write(formatProblems(ts, warnings, program.getCompilerOptions()));
}

function errorsOf(ts: Compiler, { problems }: Weaving): TS.Diagnostic[] {
  return problems.filter(isError).map((problem) => toDiagnostic(ts, problem));
}

function reportGlobally(program: TS.Program, errors: Errors): void {
  const own = program.getGlobalDiagnostics.bind(program);
  program.getGlobalDiagnostics = (token): readonly TS.Diagnostic[] => [...own(token), ...errors()];
}

function reportAfterTypeCheck(program: TS.Program, errors: Errors): void {
  const own = program.getSemanticDiagnostics.bind(program);
  const isOutside = ({ file }: TS.Diagnostic): boolean => !file || !program.getSourceFiles().includes(file);
  program.getSemanticDiagnostics = (file, ...rest): readonly TS.Diagnostic[] => [
    ...own(file, ...rest),
    ...errors().filter((error) => !file || error.file === file || isOutside(error)),
  ];
}

function weaveOnEmit(program: TS.Program, transformer: () => TS.TransformerFactory<TS.SourceFile>): TS.Program {
  const emit = program.emit.bind(program);
  program.emit = (file, write, token, onlyDeclarations, transformers, ...rest): TS.EmitResult => {
    const before = [...(onlyDeclarations ? [] : [transformer()]), ...(transformers?.before ?? [])];
    return emit(file, write, token, onlyDeclarations, { ...transformers, before }, ...rest);
  };
  return program;
}

/** So that unwoven code never ships. */
export function withholdOutput(program: TS.Program, hasFailed: () => boolean, errors: Errors = () => []): TS.Program {
  const emit = program.emit.bind(program);
  program.emit = (file, write, token, onlyDeclarations, ...rest): TS.EmitResult =>
    !onlyDeclarations && hasFailed()
      ? { emitSkipped: true, diagnostics: [...errors()], emittedFiles: [] }
      : emit(file, write, token, onlyDeclarations, ...rest);
  return program;
}

/**
 * The config is listed in the tsconfig so that `-b` sees it change, and it is seldom under `rootDir`. No compiler emits
 * such a file, but early versions of TypeScript 5 call it an error.
 */
function allowListedJson(ts: Compiler, program: TS.Program): void {
  const listed = program.getRootFileNames().filter((fileName) => fileName.endsWith(".json"));
  const isAboutListed = ({ code, messageText }: TS.Diagnostic): boolean =>
    code === NOT_UNDER_ROOT_DIR &&
    listed.some((name) => ts.flattenDiagnosticMessageText(messageText, "\n").includes(name));
  const own = program.getOptionsDiagnostics.bind(program);
  program.getOptionsDiagnostics = (token): readonly TS.Diagnostic[] => own(token).filter((one) => !isAboutListed(one));
}
