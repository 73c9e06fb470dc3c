// `aspect-weaver build` on TypeScript 7.1 and later.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { isError } from "../../transformer/diagnostics/problem.js";
import { folderOf } from "../../transformer/paths.js";
import { isLostCompiler, LOST_COMPILER } from "../../transformer/program/compiler-api/native/api.js";
import type { Weaver } from "../../transformer/weaver.js";
import type { NativeCompiler } from "../../project/compilers/find.js";
import { Failure, messageOf, toDiagnostic } from "../../project/diagnostics.js";
import type { Watched } from "../../project/plans/plans.js";
import {
  configPathOf,
  hasAspects,
  ownConfigOf,
  parseTsconfig,
  type Project,
  type Tsconfig,
  withoutWeaver,
} from "../../project/tsconfig.js";
import { watchInputs } from "../../project/watch.js";
import type { PlannedProject } from "../../project/workspace/planned-project.js";
import { Workspace } from "../../project/workspace/workspace.js";
import { count, styled, type Terminal } from "../terminal.js";
import { check } from "./native-check.js";
import { BuildRecord, type Emission, emit, write } from "./native-output.js";
import { announce, describeDiagnostics, printResult, printStatus } from "./output.js";

interface NativeBuild {
  readonly ts: Compiler;
  readonly native: NativeCompiler;
  readonly terminal: Terminal;
  readonly isWatching: boolean;
}

/** Stops at the first project that has errors. Gives the exit code. */
export async function buildNatively(build: NativeBuild, projects: readonly Tsconfig[]): Promise<number> {
  for (const given of projects) {
    const project = new NativeProject(build, given);
    announce(given, build.terminal);
    const errors = await project.round().finally(() => project.close());
    printResult(given, errors, build.terminal);
    if (errors > 0) return 1;
  }
  return 0;
}

/** Each round goes through the projects in order, so that each sees the new declarations of those before it. */
export function watchNatively(build: NativeBuild, given: readonly Tsconfig[]): void {
  const projects = given.map((project) => new NativeProject(build, project));
  let isFirst = true;
  watchInputs(async () => {
    for (const project of projects) if (isFirst || project.refresh()) await watchRound(build, project, isFirst);
    isFirst = false;
    const watched = projects.map((project) => project.watched);
    return { files: watched.flatMap(({ files }) => files), folders: watched.flatMap(({ folders }) => folders) };
  });
}

async function watchRound({ terminal }: NativeBuild, project: NativeProject, isFirst: boolean): Promise<void> {
  const say = (message: string): void => printStatus(project.tsconfig, project.isWoven, message, terminal);
  say(isFirst ? "Starting compilation in watch mode..." : "File change detected. Starting incremental compilation...");
  const errors = await project.round().catch((thrown: unknown) => {
    const message = messageOf(thrown);
    if (message === undefined) throw thrown;
    terminal.print([[styled("red", "error"), `: ${message}`]]);
    return 1;
  });
  say(`Found ${count(errors, "error")}. Watching for file changes.`);
}

/** Builds one project, once or again and again. Nothing is written until all has gone well. */
class NativeProject {
  readonly tsconfig: string;
  /** Once woven, always woven: a config that goes missing is an error, and no reason to write unwoven code. */
  isWoven: boolean;
  readonly #isIncremental: boolean;
  readonly #workspace: Workspace;
  readonly #record: BuildRecord;
  /** The plan by which the output on disk was woven, if it is whole. */
  #written: Weaver | undefined;

  constructor(
    private readonly build: NativeBuild,
    { fileName: tsconfig, commandLine: { options } }: Tsconfig,
  ) {
    const { ts, native, isWatching } = build;
    this.tsconfig = tsconfig;
    this.isWoven = hasAspects(options);
    this.#isIncremental = !!(options.incremental || options.composite);
    this.#record = new BuildRecord(tsconfig);
    this.#workspace = new Workspace({
      ...{ ts, native, folder: folderOf(tsconfig), optionsFor: withoutWeaver, runs: false },
      projects: (system) => [this.#read(system)],
      isOneOff: !isWatching && !this.#isIncremental,
    });
  }

  get watched(): Watched {
    const { watched, inputs } = this.#workspace.snapshot;
    return { files: [this.tsconfig, ...watched.files], folders: Object.keys(inputs.answers.entries) };
  }

  /** Tells whether anything has changed since the last round. */
  refresh(): boolean {
    return this.#workspace.refresh();
  }

  close(): void {
    this.#workspace.close();
  }

  /** Prints the diagnostics, and gives the number of errors. */
  async round(): Promise<number> {
    const { native, terminal } = this.build;
    const recorded = this.#isRecorded ? this.#record.read() : undefined;
    if (recorded) {
      terminal.write(recorded.warnings);
      return 0;
    }
    const checking = check(native.tsc, this.#tscArguments(), terminal);
    const emission = this.#tryToEmit();
    const { report, errors, isLost } = await checking;
    terminal.write(report);
    if (isLost) throw new Failure(LOST_COMPILER);
    if (!(emission instanceof Error)) return this.#conclude(emission, errors);
    // What has stopped the weaver is most often among those errors.
    if (errors > 0 && !isLostCompiler(emission)) return errors;
    throw new Failure(isLostCompiler(emission) ? LOST_COMPILER : emission.message);
  }

  get #isRecorded(): boolean {
    return this.#isIncremental && !this.build.isWatching;
  }

  #tscArguments(): string[] {
    const needsBuildInfo = this.build.isWatching && !this.#isIncremental;
    const keeping = needsBuildInfo ? ["--incremental", "--tsBuildInfoFile", this.#record.buildInfo] : [];
    return ["--project", this.tsconfig, ...keeping];
  }

  #read(system: TS.System): Project {
    const commandLine = parseTsconfig(this.build.ts, this.tsconfig, system);
    const own = ownConfigOf(commandLine.options, system.fileExists);
    this.isWoven ||= own !== undefined;
    return { commandLine, config: this.isWoven ? (own ?? configPathOf(commandLine.options)) : undefined };
  }

  #tryToEmit(): Emission | Error {
    const written = this.#written;
    this.#written = undefined;
    try {
      return emit(this.#workspace.snapshot.planAll()[0] as PlannedProject, written);
    } catch (thrown) {
      if (thrown instanceof Failure || isLostCompiler(thrown)) return thrown as Error;
      throw thrown;
    }
  }

  /** As `tsc` does, it writes in spite of type errors. */
  #conclude({ project, outputs, errors: obstacles }: Emission, typeErrors: number): number {
    const { ts, terminal } = this.build;
    const { problems, program, weaver } = project;
    const shown = typeErrors > 0 ? [] : obstacles;
    const diagnostics = [...shown, ...problems.map((problem) => toDiagnostic(ts, problem))];
    const report = describeDiagnostics(ts, diagnostics, terminal);
    terminal.write(report);

    const errors = typeErrors + shown.length + problems.filter(isError).length;
    if (!outputs || (errors > 0 && program.options.noEmitOnError)) return errors;
    const { inputs } = this.#workspace.snapshot;
    write(outputs);
    inputs.recordWritten(outputs.map(({ fileName }) => fileName));
    this.#written = weaver;
    if (this.#isRecorded && errors === 0) this.#record.write(inputs, outputs, report);
    return errors;
  }
}
