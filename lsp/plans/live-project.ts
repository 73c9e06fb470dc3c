// One project as the editor has it: the files on disk, with the text of the open documents laid over them.
import type { Config } from "../../transformer/config/config.js";
import { readSourceText } from "../../transformer/config/json.js";
import { loadConfig, type LoadedConfig } from "../../transformer/config/load.js";
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { memoize } from "../../transformer/memo.js";
import { folderOf } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { realPath } from "../../project/files.js";
import { parseTsconfig, withoutWeaver } from "../../project/tsconfig.js";
import { emptyConfig, type PlannedProject } from "../../project/workspace/planned-project.js";
import { Workspace, type WorkspaceSnapshot } from "../../project/workspace/workspace.js";

/** The absolute paths that make a project. */
export interface ProjectPaths {
  readonly tsconfig: string;
  readonly config: string;
}

/** The text of each open document, by real path. */
export type OpenTexts = ReadonlyMap<string, string>;

interface Disk {
  textOf(fileName: string): string | undefined;
  realPath(fileName: string): string;
}

export class LiveProject {
  readonly #workspace: Workspace;
  #disk: Disk;
  #open: OpenTexts = new Map();
  /** What has been read since the last change, by real path. */
  #read = new Map<string, string | undefined>();
  #lastConfig: Config | undefined;
  #latest: { readonly only: string | undefined; readonly planned: PlannedProject } | undefined;

  constructor(readonly paths: ProjectPaths) {
    const folder = folderOf(paths.tsconfig);
    const { ts } = findCompiler(folder);
    this.#workspace = new Workspace({
      ...{ ts, folder, optionsFor: withoutWeaver },
      projects: (system) => [{ commandLine: parseTsconfig(ts, paths.tsconfig, system), config: paths.config }],
    });
    this.#disk = readingOnce(this.#workspace.snapshot);
  }

  /**
   * The same object until something changes that it was made from. With `only`, a real path, the join points of all
   * other files are left out, which takes a fraction of the time.
   */
  plan(open: OpenTexts, only?: string): PlannedProject {
    this.#catchUp(open);
    if (this.#latest && this.#latest.only === only) return this.#latest.planned;
    this.#latest = undefined;
    const { snapshot } = this.#workspace;
    const planned = snapshot.planFirstWith({
      system: { ...snapshot.system, readFile: (fileName) => this.#textOf(fileName, this.#disk.textOf) },
      config: only === undefined ? this.#loadConfig() : this.#narrowedConfig(only),
    });
    this.#latest = { only, planned };
    return planned;
  }

  #catchUp(open: OpenTexts): void {
    const isEdited = (path: string): boolean =>
      this.#read.has(path) && this.#read.get(path) !== (open.get(path) ?? this.#disk.textOf(path));
    const isDiskChanged = this.#workspace.snapshot.inputs.haveChanged();
    if (isDiskChanged) {
      this.#workspace.startAfresh();
      this.#disk = readingOnce(this.#workspace.snapshot);
    }
    if (isDiskChanged || [...this.#open.keys(), ...open.keys()].some(isEdited)) {
      this.#latest = undefined;
      this.#read = new Map();
    }
    this.#open = open;
  }

  #textOf<Text extends string | undefined>(fileName: string, readSaved: (fileName: string) => Text): Text | string {
    const path = this.#disk.realPath(fileName);
    const text = this.#open.get(path) ?? readSaved(fileName);
    this.#read.set(path, text);
    return text;
  }

  #loadConfig(
    readText = (fileName: string): SourceText => ({
      fileName,
      text: this.#textOf(this.#workspace.snapshot.inputs.add(fileName), () => readSourceText(fileName).text),
    }),
  ): LoadedConfig {
    return loadConfig(this.paths.config, folderOf(this.paths.tsconfig), readText);
  }

  /** While the config cannot be read, an earlier or an empty one stands in, so that there are still names to complete. */
  #narrowedConfig(only: string): LoadedConfig {
    const loaded = this.#loadConfig();
    const config = (this.#lastConfig =
      loaded.config ??
      this.#lastConfig ??
      this.#loadConfig(readSourceText).config ??
      emptyConfig(this.paths.tsconfig).config);
    if (!config) return loaded;
    const selects = (fileName: string): boolean => this.#disk.realPath(fileName) === only && config.selects(fileName);
    return { ...loaded, config: { ...config, selects, isNarrowed: true } };
  }
}

/** So that a keystroke costs no reading. */
function readingOnce({ system }: WorkspaceSnapshot): Disk {
  return { textOf: memoize((fileName) => system.readFile(fileName)), realPath: memoize(realPath) };
}
