// One project as the editor has it: the files on disk, with the text of the open documents laid over them.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { Config } from "../../transformer/config/config.js";
import { readSourceText } from "../../transformer/config/decode.js";
import { loadConfig, type LoadedConfig } from "../../transformer/config/load.js";
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { folderOf } from "../../transformer/paths.js";
import { classicSession } from "../../project/compilers/classic.js";
import { findCompiler } from "../../project/compilers/find.js";
import { realPath } from "../../project/files.js";
import { parseTsconfig, withoutWeaver } from "../../project/tsconfig.js";
import { ParseCache, recordingSystem } from "../../project/workspace/compiler-host.js";
import { Inputs } from "../../project/workspace/inputs.js";
import { emptyConfig, type PlannedProject, planProject } from "../../project/workspace/planned-project.js";

/** The absolute paths that make a project. */
export interface ProjectPaths {
  readonly tsconfig: string;
  readonly config: string;
}

/** The text of each open document, by real path. */
export type OpenTexts = ReadonlyMap<string, string>;

/** The disk at one time. Each file is read once, so that a keystroke costs no reading. */
class Disk {
  readonly inputs = new Inputs();
  readonly system: TS.System;
  readonly textOf = memoize((fileName: string) => this.system.readFile(fileName));
  readonly realPath = memoize(realPath);
  readonly commandLine = lazy(() => parseTsconfig(this.ts, this.tsconfig, this.system));
  /** The latest. What its imports resolve to holds until the disk changes. */
  project: PlannedProject | undefined;

  constructor(
    private readonly ts: Compiler,
    private readonly tsconfig: string,
  ) {
    this.system = recordingSystem(ts, this.inputs);
  }
}

export class LiveProject {
  readonly ts: Compiler;
  readonly #parses: ParseCache;
  #disk: Disk;
  #open: OpenTexts = new Map();
  /** What has been read since the last change, by real path. */
  #read = new Map<string, string | undefined>();
  #lastConfig: Config | undefined;
  #latest: { readonly only: string | undefined; readonly planned: PlannedProject } | undefined;

  constructor(readonly paths: ProjectPaths) {
    this.ts = findCompiler(folderOf(paths.tsconfig)).ts;
    this.#parses = new ParseCache(this.ts);
    this.#disk = new Disk(this.ts, paths.tsconfig);
  }

  /**
   * The same object until something changes that it was made from. With `only`, a real path, the join points of all
   * other files are left out, which takes a fraction of the time.
   */
  plan(open: OpenTexts, only?: string): PlannedProject {
    this.#catchUp(open);
    if (this.#latest && this.#latest.only === only) return this.#latest.planned;
    this.#latest = undefined;
    const { inputs, system, commandLine, project } = this.#disk;
    const planned = planProject(
      {
        ts: this.ts,
        inputs,
        session: classicSession(this.ts),
        parses: this.#parses,
        system: { ...system, readFile: this.#readFile },
        optionsFor: withoutWeaver,
        config: only === undefined ? this.#loadConfig() : this.#narrowedConfig(only),
      },
      { commandLine: commandLine(), config: this.paths.config },
      project && { project, edited: undefined },
    );
    this.#disk.project = planned;
    this.#latest = { only, planned };
    return planned;
  }

  #catchUp(open: OpenTexts): void {
    const isEdited = (path: string): boolean =>
      this.#read.has(path) && this.#read.get(path) !== (open.get(path) ?? this.#disk.textOf(path));
    const isDiskChanged = this.#disk.inputs.haveChanged();
    if (isDiskChanged) this.#disk = new Disk(this.ts, this.paths.tsconfig);
    if (isDiskChanged || [...this.#open.keys(), ...open.keys()].some(isEdited)) {
      this.#latest = undefined;
      this.#read = new Map();
    }
    this.#open = open;
  }

  readonly #readFile = (fileName: string): string | undefined => this.#textOf(fileName, this.#disk.textOf);

  #textOf<Text extends string | undefined>(fileName: string, readSaved: (fileName: string) => Text): Text | string {
    const path = this.#disk.realPath(fileName);
    const text = this.#open.get(path) ?? readSaved(fileName);
    this.#read.set(path, text);
    return text;
  }

  #loadConfig(
    readText = (fileName: string): SourceText => ({
      fileName,
      text: this.#textOf(this.#disk.inputs.add(fileName), () => readSourceText(fileName).text),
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
