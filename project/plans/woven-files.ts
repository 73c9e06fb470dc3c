// What hosts ask for a file's woven text. A file that they run and no project has is never passed over in silence.
import fs from "node:fs";
import type * as TS from "typescript";
import { readIfPresent } from "../../transformer/package-json.js";
import { folderOf, forwardSlashes, relativePath, resolvePath } from "../../transformer/paths.js";
import { Failure, type Warn, warnOnce } from "../diagnostics.js";
import {
  isInPackage,
  nearestTsconfig,
  nearestWith,
  realPath,
  SOURCE_FILE,
  tsconfigIn,
  USUAL_OUTPUT,
  WOVEN_LIST,
} from "../files.js";
import { type SourceMap, sourceMapOf } from "../text/source-map.js";
import type { InputScope } from "../workspace/inputs.js";
import { COMPONENT_FILE, scriptsFileOf, scriptsIn, type UnlistedFiles } from "../workspace/unlisted-files.js";
import type { Workspace } from "../workspace/workspace.js";
import { type FoundFile, type Output, PlanCache, type PlanSettings, type Watched } from "./plan-cache.js";
import { checkOptions, type HostOptions, type Target } from "./targets.js";

export interface WovenFile extends Pick<Output, "code" | "format"> {
  readonly map: SourceMap;
  /** False for a file that has only been compiled. */
  readonly isWoven: boolean;
}

const TYPESCRIPT_FILE = /(?<!\.d)\.[cm]?tsx?$/;
const IN_DOT_FOLDER = /(?:^|\/)\./;
/** Where the package is linked, they are in no node_modules. */
const OWN_FILES = `${resolvePath(__dirname, "../..")}/`;

export class WovenFiles {
  readonly main: PlanCache;
  readonly #settings: PlanSettings;
  /** The main one, and those for other packages and for unlisted files. */
  readonly #caches = new Map<string, PlanCache>();
  /** The scripts of each component, as they were last planned. */
  readonly #checkedScripts = new Map<string, string>();
  #watched: { readonly parts: readonly Watched[]; readonly all: Watched } | undefined;

  /** `givenWarnings` holds the last warnings of each project or file, which are not given again. */
  constructor(
    folder: string,
    options: HostOptions,
    target: Target,
    readonly givenWarnings = new Map<string, string>(),
  ) {
    checkOptions(options);
    const { tsconfig = nearestTsconfig(folder) ?? "tsconfig.json", config } = options;
    const path = resolvePath(folder, tsconfig);
    this.#settings = { tsconfig: tsconfigIn(path) ?? path, config, target };
    this.main = this.#cacheFor({});
  }

  /** Undefined for a file that the host is to take as it is. `text` is what the host has read, if it reads. */
  load(fileName: string, warn: Warn, text?: string): WovenFile | undefined {
    const found = this.#find(fileName, warn);
    const failure = found?.project.errors || found?.failure;
    if (failure) throw new Failure(failure);
    if (!found?.output) return undefined;
    const source = withoutMark(fs.readFileSync(fileName, "utf8"));
    if (text !== undefined && withoutMark(text) !== source) refuseChangedText(fileName);
    const { code, format } = found.output;
    return { code, format, isWoven: found.isWoven, map: sourceMapOf(found.output, forwardSlashes(fileName), source) };
  }

