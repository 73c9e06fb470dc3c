// Builds one project with the native compiler, once or again and again. Nothing is written until all has gone well.
import type * as TS from "typescript";
import type { Compiler } from "../../../transformer/compiler.js";
import { isError } from "../../../transformer/diagnostics/problem.js";
import { folderOf } from "../../../transformer/paths.js";
import { isLostCompiler, LOST_COMPILER } from "../../../transformer/program/compiler-api/native/api.js";
import { CONFIG_NAME, type Weaver } from "../../../transformer/weaver.js";
import type { NativeCompiler } from "../../../project/compilers/find.js";
import { Failure, toDiagnostic } from "../../../project/diagnostics.js";
import type { Watched } from "../../../project/plans/plans.js";
import { configPathOf, parseTsconfig, weaverEntryOf, withoutWeaver } from "../../../project/tsconfig.js";
import type { PlannedProject } from "../../../project/workspace/project.js";
import type { Tsconfig } from "../../../project/workspace/tsconfigs.js";
import { Workspace } from "../../../project/workspace/workspace.js";
import { describeDiagnostics } from "../output.js";
import { type BuildProject, hasAspects } from "../projects.js";
import type { Terminal } from "../../terminal.js";
import { check } from "./check.js";
import { type Emission, emit, write } from "./emit.js";
import { BuildRecord } from "./record.js";

export interface NativeBuild {
  readonly ts: Compiler;
  readonly native: NativeCompiler;
  readonly terminal: Terminal;
  readonly isWatching: boolean;
}

/** All that a round has to say and to write, but for what `tsc` says. */
interface Draft extends Emission {
  readonly project: PlannedProject;
}

export class NativeProject {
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
    { tsconfig, parsed: { options } }: BuildProject,
  ) {
    const { ts, native, isWatching } = build;
    this.tsconfig = tsconfig;
    this.isWoven = hasAspects(options);
    this.#isIncremental = !!(options.incremental || options.composite);
    this.#record = new BuildRecord(tsconfig);
    this.#workspace = new Workspace({
      ...{ ts, native, folder: folderOf(tsconfig), optionsFor: withoutWeaver, runs: false },
      tsconfigs: (system) => [this.#read(system)],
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
    const draft = this.#tryDraft();
    const { report, errors, isLost } = await checking;
    terminal.write(report);
    if (isLost) throw new Failure(LOST_COMPILER);
    if (!(draft instanceof Error)) return this.#conclude(draft, errors);
    // What has stopped the weaver is most often among those errors.
    if (errors > 0 && !isLostCompiler(draft)) return errors;
    throw new Failure(isLostCompiler(draft) ? LOST_COMPILER : draft.message);
  }

  get #isRecorded(): boolean {
    return this.#isIncremental && !this.build.isWatching;
  }

  #tscArguments(): string[] {
    const needsBuildInfo = this.build.isWatching && !this.#isIncremental;
    const keeping = needsBuildInfo ? ["--incremental", "--tsBuildInfoFile", this.#record.buildInfo] : [];
    return ["--project", this.tsconfig, ...keeping];
  }

  #read(system: TS.System): Tsconfig {
    const commandLine = parseTsconfig(this.build.ts, this.tsconfig, system);
    const { options } = commandLine;
    const entry = weaverEntryOf(options);
    this.isWoven ||= !!entry || system.fileExists(configPathOf(options));
    return { commandLine, config: this.isWoven ? (entry?.config ?? CONFIG_NAME) : undefined };
  }

  #tryDraft(): Draft | Error {
    const written = this.#written;
    this.#written = undefined;
    try {
      const project = this.#workspace.snapshot.planAll()[0] as PlannedProject;
      return { project, ...emit(project, written) };
    } catch (thrown) {
      if (thrown instanceof Failure || isLostCompiler(thrown)) return thrown as Error;
      throw thrown;
    }
  }

  /** As `tsc` does, it writes in spite of type errors. */
  #conclude({ project, outputs, errors: obstacles }: Draft, typeErrors: number): number {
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
    inputs.noteWritten(outputs.map(({ fileName }) => fileName));
    this.#written = weaver;
    if (this.#isRecorded && errors === 0) this.#record.write(inputs, outputs, report);
    return errors;
  }
}
