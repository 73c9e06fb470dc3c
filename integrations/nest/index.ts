// The entry `aspect-weaver/nest`, a plugin for the Nest CLI. Nest calls it when its builder has already chosen the
// files to emit, so stale files can only be had emitted in a further round.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { isError, type Problem, warning } from "../../transformer/diagnostics/problem.js";
import { classicProgram } from "../../transformer/program/compiler-api/classic.js";
import { createWeaver, loadConfigOf, type Weaver } from "../../transformer/weaver.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure, formatProblems, toDiagnostic } from "../../project/diagnostics.js";
import { tsconfigOf } from "../../project/tsconfig.js";
import { checkCompiler } from "../../project/workspace/workspace.js";
import { emittedFiles, markForNextRound, versionOf } from "../tsc/freshness.js";
import { isPartial, transformerForPartial } from "../tsc/partial-programs.js";
import { withholdOutput } from "../tsc/program-transformer.js";

interface Options {
  /** The path of the config, relative to the tsconfig. */
  readonly config?: string;
}

let rounds: WatchRounds | undefined;

export function before(options: Options, program: TS.Program): TS.TransformerFactory<TS.SourceFile> {
  const { ts } = findCompiler(process.cwd());
  if (isPartial(program)) return transformerForPartial(ts, program, options.config);
  for (const file of program.getSourceFiles().slice(0, 1)) checkCompiler(ts, file);

  const seen = classicProgram(ts, program, { usesOwnChecker: true });
  const config = loadConfigOf(seen, options.config);
  const weaver = createWeaver({ program: seen, config });
  const format = (problems: readonly Problem[]): string => formatProblems(ts, problems, program.getCompilerOptions());
  ts.sys.write(format(weaver.problems.filter((problem) => !isError(problem))));
  const errors = weaver.problems.filter(isError);

  if (process.argv.some((argument) => /^(?:-w|--watch)$/.test(argument))) {
    (rounds ??= new WatchRounds(ts)).follow(program, weaver, config.fileNames);
    const diagnostics = errors.map((problem) => toDiagnostic(ts, problem));
    withholdOutput(
      program,
      () => weaver.hasErrors,
      () => diagnostics,
    );
  } else if (weaver.hasErrors) {
    throw new Failure(format(errors));
  } else if (resumesEarlierBuild(ts, program)) {
    ts.sys.write(format([INCREMENTAL_WARNING]));
  }
  return weaver.transformer;
}

const INCREMENTAL_WARNING = warning(
  "staleOutput",
  undefined,
  "An incremental Nest build does not weave a file again when only the config, an aspect or a type in another file " +
    'changes. Set "incremental": false in the tsconfig.',
);

function resumesEarlierBuild(ts: Compiler, program: TS.Program): boolean {
  const buildInfo = ts.getTsBuildInfoEmitOutputFilePath(program.getCompilerOptions());
  return buildInfo !== undefined && fs.existsSync(buildInfo);
}

/** Keeps `--watch` fresh. */
class WatchRounds {
  /** By file name, as of the last round. */
  #emitted: Map<string, { readonly version: string | undefined; readonly fingerprint: string }> | undefined;
  #watchers: TS.FileWatcher[] = [];

  constructor(private readonly ts: Compiler) {}

  follow(program: TS.Program, weaver: Weaver, configFiles: readonly string[]): void {
    const files = emittedFiles(program);
    const stale = files.filter((file) => this.#isPassedOver(program, file, weaver));
    this.#emitted = new Map(
      files.map((file) => [
        file.fileName,
        { version: versionOf(file), fingerprint: weaver.fingerprint(file.fileName) },
      ]),
    );
    if (weaver.hasErrors) markForNextRound(files);
    if (stale.length > 0) startRound(program, stale);

    for (const watcher of this.#watchers) watcher.close();
    this.#watchers = configFiles.flatMap(
      (name) => this.ts.sys.watchFile?.(name, () => startRound(program, files)) ?? [],
    );
  }

  #isPassedOver(program: TS.Program, file: TS.SourceFile, weaver: Weaver): boolean {
    if (!this.#emitted) return resumesEarlierBuild(this.ts, program);
    const last = this.#emitted.get(file.fileName);
    return !!last && last.version === versionOf(file) && last.fingerprint !== weaver.fingerprint(file.fileName);
  }
}

/** The watcher looks at its files again when the time of the tsconfig changes. */
function startRound(program: TS.Program, files: readonly TS.SourceFile[]): void {
  markForNextRound(files);
  const now = new Date();
  fs.utimesSync(tsconfigOf(program.getCompilerOptions()), now, now);
}
