import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import { folderOf, foldersFrom, resolvePath } from "../../paths.js";
import type { Watched } from "../plans/plans.js";
import { Inputs, isInstalled, realPath } from "./inputs.js";
import { type NotingSystem, notingSystem } from "./noting-system.js";
import type { ParseCache } from "./parse-cache.js";
import { type PlannedProject, type Planning, planProject } from "./project.js";
import { readTsconfigs, type Tsconfig } from "./tsconfigs.js";

export interface WorkspaceSettings extends Pick<Planning, "ts" | "optionsFor" | "runs" | "nodeEnv" | "straysIn"> {
  readonly folder: string;
  /** Relative to `folder`. By default the nearest tsconfig.json. */
  readonly tsconfig: string | undefined;
  /** Relative to the tsconfig. */
  readonly config: unknown;
  /** Files to leave out although a tsconfig lists them. */
  readonly skips?: ((fileName: string) => boolean) | undefined;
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
  readonly planned: PlannedProject[] = [];
  readonly #system: NotingSystem;
  readonly #members = lazy(() => this.#readTsconfigs().map((tsconfig) => this.#member(tsconfig)));
  readonly #folders: string[] = [];

  constructor(
    private readonly settings: WorkspaceSettings,
    private readonly parses: ParseCache,
  ) {
    this.#system = notingSystem(settings.ts, this.inputs);
    for (const folder of foldersFrom(resolvePath(settings.folder)))
      for (const name of SIGNS_OF_INSTALL) this.inputs.add(`${folder}/node_modules/${name}`);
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
    const file = owner?.plan().files.get(path);
    return owner && file && { project: owner.plan(), file };
  }

  get watched(): Watched {
    const isSign = (fileName: string): boolean =>
      SIGNS_OF_INSTALL.some((name) => fileName.endsWith(`/node_modules/${name}`));
    const own = this.inputs.existingFiles.filter((name) => !isInstalled(name) || isSign(name));
    return {
      files: [...new Set([...own, ...this.planned.flatMap(({ configFiles }) => configFiles)])],
      folders: [...new Set(this.#folders)],
    };
  }

  #readTsconfigs(): Tsconfig[] {
    const { ts, folder, tsconfig, config } = this.settings;
    const system = this.#system;
    const name = tsconfig ?? ts.findConfigFile(resolvePath(folder), system.fileExists) ?? "tsconfig.json";
    return readTsconfigs(ts, system, resolvePath(folder, name), config);
  }

  #member(given: Tsconfig): Member {
    const fileNames = given.commandLine.fileNames.filter((fileName) => !this.settings.skips?.(fileName));
    const tsconfig = { ...given, commandLine: { ...given.commandLine, fileNames } };
    const plan = lazy(() => {
      const files = { inputs: this.inputs, system: this.#system, parses: this.parses };
      const project = planProject({ ...this.settings, ...files, config: undefined }, tsconfig);
      this.planned.push(project);
      this.#folders.push(...sourceFolders(tsconfig.commandLine));
      return project;
    });
    return { listedFiles: new Set(fileNames.map(realPath)), plan };
  }
}

/** The tsconfig's own folder holds the host's output too, and to watch that would start one build after another. */
function sourceFolders({ fileNames, options }: TS.ParsedCommandLine): string[] {
  const below = `${folderOf(String(options.configFilePath))}/`;
  return [...new Set(fileNames.map(folderOf))].filter((folder) => folder.startsWith(below));
}
