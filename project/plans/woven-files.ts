// What hosts ask for a file's woven text. A file that they run and no project has is never passed over in silence.
import fs from "node:fs";
import type * as TS from "typescript";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, forwardSlashes, relativePath, resolvePath } from "../../transformer/paths.js";
import { Failure, type Warn, warnOnce } from "../diagnostics.js";
import { isInPackage, nearestWith, realPath, SOURCE_FILE } from "../files.js";
import { type SourceMap, sourceMapOf } from "../text/source-map.js";
import type { InputScope } from "../workspace/inputs.js";
import type { Workspace } from "../workspace/workspace.js";
import { type FoundFile, type Output, PlanCache, type PlanSettings, type Watched } from "./plan-cache.js";
import { checkOptions, type HostOptions, type Target } from "./targets.js";

export interface WovenFile extends Pick<Output, "code" | "format"> {
  readonly map: SourceMap;
  /** False for a file that has only been compiled. */
  readonly isWoven: boolean;
}

const TYPESCRIPT_FILE = /(?<!\.d)\.[cm]?tsx?$/;
/** Where the package is linked, they are in no node_modules. */
const OWN_FILES = `${resolvePath(__dirname, "../..")}/`;

export class WovenFiles {
  readonly main: PlanCache;
  readonly #settings: PlanSettings;
  /** The main one, and those for other packages and for strays. */
  readonly #caches = new Map<string, PlanCache>();
  #watched: { readonly parts: readonly Watched[]; readonly all: Watched } | undefined;

  /** `givenWarnings` holds the last warnings of each project or file, which are not given again. */
  constructor(
    folder: string,
    options: HostOptions,
    target: Target,
    readonly givenWarnings = new Map<string, string>(),
  ) {
    checkOptions(options);
    const { tsconfig = `${nearestWith(folder, "tsconfig.json") ?? folder}/tsconfig.json`, config } = options;
    this.#settings = { tsconfig: resolvePath(folder, tsconfig), config, target };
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
    const found = this.main.find(path) ?? (TYPESCRIPT_FILE.test(path) ? this.#findElsewhere(path, warn) : undefined);
    if (found?.project.warnings) this.giveWarnings(found.project.tsconfig, found.project.warnings, warn);
    return found;
  }

  #findElsewhere(path: string, warn: Warn | undefined): FoundFile | undefined {
    if (!fs.existsSync(path)) return undefined;
    // Another package of a workspace may be run from its sources, and have aspects of its own.
    const [folder, home] = [folderOf(path), wovenFolderOf(folderOf(path))];
    const isOwn = home === undefined || home === realPath(folderOf(this.#settings.tsconfig));
    const owner = isOwn ? {} : { tsconfig: `${home}/tsconfig.json`, config: undefined };
    const project = this.#cacheFor(owner);
    const root = realPath(folderOf(owner.tsconfig ?? this.#settings.tsconfig));
    // No glob reaches into a folder whose name starts with a dot.
    const isBelow = !/(?:^|\/)\./.test(relativePath(root, folder));
    const strays = this.#cacheFor({ ...owner, straysIn: isBelow ? root : folder });

    if (!strays.knows(path) && (isOwn || !project.knows(path))) for (const cache of [project, strays]) cache.refresh();
    const found = project.find(path);
    if (found) return found;
    const stray = strays.find(path);
    this.giveWarnings(path, stray?.isWoven ? strayWarning(path, stray.project.tsconfig) : "", warn);
    return stray && { ...stray, isWoven: false };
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
  const home = nearestWith(folder, "tsconfig.json");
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

function strayWarning(path: string, tsconfig: string): string {
  const [file, project] = [path, tsconfig].map((name) => relativePath(process.cwd(), name)) as [string, string];
  return (
    `warning TS97040: ${quote(file)} gets and gives no advice, because it is no file of ${quote(project)}. ` +
    `Add it to "include" there, or to "exclude" in the aspects' config.`
  );
}

function withoutMark(text: string): string {
  return text.replace(/^\ufeff/, "");
}

export function refuseChangedText(fileName: string): never {
  throw new Failure(
    `aspect-weaver: ${fileName} is not as it is on disk, so it cannot be woven. ` +
      "Let no loader or plugin change it before the weaver has seen it.",
  );
}
