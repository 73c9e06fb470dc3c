// `aspect-weaver build` on TypeScript 4.9 to 6.
// Every project is planned in every build. `tsc -b` goes by timestamps, which say nothing of the weaving.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { withoutNativeOptions } from "../../project/compilers/native-options.js";
import { configPathOf, hasAspects, type Tsconfig, weaverEntryOf, withoutWeaver } from "../../project/tsconfig.js";
import { watchFiles } from "../../integrations/tsc/freshness.js";
import { transformProgram } from "../../integrations/tsc/program-transformer.js";
import type { Terminal } from "../terminal.js";
import { announce, describeDiagnostics, printResult, printStatus } from "./output.js";

type Builder = TS.EmitAndSemanticDiagnosticsBuilderProgram;

interface ProgramInput extends TS.CreateProgramOptions {
  readonly host: TS.CompilerHost;
  readonly isWoven: boolean;
}

/** Stops at the first project that has errors. Gives the exit code. */
export function buildClassically(ts: Compiler, projects: readonly Tsconfig[], terminal: Terminal): number {
  return projects.every((project) => buildProject(ts, project, terminal)) ? 0 : 1;
}

function buildProject(ts: Compiler, project: Tsconfig, terminal: Terminal): boolean {
  announce(project, terminal);
  const program = programOf(ts, project.commandLine, hasAspects(project.commandLine.options));
  const checked = check(program);
  const diagnostics = ts.sortAndDeduplicateDiagnostics([...checked, ...program.emit().diagnostics]);
  terminal.write(describeDiagnostics(ts, diagnostics, terminal));

  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  printResult(project, errors.length, terminal);
  return errors.length === 0;
}

function programOf(ts: Compiler, commandLine: TS.ParsedCommandLine, isWoven: boolean): TS.Program | Builder {
  const { options, fileNames: rootNames, projectReferences } = commandLine;
  const configFileParsingDiagnostics = ts.getConfigFileParsingDiagnostics(commandLine);
  const input = { rootNames, options, projectReferences, configFileParsingDiagnostics, isWoven };
  if (!options.incremental && !options.composite) {
    return createProgram(ts, { ...input, host: ts.createCompilerHost(options) });
  }
  const host = ts.createIncrementalCompilerHost(options);
  const previous = lacksOutput(ts, commandLine) ? undefined : ts.readBuilderProgram(options, host);
  return createBuilder(ts, { ...input, host }, previous);
}

/** A .tsbuildinfo outlives a deleted output folder, and would have the build write nothing. */
function lacksOutput(ts: Compiler, commandLine: TS.ParsedCommandLine): boolean {
  if (commandLine.options.noEmit) return false;
  return commandLine.fileNames
    .filter((fileName) => !fileName.endsWith(".json"))
    .flatMap((fileName) => ts.getOutputFileNames(commandLine, fileName, false))
    .some((output) => !fs.existsSync(output));
}

/** As in `tsc`, each stage is reached only if those before it found nothing. */
function check(program: TS.Program | Builder): readonly TS.Diagnostic[] {
  const { noEmit, declaration, composite } = program.getCompilerOptions();
  const stages: (() => readonly TS.Diagnostic[])[] = [
    () => program.getSyntacticDiagnostics(),
    () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
    () => program.getSemanticDiagnostics(),
    () => (noEmit && (declaration || composite) ? program.getDeclarationDiagnostics() : []),
  ];
  const found = stages.reduce<readonly TS.Diagnostic[]>(
    (earlier, stage) => (earlier.length > 0 ? earlier : stage()),
    [],
  );
  return [...program.getConfigFileParsingDiagnostics(), ...found];
}

/** One watcher for each project. It sees a change in one that it refers to by that project's new declarations. */
export function watchClassically(ts: Compiler, projects: readonly Tsconfig[], terminal: Terminal): void {
  for (const project of projects) watchProject(ts, project, terminal);
}

function watchProject(ts: Compiler, { fileName: tsconfig, commandLine }: Tsconfig, terminal: Terminal): void {
  // Once woven, always woven: a config that goes missing is an error, and no reason to write unwoven code.
  let isWoven = hasAspects(commandLine.options);

  const create: TS.CreateProgram<Builder> = (rootNames, options, host, previous, mistakes, projectReferences) => {
    if (!rootNames || !options || !host) {
      // Only the tsconfig's own diagnostics have changed, and the program stays.
      return ts.createEmitAndSemanticDiagnosticsBuilderProgram(undefined, undefined, host, previous, mistakes);
    }
    isWoven ||= hasAspects(options);
    const input = { rootNames, options, host, projectReferences, configFileParsingDiagnostics: mistakes, isWoven };
    const builder = createBuilder(ts, input, previous);
    if (!isWoven) watchFiles(ts, builder.getProgram(), host, [configPathOf(options)]);
    return builder;
  };
  const reportDiagnostic: TS.DiagnosticReporter = (one) => terminal.write(describeDiagnostics(ts, [one], terminal));
  const reportStatus: TS.WatchStatusReporter = ({ messageText }) =>
    printStatus(tsconfig, isWoven, ts.flattenDiagnosticMessageText(messageText, " "), terminal);
  const system = withoutNativeOptions(ts.sys);
  ts.createWatchProgram(ts.createWatchCompilerHost(tsconfig, {}, system, create, reportDiagnostic, reportStatus));
}

function createProgram(ts: Compiler, { isWoven, ...input }: ProgramInput): TS.Program {
  const program = ts.createProgram({ ...input, options: withoutWeaver(input.options) });
  return isWoven ? transformProgram(ts, program, input.host, weaverEntryOf(input.options)?.config) : program;
}

/** Emits only the files that have changed since `previous`, in their text or in their weaving. */
function createBuilder(ts: Compiler, input: ProgramInput, previous: Builder | undefined): Builder {
  const { host, configFileParsingDiagnostics } = input;
  // A builder that was read from a .tsbuildinfo has no program, and only this internal method says so without throwing.
  const oldProgram = (previous as { getProgramOrUndefined?(): TS.Program } | undefined)?.getProgramOrUndefined?.();
  const program = createProgram(ts, { ...input, oldProgram });
  return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, configFileParsingDiagnostics);
}
