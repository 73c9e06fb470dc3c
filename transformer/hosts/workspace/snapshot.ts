import type * as TS from "typescript";
import { lazy } from "../../memo.js";
import { folderOf, resolvePath } from "../../paths.js";
import { Inputs, realPath } from "./inputs.js";
import type { ParseCache } from "./parse-cache.js";
import { type PlannedProject, type Planning, planProject } from "./project.js";
import { readTsconfigs, type Tsconfig } from "./tsconfigs.js";

export interface WorkspaceSettings extends Pick<Planning, "ts" | "module" | "preservesJsx"> {
  readonly folder: string;
  /** Relative to `folder`. By default the nearest tsconfig.json. */
  readonly tsconfig: string | undefined;
  /** Relative to the tsconfig. */
  readonly config: unknown;
}

export interface PlannedFile {
  readonly project: PlannedProject;
  readonly file: TS.SourceFile;
}

export interface Watched {
  /** Packages aside. A config is among them even while it is missing. */
  readonly files: readonly string[];
  /** Where a new file would join a project. Nothing imports a new `@Aspect` class, so no bundler would notice it. */
  readonly folders: readonly string[];
}

interface Member {
  /** By real path. */
  readonly listedFiles: ReadonlySet<string>;
  readonly plan: () => PlannedProject;
}

/** The projects as they were on disk at one time. Each is planned when one of its files is first asked for. */
export class Snapshot {
  readonly inputs: Inputs;
  readonly #members = lazy(() => this.#readTsconfigs().map((tsconfig) => this.#member(tsconfig)));
  readonly #configFiles: string[] = [];
  readonly #folders: string[] = [];
  #watched: Watched | undefined;

  constructor(
    private readonly settings: WorkspaceSettings,
    private readonly parses: ParseCache,
  ) {
    this.inputs = new Inputs(settings.ts);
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
    const isOwn = (fileName: string): boolean => !fileName.includes("/node_modules/");
    return (this.#watched ??= {
      files: [...new Set([...this.inputs.existingFiles.filter(isOwn), ...this.#configFiles])],
      folders: [...new Set(this.#folders)],
    });
  }

  #readTsconfigs(): Tsconfig[] {
    const { ts, folder, tsconfig, config } = this.settings;
    const { system } = this.inputs;
    const name = tsconfig ?? ts.findConfigFile(resolvePath(folder), system.fileExists) ?? "tsconfig.json";
    return readTsconfigs(ts, system, resolvePath(folder, name), config);
  }

  #member(tsconfig: Tsconfig): Member {
    const plan = lazy(() => {
      const project = planProject({ ...this.settings, inputs: this.inputs, parses: this.parses }, tsconfig);
      this.#configFiles.push(...project.configFiles);
      this.#folders.push(...sourceFolders(tsconfig.commandLine));
      this.#watched = undefined;
      return project;
    });
    return { listedFiles: new Set(tsconfig.commandLine.fileNames.map(realPath)), plan };
  }
}

/** The tsconfig's own folder holds the host's output too, and to watch that would start one build after another. */
function sourceFolders({ fileNames, options }: TS.ParsedCommandLine): string[] {
  const below = `${folderOf(String(options.configFilePath))}/`;
  return [...new Set(fileNames.map(folderOf))].filter((folder) => folder.startsWith(below));
}
