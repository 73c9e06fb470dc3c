// The entry `aspect-weaver/loader`, for Rspack, Turbopack and whatever else takes a loader of webpack's kind.
import fs from "node:fs";
import path from "node:path";
import { memoizeWeakly } from "../../transformer/memo.js";
import { foldersFrom } from "../../transformer/paths.js";
import { Failure } from "../../project/diagnostics.js";
import type { Watched } from "../../project/plans/plan-cache.js";
import type { HostOptions } from "../../project/plans/targets.js";
import { isSourceFile, WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { isLoader, targetInMode } from "../bundlers.js";

interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext: string;
  readonly mode?: string;
  readonly loaders?: readonly { readonly path?: string }[];
  /** Turbopack has none. */
  readonly _compilation?: object;
  /** `cacheKey` is there only to be part of the host's. */
  getOptions(): HostOptions & { readonly cacheKey?: string };
  cacheable?(isCacheable: boolean): void;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  addContextDependency(path: string): void;
  emitWarning(warning: Error): void;
  emitError(error: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

interface LoadedProject {
  readonly files: WovenFiles;
  compilation?: object | undefined;
  checkedAt: number;
}

/** Packages are most of a plan's inputs, and too many to look at for each file. */
const PACKAGES_PAUSE_MS = 1000;

const projects = new Map<string, LoadedProject>();

function loader(this: LoaderContext, text: string, map?: unknown): void {
  if (!isSourceFile(this.resourcePath)) return this.callback(null, text, map);
  const files = freshFiles(this);
  const outcome = weave(this, files, text) ?? [text, map];
  dependOn(this, files.watched);
  // A loader cannot depend on the environment, so a cache on disk would keep the weaving of other profiles.
  if (files.usesProfiles) this.cacheable?.(false);
  this.callback(null, ...outcome);
}

function weave(context: LoaderContext, files: WovenFiles, text: string): [code: string, map?: unknown] | undefined {
  const warn = (message: string): void => context.emitWarning(Object.assign(new Error(message), { stack: "" }));
  try {
    const woven = files.load(context.resourcePath, warn, text);
    // esbuild-loader takes a source map from the text only.
    const needsInlineMap = context.loaders?.some(({ path = "" }) => isLoader(path, "esbuild-loader"));
    return woven && (needsInlineMap ? [withInlineMap(woven)] : [woven.code, woven.map]);
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    // Turbopack forgets the dependencies of a loader that throws, and would not notice the fix.
    context.emitError(thrown);
    return [`${text}\n;throw new Error(${JSON.stringify(thrown.message)});`];
  }
}

function freshFiles(context: LoaderContext): WovenFiles {
  const { rootContext, mode, _compilation: compilation } = context;
  const { cacheKey, ...options } = context.getOptions();
  const key = JSON.stringify([rootContext, options, mode, cacheKey]);
  const project = projects.get(key) ?? {
    files: new WovenFiles(rootContext, options, targetInMode(mode)),
    checkedAt: 0,
  };
  projects.set(key, project);

  const isNewRound = compilation
    ? compilation !== project.compilation
    : Date.now() - project.checkedAt > PACKAGES_PAUSE_MS;
  if (isNewRound) Object.assign(project, { compilation, checkedAt: Date.now() });
  if (isNewRound || !compilation) project.files.refresh(isNewRound ? "all" : "own");
  return project.files;
}

/** Also for an unwoven file, which may come to be woven. */
function dependOn(context: LoaderContext, watched: Watched): void {
  const { present, missing, folders } = dependenciesOf(watched);
  for (const fileName of present) context.addDependency(fileName);
  for (const fileName of missing) context.addMissingDependency(fileName);
  for (const folder of folders) context.addContextDependency(folder);
}

/** Each module depends on them all, so a folder stands for all that is in it. */
const dependenciesOf = memoizeWeakly((watched: Watched) => {
  const folders = new Set(watched.folders);
  const isCovered = (name: string): boolean => foldersFrom(name).some((one) => one !== name && folders.has(one));
  const uncovered = (names: readonly string[]): string[] =>
    names.filter((name) => !isCovered(name)).map((name) => path.resolve(name));
  const files = uncovered(watched.files);
  return {
    present: files.filter((name) => fs.existsSync(name)),
    missing: files.filter((name) => !fs.existsSync(name)),
    folders: uncovered(watched.folders),
  };
});

export = Object.assign(loader, { default: loader });
