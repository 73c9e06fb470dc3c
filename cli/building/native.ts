// `aspect-weaver build` on TypeScript 7.1 and later.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { stripVTControlCharacters } from "node:util";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { printable } from "../../transformer/diagnostics/printable.js";
import { isError } from "../../transformer/diagnostics/problem.js";
import { folderOf } from "../../transformer/paths.js";
import { isLostCompiler, LOST_COMPILER } from "../../transformer/program/compiler-api/native/api.js";
import { isCompiled, type ProgramFile } from "../../transformer/program/compiler-api/program.js";
import type { Weaver } from "../../transformer/weaver.js";
import type { Emitted } from "../../project/compilers/compilation.js";
import type { NativeCompiler } from "../../project/compilers/find.js";
import { NativeCompilation } from "../../project/compilers/native.js";
import { Failure, messageOf, toDiagnostic } from "../../project/diagnostics.js";
import { orElse } from "../../project/files.js";
import { CacheFile } from "../../project/plans/cache-file.js";
import type { Watched } from "../../project/plans/plan-cache.js";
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
import { type Answers, Inputs } from "../../project/workspace/inputs.js";
import type { PlannedProject } from "../../project/workspace/planned-project.js";
import { Workspace } from "../../project/workspace/workspace.js";
import { count, styled, type Terminal } from "../terminal.js";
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
      return emit(this.#workspace.snapshot.planFirst(), written);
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

interface TypeCheck {
  /** What it has printed. */
  readonly report: string;
  readonly errors: number;
  /** Set if it has crashed or was killed. */
  readonly isLost: boolean;
}

const ERROR = /^(?:\S.*?(?::| -) )?error TS\d+: /gm;
const SUMMARY = /^\n*Found \d+ errors? [^]*/m;
// eslint-disable-next-line no-control-regex
const COLOUR = /(\x1b\[\d*m)/;

/** The errors of a build are those of the project's own `tsc`. It runs beside the weaver, and writes no output. */
function check(tsc: string, args: readonly string[], terminal: Terminal): Promise<TypeCheck> {
  const child = spawn(process.execPath, [tsc, ...args, "--noEmit", "--pretty", String(terminal.hasColour)], {
    cwd: terminal.resolve("."),
    stdio: ["ignore", "pipe", "ignore"],
    windowsHide: true,
  });
  // The build waits for the weaver, which has one thread. This is to fill the cores that it leaves.
  orElse(() => child.pid && os.setPriority(child.pid, os.constants.priority.PRIORITY_BELOW_NORMAL), undefined);
  let printed = "";
  child.stdout.setEncoding("utf8").on("data", (text: string) => (printed += text));
  return new Promise((resolve) => {
    const conclude = (status: number | null): void => {
      const errors = stripVTControlCharacters(printed).match(ERROR)?.length ?? 0;
      const report = asText(printed.replace(SUMMARY, ""), terminal.hasColour);
      resolve({ report, errors, isLost: status === null || (status !== 0 && errors === 0) });
    };
    child.on("close", conclude).on("error", () => conclude(null));
  });
}

/** The compiler prints names and lines of source as they are, control characters and all. */
function asText(printed: string, hasColour: boolean): string {
  const parts = hasColour ? printed.split(COLOUR) : [printed];
  return parts.map((part, index) => (index % 2 === 0 ? printable(part.replaceAll("\r\n", "\n")) : part)).join("");
}

/** All that a round has to say and to write, but for what `tsc` says. */
interface Emission {
  readonly project: PlannedProject;
  /** Undefined if nothing may be written. */
  readonly outputs: readonly Emitted[] | undefined;
  /** What `tsc --noEmit` does not find: an output that would overwrite a source, or a mistake in an unlisted aspect. */
  readonly errors: readonly TS.Diagnostic[];
}

/** Into memory, until all of it is there. `written` has woven the output that is on disk. */
function emit(project: PlannedProject, written: Weaver | undefined): Emission {
  const { compilation, listed, program, weaver } = project;
  // Only a tsconfig that `tsc` refuses is left to the classic compiler.
  if (!(compilation instanceof NativeCompilation)) return { project, outputs: undefined, errors: [] };
  const all = [...project.files.values()];
  const unlisted = all.map(({ fileName }) => fileName).filter((fileName) => !listed.program.file(fileName));
  const errors = compilation.errorsOfOptionsAnd(unlisted);
  if (project.errors || errors.length > 0) return { project, outputs: undefined, errors };

  const { noEmit, emitDeclarationOnly, declaration, composite } = program.options;
  const stale = noEmit ? [] : all.filter(({ fileName }) => isStale(fileName, project, written));
  const treesOf = (files: readonly ProgramFile[]): TS.SourceFile[] => files.map((file) => file.tree());
  const outputs = [
    ...(emitDeclarationOnly ? [] : compilation.javaScriptOf(treesOf(stale), weaver.planOf)),
    ...(declaration || composite ? compilation.declarationFilesOf(treesOf(stale.filter(isCompiled))) : []),
  ];
  return { project, outputs, errors };
}

function isStale(fileName: string, { localEdits, weaver }: PlannedProject, written: Weaver | undefined): boolean {
  if (!localEdits || !written) return true;
  return localEdits.includes(fileName) || weaver.fingerprint(fileName) !== written.fingerprint(fileName);
}

/** A file that is as it should be keeps its time, so that no watcher starts over for it. */
function write(outputs: readonly Emitted[]): void {
  const stale = outputs.filter(({ fileName, text }) => !holds(fileName, text));
  for (const folder of new Set(stale.map(({ fileName }) => folderOf(fileName))))
    fs.mkdirSync(folder, { recursive: true });
  for (const { fileName, text } of stale) fs.writeFileSync(fileName, text);
}

function holds(fileName: string, text: string): boolean {
  return fs.existsSync(fileName) && orElse(() => fs.readFileSync(fileName, "utf8"), undefined) === text;
}

interface Built {
  readonly inputs: Answers;
  readonly outputs: Answers;
  readonly warnings: string;
}

/** What an incremental project was last built from, and into. While neither has changed, there is nothing to do. */
class BuildRecord {
  readonly #file: CacheFile<Built>;

  constructor(tsconfig: string) {
    this.#file = new CacheFile(tsconfig, "build");
  }

  /** Where `tsc` can keep what it has checked, for a project that names no place. */
  get buildInfo(): string {
    return this.#file.path.replace(/\.json$/, ".tsbuildinfo");
  }

  /** Undefined unless the last build still holds. */
  read(): Pick<Built, "warnings"> | undefined {
    const built = this.#file.read();
    return built && [built.inputs, built.outputs].every((some) => !new Inputs(some).haveChanged()) ? built : undefined;
  }

  write(inputs: Inputs, written: readonly Emitted[], warnings: string): void {
    const outputs = new Inputs();
    for (const { fileName } of written) outputs.add(fileName);
    this.#file.write({ inputs: inputs.answers, outputs: outputs.answers, warnings });
  }
}
