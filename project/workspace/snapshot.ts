import type * as TS from "typescript";
import { lazy } from "../../transformer/memo.js";
import { folderOf, foldersFrom, resolvePath } from "../../transformer/paths.js";
import type { Session } from "../compilers/compilation.js";
import type { NativeCompiler } from "../compilers/find.js";
import { openSession } from "../compilers/index.js";
import { isInPackage, realPath } from "../files.js";
import type { Watched } from "../plans/plans.js";
import { Inputs } from "./inputs.js";
import type { ParseCache } from "./parse-cache.js";
import { type PlannedProject, type Planning, planProject } from "./project.js";
import { type NotingSystem, notingSystem } from "./recording-system.js";
import type { Tsconfig } from "./tsconfigs.js";

export interface WorkspaceSettings extends Pick<Planning, "ts" | "optionsFor" | "runs" | "nodeEnv" | "straysIn"> {
  readonly native?: NativeCompiler | undefined;
  readonly folder: string;
  /** Set if no one will ask what has changed. A native compiler then need not report each use of the disk. */
  readonly isOneOff?: boolean;
  /** Reads the projects, through this system alone. */
  readonly tsconfigs: (system: TS.System) => Tsconfig[];
}

export interface PlannedFile {
  readonly project: PlannedProject;
  readonly file: TS.SourceFile;
}

/** Node finds the compiler and a package's config, out of the inputs' sight. These change when it would find others. */
const SIGNS_OF_INSTALL = ["typescript/package.json", ".package-lock.json", ".modules.yaml", ".yarn-state.yml"];

interface Member {
  /** By real path. */
  readonly listedFiles: ReadonlySet<string>;
  readonly plan: () => PlannedProject;
}

/** The projects as they were on disk at one time. Each is planned when one of its files is first asked for. */
export class Snapshot {
  readonly inputs = new Inputs();
  /** So far. */
  planned: PlannedProject[] = [];
  readonly #system: NotingSystem;
  #session: Session | undefined;
  readonly #members = lazy(() => this.settings.tsconfigs(this.#system).map((tsconfig) => this.#member(tsconfig)));
  /** With the files that have been edited since. */
  readonly #latest = new Map<Tsconfig, { project: PlannedProject; edited: string[] }>();

  constructor(
    private readonly settings: WorkspaceSettings,
    private readonly parses: ParseCache,
  ) {
    this.#system = notingSystem(settings.ts, this.inputs);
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
    return this.planned.length === this.#members().length;
  }

  planAll(): PlannedProject[] {
    return this.#members().map(({ plan }) => plan());
  }

  planFirst(): void {
    this.#members()[0]?.plan();
  }

  /** The file with this real path, in the project that lists it, or else in the first that imports it. */
  find(path: string): PlannedFile | undefined {
    const members = this.#members();
    const owner =
      members.find(({ listedFiles }) => listedFiles.has(path)) ?? members.find(({ plan }) => plan().files.has(path));
    const file = owner?.plan().files.get(path)?.tree();
    return owner && file && { project: owner.plan(), file };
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

  #member(tsconfig: Tsconfig): Member {
    return { listedFiles: new Set(tsconfig.commandLine.fileNames.map(realPath)), plan: () => this.#plan(tsconfig) };
  }

  #plan(tsconfig: Tsconfig): PlannedProject {
    const { inputs, parses, settings } = this;
    const earlier = this.#latest.get(tsconfig);
    const session = (this.#session ??= openSession(settings, settings.isOneOff ? undefined : inputs));
    const project =
      earlier?.edited.length === 0
        ? earlier.project
        : planProject({ ...settings, session, inputs, parses, system: this.#system }, tsconfig, earlier);
    this.#latest.set(tsconfig, { project, edited: [] });
    if (!this.planned.includes(project)) this.planned.push(project);
    return project;
  }
}

/** The tsconfig's own folder holds the host's output too, and to watch that would start one build after another. */
function sourceFolders({ fileNames, options }: TS.ParsedCommandLine): string[] {
  const below = `${folderOf(String(options.configFilePath))}/`;
  return [...new Set(fileNames.map(folderOf))].filter((folder) => folder.startsWith(below));
}