  /** Warns if the file is a Vue or Svelte component whose scripts advice would apply to. */
  checkComponent(fileName: string, warn: Warn): void {
    if (!COMPONENT_FILE.test(fileName) || isInPackage(fileName)) return;
    const path = realPath(fileName);
    const scripts = scriptsIn(readIfPresent(path) ?? "");
    // An edit of the template alone is not worth a plan.
    if (!scripts.trim() || this.#checkedScripts.get(path) === scripts) return;
    this.giveWarnings(path, this.#findElsewhere(scriptsFileOf(path), "components")?.warnings ?? "", warn);
    this.#checkedScripts.set(path, scripts);
  }

  /** The project's files that the weaver has made this one import. Known only for a target with an `outputEnding`. */
  addedImportsOf(fileName: string): readonly string[] {
    return this.#find(fileName, undefined)?.imports ?? [];
  }

  /** For a host's cache: changes whenever the outcome of `load` does. A build from the cache has warnings too. */
  fingerprint(fileName: string, warn?: Warn): string {
    return orFailure(() => {
      const found = this.#find(fileName, warn);
      return found?.project.errors || found?.failure || found?.output?.key || "";
    });
  }

  /** Those of the main project, as text. */
  get errors(): string {
    return orFailure(() => this.main.first().errors);
  }

  /** For ts-jest and ts-loader, which check types and so must be given the source. */
  transformer(warn: Warn): TS.TransformerFactory<TS.SourceFile> {
    const ownerOf = (fileName: string): Workspace | undefined => {
      const found = this.#find(fileName, warn);
      if (!found?.isWoven && !found?.project.errors) return undefined;
      return [...this.#caches.values()].find(({ plans }) => plans?.projects.includes(found.project))?.workspace;
    };
    // The warnings come from the cache.
    return (context) => this.main.workspace.transformer(() => {}, ownerOf)(context);
  }

  refresh(scope?: InputScope): void {
    for (const cache of this.#caches.values()) cache.refresh(scope);
  }

  /** What has gone into the plans so far. The same object until that changes. */
  get watched(): Watched {
    const parts = [...this.#caches.values()].flatMap(({ plans }) => plans?.watched ?? []);
    const known = this.#watched;
    if (known?.parts.length === parts.length && parts.every((part) => known.parts.includes(part))) return known.all;
    const all = (key: keyof Watched): string[] => [...new Set(parts.flatMap((part) => part[key]))];
    return (this.#watched = { parts, all: { files: all("files"), folders: all("folders") } }).all;
  }

  /** Whether the active profiles have gone into the plans so far. */
  get usesProfiles(): boolean {
    return [...this.#caches.values()].some(({ plans }) => plans && Object.keys(plans.inputs.profiles).length > 0);
  }

  giveWarnings(subject: string, warnings: string, warn: Warn | undefined): void {
    if (warn) warnOnce(this.givenWarnings, subject, warnings, warn);
  }

  #find(fileName: string, warn: Warn | undefined): FoundFile | undefined {
    if (!isSourceFile(fileName)) return undefined;
    const path = realPath(fileName);
    const found = this.main.find(path) ?? (this.#mayBeSource(path) ? this.#findElsewhere(path) : undefined);
    if (found?.project.warnings) this.giveWarnings(found.project.tsconfig, found.project.warnings, warn);
    if (found?.warnings !== undefined) this.giveWarnings(path, found.warnings, warn);
    return found;
  }

  /** JavaScript is most often what a build has written, and must not be woven twice. */
  #mayBeSource(path: string): boolean {
    if (TYPESCRIPT_FILE.test(path)) return true;
    const relative = relativePath(realPath(folderOf(this.#settings.tsconfig)), path);
    return this.main.first().allowsJs && !IN_DOT_FOLDER.test(relative) && !USUAL_OUTPUT.test(relative);
  }

  /** `path` is the name by which the compiler knows the file. */
  #findElsewhere(path: string, kind: UnlistedFiles["kind"] = "sources"): FoundFile | undefined {
    const folder = folderOf(path);
    if (kind === "sources" && (!fs.existsSync(path) || nearestWith(folder, WOVEN_LIST))) return undefined;
    // Another package of a workspace may be run from its sources, and have aspects of its own.
    const home = wovenFolderOf(folder);
    const isOwn = home === undefined || home === realPath(folderOf(this.#settings.tsconfig));
    const owner = isOwn ? {} : { tsconfig: tsconfigIn(home), config: undefined };
    const project = this.#cacheFor(owner);
    const root = realPath(folderOf(owner.tsconfig ?? this.#settings.tsconfig));
    // No glob reaches into a folder whose name starts with a dot.
    const isBelow = !IN_DOT_FOLDER.test(relativePath(root, folder));
    const unlisted = this.#cacheFor({ ...owner, unlisted: { folder: isBelow ? root : folder, kind } });

    if (kind === "components") unlisted.refresh();
    else if (!unlisted.knows(path) && (isOwn || !project.knows(path)))
      for (const one of [project, unlisted]) one.refresh();
    return project.find(path) ?? unlisted.find(path);
  }

  #cacheFor(changes: Partial<PlanSettings>): PlanCache {
    const key = JSON.stringify(changes);
    if (!this.#caches.has(key)) this.#caches.set(key, new PlanCache({ ...this.#settings, ...changes }));
    return this.#caches.get(key) as PlanCache;
  }
}

export function isSourceFile(fileName: string): boolean {
  return SOURCE_FILE.test(fileName) && !isInPackage(fileName) && !forwardSlashes(fileName).startsWith(OWN_FILES);
}

/** The source file behind a path that may go on with a query. A folder may have the same signs in its name. */
export function fileBehind(id: string): string | undefined {
  const starts = [...id.matchAll(/[?#]|$/g)].map(({ index }) => id.slice(0, index));
  return starts.find((start) => isSourceFile(start) && fs.existsSync(start));
}

/** The nearest folder with a tsconfig, if there is a config beside that. */
export function wovenFolderOf(folder: string): string | undefined {
  const tsconfig = nearestTsconfig(folder);
  const home = tsconfig && folderOf(tsconfig);
  return home !== undefined && fs.existsSync(`${home}/aspects.config.json`) ? home : undefined;
}

function orFailure(work: () => string): string {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Failure) return thrown.message;
    throw thrown;
  }
}

function withoutMark(text: string): string {
  return text.replace(/^\ufeff/, "");
}

export function refuseChangedText(fileName: string): never {
  throw new Failure(
    `aspect-weaver: ${fileName} is not as it is on disk, so it cannot be woven. ` +
      "Put the weaver before any loader or plugin that changes the file.",
  );
}
