// Finds the projects that a document belongs to.
import fs from "node:fs";
import path from "node:path";
import { loadConfig } from "../../transformer/config/load.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { CONFIG_NAME } from "../../transformer/weaver.js";
import { findCompiler } from "../../project/compilers/find.js";
import { isInPackage, orElse, realPath } from "../../project/files.js";
import { applicationsOf } from "../../project/solution.js";
import { weaverEntryOf } from "../../project/tsconfig.js";
import { Inputs } from "../../project/workspace/inputs.js";
import { Transcript } from "../transcript.js";
import type { ProjectPaths } from "./live-project.js";

const TSCONFIG = /^tsconfig.*\.json$/;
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
    const [folders, real] = [isInPackage(fileName) ? [] : foldersAbove(fileName), realPath(fileName)];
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
    const folders = [...foldersAbove(fileName), ...this.#inWorkspace()];
    const candidates = folders.flatMap((folder) => this.#byFolder.get(folder) ?? this.#read(folder));
    return [...new Map(candidates.map((found) => [found.tsconfig, found])).values()].filter(usesIt);
  });

  /** The projects of the folder's tsconfig.json. If that is not woven, another such as tsconfig.build.json may be. */
  #read(folder: string): Found[] {
    for (const name of ["tsconfig.json", CONFIG_NAME]) this.#inputs.ask("kind", resolvePath(folder, name));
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
  const folder = folderOf(tsconfig);
  const applications = orElse(
    () => applicationsOf(findCompiler(folder).ts, tsconfig, new Transcript(folder)),
    undefined,
  );
  // A mistake in the tsconfig is for TypeScript's own server to report.
  if (!applications) {
    const config = resolvePath(folder, CONFIG_NAME);
    return fs.existsSync(config) ? [{ tsconfig, config, listed: () => new Set() }] : [];
  }
  return applications
    .filter(({ parsed, config }) => weaverEntryOf(parsed.options) ?? fs.existsSync(config))
    .map(({ parsed: { options, fileNames }, config }) => ({
      tsconfig: String(options.configFilePath),
      config,
      listed: lazy(() => new Set(fileNames.map(realPath))),
    }));
}

function foldersAbove(fileName: string): string[] {
  const folder = folderOf(fileName);
  return folder === fileName ? [] : [folder, ...foldersAbove(folder)];
}

/** The compiler's `**` leaves out node_modules and hidden folders. */
function foldersWithTsconfigs(root: string): string[] {
  return findCompiler(root).ts.sys.readDirectory(root, [".json"], undefined, ["**/tsconfig*.json"]).map(folderOf);
}
