// Open projects, with whole programs that are kept from one edit to the next. The commands and the hosts plan here.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { isError, type Problem } from "../../transformer/diagnostics/problem.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { folderOf, foldersFrom, resolvePath } from "../../transformer/paths.js";
import { weaveOnce } from "../../transformer/weaver.js";
import { classicSession } from "../compilers/classic.js";
import type { CompilerSession } from "../compilers/compilation.js";
import type { NativeCompiler } from "../compilers/find.js";
import { NativeSession } from "../compilers/native.js";
import { Failure, formatProblems, type Warn, warnOnce } from "../diagnostics.js";
import { isInPackage, realPath } from "../files.js";
import type { Watched } from "../plans/plan-cache.js";
import { refuseChangedText } from "../plans/woven-files.js";
import { type Project, tsconfigOf } from "../tsconfig.js";
import { BYTE_ORDER_MARK, ParseCache, recordingSystem } from "./compiler-host.js";
import { Inputs } from "./inputs.js";
import { type EarlierPlan, type PlannedProject, type Planning, planProject } from "./planned-project.js";

export interface WorkspaceSettings extends Omit<Planning, "session" | "inputs" | "parses" | "system"> {
  readonly native?: NativeCompiler | undefined;
  readonly folder: string;
  /** Set if no one will ask what has changed. No use of the disk is then recorded. */
  readonly isOneOff?: boolean;
  /** Reads the projects, at least one, through this system alone. */
  readonly projects: (system: TS.System) => Project[];
}

export interface PlannedFile {
  readonly project: PlannedProject;
  readonly file: TS.SourceFile;
}

/** Node finds the compiler and a package's config, out of the inputs' sight. These change when it would find others. */
const SIGNS_OF_INSTALL = ["typescript/package.json", ".package-lock.json", ".modules.yaml", ".yarn-state.yml"];

/** The projects as they were on disk at one time. Each is planned when one of its files is first asked for. */
export class WorkspaceSnapshot {
  readonly inputs = new Inputs();
  /** So far. */
  planned: PlannedProject[] = [];
  readonly system: TS.System;
  #session: CompilerSession | undefined;
  readonly #projects = lazy(() => this.settings.projects(this.system));
  readonly #listedPaths = memoize(({ commandLine }: Project) => new Set(commandLine.fileNames.map(realPath)));
  /** With the files that have been edited since. */
  readonly #latest = new Map<Project, { project: PlannedProject; edited: string[] }>();

  constructor(
    private readonly settings: WorkspaceSettings,
    private readonly parses: ParseCache,
  ) {
    this.system = settings.isOneOff ? settings.ts.sys : recordingSystem(settings.ts, this.inputs);
    for (const folder of foldersFrom(resolvePath(settings.folder)))
      for (const name of SIGNS_OF_INSTALL) this.inputs.add(`${folder}/node_modules/${name}`);
  }

  /** Goes on to the disk as it is now, and gives the files that were edited. Undefined if it takes a new snapshot. */
  catchUp(): readonly string[] | undefined {
    const edited = this.inputs.catchUp();
    if (!edited || this.#session?.isAlive() === false) return undefined;
    if (edited.length > 0) this.planned = [];
    for (const latest of this.#latest.values()) latest.edited.push(...edited);
    return edited;
  }

  close(): void {
    this.#session?.close();
  }

  get isComplete(): boolean {
    return this.planned.length === this.#projects().length;
  }

  planAll(): PlannedProject[] {
    return this.#projects().map((project) => this.#plan(project));
  }

  planFirst(): PlannedProject {
    return this.#plan(this.#projects()[0] as Project);
  }

  /** For an editor, which lays its own texts over the disk, and does not say which of them have changed. */
  planFirstWith(overlay: Pick<Planning, "system" | "config">): PlannedProject {
    const first = this.#projects()[0] as Project;
    const project = this.#latest.get(first)?.project;
    return this.#planAnew(first, project && { project, edited: undefined }, overlay);
  }

  /** The file with this real path, in the project that lists it, or else in the first that imports it. */
  find(path: string): PlannedFile | undefined {
    const owner =
      this.#projects().find((one) => this.#listedPaths(one).has(path)) ??
      this.#projects().find((one) => this.#plan(one).files.has(path));
    const project = owner && this.#plan(owner);
    const file = project?.files.get(path)?.tree();
    return project && file && { project, file };
  }

  /**
   * A project's problems, less the warnings that a pointcut finds nothing where it does find something in another
   * project with the same config, as the tests' tsconfig has.
   */
  problemsOf(planned: PlannedProject): readonly Problem[] {
    const own = unmatchedLines(planned);
    const config = this.#projects().find(({ commandLine }) => commandLine === planned.tsconfig)?.config;
    const sharing = own.size > 0 ? this.#projects().filter((one) => one.config === config) : [];
    const lines = new Set(own.values());
    // A project that warns of something else may only name the same fault at another place.
    const better = sharing
      .map((one) => this.#plan(one))
      .filter(({ errors }) => !errors)
      .map((other) => [...unmatchedLines(other).values()])
      .filter((theirs) => theirs.every((line) => lines.has(line)));
    return planned.problems.filter((problem) => {
      const line = own.get(problem);
      return line === undefined || better.every((theirs) => theirs.includes(line));
    });
  }

  /** Those of `problemsOf`, as text. */
  warningsOf(planned: PlannedProject): string {
    const warnings = this.problemsOf(planned).filter((problem) => !isError(problem));
    return formatProblems(planned.ts, warnings, { pretty: false }).trimEnd();
  }

  get watched(): Watched {
    const isSign = (fileName: string): boolean =>
      SIGNS_OF_INSTALL.some((name) => fileName.endsWith(`/node_modules/${name}`));
    const own = this.inputs.existingFiles.filter((name) => !isInPackage(name) || isSign(name));
    return {
      files: [...new Set([...own, ...this.planned.flatMap(({ configFiles }) => configFiles)])],
      folders: [...new Set(this.planned.flatMap(({ tsconfig }) => sourceFolders(tsconfig)))],
    };
  }

  #plan(project: Project): PlannedProject {
    const earlier = this.#latest.get(project);
    const planned = earlier?.edited.length === 0 ? earlier.project : this.#planAnew(project, earlier);
    if (!this.planned.includes(planned)) this.planned.push(planned);
    return planned;
  }

  #planAnew(project: Project, earlier: EarlierPlan | undefined, overlay?: Partial<Planning>): PlannedProject {
    const { inputs, parses, settings, system } = this;
    const session = (this.#session ??= this.#openSession());
    const planned = planProject({ ...settings, session, inputs, parses, system, ...overlay }, project, earlier);
    this.#latest.set(project, { project: planned, edited: [] });
    return planned;
  }

  #openSession(): CompilerSession {
    const { ts, native, isOneOff } = this.settings;
    // A classic compiler reads through the host that it is given.
    return native ? new NativeSession(ts, native.modules(), isOneOff ? undefined : this.inputs) : classicSession(ts);
  }
}

/** The warnings that a pointcut in the config selects nothing, each with its file and line. */
function unmatchedLines({ problems, configFiles }: PlannedProject): Map<Problem, string> {
  const lines = new Map<Problem, string>();
  for (const problem of problems) {
    const { kind, place } = problem;
    if (isError(problem) || !place || !configFiles.includes(place.source.fileName)) continue;
    if (kind === "unmatched" || kind === "unknownType" || kind === "deadDesignator")
      lines.set(problem, `${place.source.fileName} ${place.source.text.lastIndexOf("\n", place.start)}`);
  }
  return lines;
}

/** The tsconfig's own folder holds the host's output too, and to watch that would start one build after another. */
function sourceFolders({ fileNames, options }: TS.ParsedCommandLine): string[] {
  const below = `${folderOf(tsconfigOf(options))}/`;
  return [...new Set(fileNames.map(folderOf))].filter((folder) => folder.startsWith(below));
}

export class Workspace {
  readonly ts: Compiler;
  readonly #parses: ParseCache;
  readonly #givenWarnings = new Map<string, string>();
  #snapshot: WorkspaceSnapshot;

