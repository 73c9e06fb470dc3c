// Every project is planned in every build. `tsc -b` goes by timestamps, which say nothing of the weaving.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../../transformer/compiler.js";
import { announce, describeDiagnostics, printResult } from "../output.js";
import { type BuildProject, hasAspects } from "../projects.js";
import type { Terminal } from "../../terminal.js";
import { type Builder, createBuilder, createProgram } from "./programs.js";

/** Stops at the first project that has errors. Gives the exit code. */
export function buildOnce(ts: Compiler, projects: readonly BuildProject[], terminal: Terminal): number {
  return projects.every((project) => buildProject(ts, project, terminal)) ? 0 : 1;
}

function buildProject(ts: Compiler, project: BuildProject, terminal: Terminal): boolean {
  announce(project, terminal);
  const program = programOf(ts, project.parsed, hasAspects(project.parsed.options));
  const checked = check(program);
  const diagnostics = ts.sortAndDeduplicateDiagnostics([...checked, ...program.emit().diagnostics]);
  terminal.write(describeDiagnostics(ts, diagnostics, terminal));

  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  printResult(project, errors.length, terminal);
  return errors.length === 0;
}

function programOf(ts: Compiler, parsed: TS.ParsedCommandLine, isWoven: boolean): TS.Program | Builder {
  const { options, fileNames: rootNames, projectReferences } = parsed;
  const configFileParsingDiagnostics = ts.getConfigFileParsingDiagnostics(parsed);
  const input = { rootNames, options, projectReferences, configFileParsingDiagnostics, isWoven };
  if (!options.incremental && !options.composite) {
    return createProgram(ts, { ...input, host: ts.createCompilerHost(options) });
  }
  const host = ts.createIncrementalCompilerHost(options);
  const previous = lacksOutput(ts, parsed) ? undefined : ts.readBuilderProgram(options, host);
  return createBuilder(ts, { ...input, host }, previous);
}

/** A .tsbuildinfo outlives a deleted output folder, and would have the build write nothing. */
function lacksOutput(ts: Compiler, parsed: TS.ParsedCommandLine): boolean {
  if (parsed.options.noEmit) return false;
  return parsed.fileNames
    .filter((fileName) => !fileName.endsWith(".json"))
    .flatMap((fileName) => ts.getOutputFileNames(parsed, fileName, false))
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
