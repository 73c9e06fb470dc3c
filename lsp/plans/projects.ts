// Finds the projects that a document belongs to.
import fs from "node:fs";
import path from "node:path";
import { loadConfig } from "../../transformer/config/load.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { folderOf, foldersFrom, resolvePath } from "../../transformer/paths.js";
import { CONFIG_NAME } from "../../transformer/weaver.js";
import { findCompiler } from "../../project/compilers/find.js";
import { isInPackage, orElse, realPath } from "../../project/files.js";
import { configPathOf, hasConfig, mainProjects, tsconfigOf } from "../../project/tsconfig.js";
import { Inputs } from "../../project/workspace/inputs.js";
import type { ProjectPaths } from "./live-project.js";

const TSCONFIG = /^[jt]sconfig.*\.json$/;
const NO_CONFIG = /^(?:[jt]sconfig.*|package|package-lock)\.json$/;

interface Found extends ProjectPaths {
  /** The real paths of the files that its tsconfig lists. */
  readonly listed: () => ReadonlySet<string>;
}

/** It remembers what it has read, so make a new one when it is stale. */
export class ProjectFinder {
  readonly #inputs = new Inputs();
  readonly #byFolder = new Map<string, Found[]>();
  readonly #inWorkspace = lazy(() => this.folders.flatMap(foldersWithTsconfigs));

  constructor(readonly folders: readonly string[]) {}

  /** Whether a tsconfig or a config has come, gone or changed. */
  isStale(): boolean {
    return this.#inputs.haveChanged();
  }

  /** One project at most: the nearest that lists the source file, else the nearest of all, which may import it. */
  readonly compiling = memoize((fileName: string): ProjectPaths[] => {
    const [folders, real] = [isInPackage(fileName) ? [] : foldersFrom(folderOf(fileName)), realPath(fileName)];
    const listing = (found: Found[]): Found | undefined => found.find(({ listed }) => listed().has(real));
    for (const folder of folders) {
      // The file may be newer than what is remembered.
      const found = listing(this.#byFolder.get(folder) ?? []) ?? listing(this.#read(folder));
      if (found) return [found];
    }
    return folders.flatMap((folder) => this.#byFolder.get(folder) ?? []).slice(0, 1);
  });

  /** All that use the file as their config, also through `extends`. */
  readonly configuredBy = memoize((fileName: string): ProjectPaths[] => {
    if (isInPackage(fileName) || NO_CONFIG.test(path.basename(fileName))) return [];
    const usesIt = ({ tsconfig, config }: Found): boolean =>
      loadConfig(config, folderOf(tsconfig))
        .fileNames.map((name) => realPath(this.#inputs.add(name)))
        .includes(realPath(fileName));
    const folders = [...foldersFrom(folderOf(fileName)), ...this.#inWorkspace()];
    const candidates = folders.flatMap((folder) => this.#byFolder.get(folder) ?? this.#read(folder));
    return [...new Map(candidates.map((found) => [found.tsconfig, found])).values()].filter(usesIt);
  });

  /** The projects of the folder's tsconfig.json. If that is not woven, another such as tsconfig.build.json may be. */
  #read(folder: string): Found[] {
    for (const name of ["tsconfig.json", "jsconfig.json", CONFIG_NAME])
      this.#inputs.ask("kind", resolvePath(folder, name));
    const names = orElse(() => fs.readdirSync(folder), []).filter((name) => TSCONFIG.test(name));
    const found = names
      .sort((left, right) => left.length - right.length)
      .map((name) => this.#inputs.add(resolvePath(folder, name)))
      .reduce((first: Found[], tsconfig) => (first.length > 0 ? first : wovenUnder(tsconfig)), []);
    this.#byFolder.set(folder, found);
    return found;
  }
}

function wovenUnder(tsconfig: string): Found[] {
  const projects = orElse(() => mainProjects(findCompiler(folderOf(tsconfig)).ts, tsconfig), undefined);
  // A mistake in the tsconfig is for TypeScript's own server to report.
  if (!projects) {
    const config = resolvePath(folderOf(tsconfig), CONFIG_NAME);
    return fs.existsSync(config) ? [{ tsconfig, config, listed: () => new Set() }] : [];
  }
  return projects.filter(hasConfig).map(({ commandLine: { options, fileNames }, config }) => ({
    tsconfig: tsconfigOf(options),
    config: typeof config === "string" ? config : configPathOf(options),
    listed: lazy(() => new Set(fileNames.map(realPath))),
  }));
}

/** The compiler's `**` leaves out node_modules and hidden folders. */
function foldersWithTsconfigs(root: string): string[] {
  return findCompiler(root).ts.sys.readDirectory(root, [".json"], undefined, ["**/tsconfig*.json"]).map(folderOf);
}