  constructor(private readonly settings: WorkspaceSettings) {
    this.ts = settings.ts;
    this.#parses = new ParseCache(settings.ts);
    this.#snapshot = new WorkspaceSnapshot(settings, this.#parses);
  }

  get snapshot(): WorkspaceSnapshot {
    return this.#snapshot;
  }

  /** Catches up with the disk, and tells whether anything had changed. */
  refresh(): boolean {
    const edited = this.#snapshot.catchUp();
    if (!edited) this.startAfresh();
    return edited?.length !== 0;
  }

  /** Ends the native compiler's process. Nothing may be asked after that. */
  close(): void {
    this.#snapshot.close();
  }

  /** Forgets all but the syntax trees. */
  startAfresh(): void {
    this.#snapshot.close();
    this.#snapshot = new WorkspaceSnapshot(this.settings, this.#parses);
  }

  /** Undefined for a file that is left alone. Throws the errors of the file's project. */
  #planOf(fileName: string, warn: Warn): PlannedFile | undefined {
    const found = this.#find(fileName);
    if (!found) return undefined;
    warnOnce(this.#givenWarnings, tsconfigOf(found.project.program.options), found.project.warnings, warn);
    if (found.project.errors) throw new Failure(found.project.errors);
    return found.project.weaver.planOf(found.file.fileName) && found;
  }

  /** For a host that parses and emits by itself. `ownerOf` gives the workspace that plans a file, if any does. */
  transformer(
    warn: Warn,
    ownerOf: (fileName: string) => Workspace | undefined = () => this,
  ): TS.TransformerFactory<TS.SourceFile> {
    return weaveOnce(this.ts, (file) => {
      const owner = ownerOf(file.fileName);
      const planned = owner && owner.#planOfText(file, warn);
      return planned?.project.weaver.planOf(planned.file.fileName);
    });
  }

  #find(fileName: string): PlannedFile | undefined {
    const path = realPath(fileName);
    const found = this.#snapshot.find(path);
    // The file may have been saved a moment ago.
    return found && this.#snapshot.inputs.isChanged(found.file.fileName) && this.refresh()
      ? this.#snapshot.find(path)
      : found;
  }

  /** A plan names nodes by their range, so it fits only the text that it was made for. */
  #planOfText(file: TS.SourceFile, warn: Warn): PlannedFile | undefined {
    const planned = this.#planOf(file.fileName, warn);
    if (planned) checkCompiler(this.ts, file);
    if (!planned || planned.file.text === file.text) return planned;

    this.#parses.keepsByteOrderMarks = file.text.startsWith(BYTE_ORDER_MARK);
    this.startAfresh();
    const replanned = this.#planOf(file.fileName, warn);
    return !replanned || replanned.file.text === file.text ? replanned : refuseChangedText(file.fileName);
  }
}

/** Node kinds differ between versions, so a tree of another version would be misread. */
export function checkCompiler(ts: Compiler, file: TS.Node): void {
  if (ts.isSourceFile(file)) return;
  throw new Failure(
    `aspect-weaver: this build uses a different TypeScript from the ${ts.version} that the weaver found. ` +
      "Install the version that the build uses, from 4.9 to 6, as the project's 'typescript'.",
  );
}
