// What the plugins for bundlers share. The weaver loads each file that it changes, and leaves the rest to them. To
// load the file, and not to transform it, means that the text that is woven is the text that was planned.
import type { Warn } from "../project/diagnostics.js";
import { type Target, TARGETS } from "../project/plans/targets.js";
import { fileBehind, type WovenFile, type WovenFiles } from "../project/plans/woven-files.js";

export const NAME = "aspect-weaver";

/** The source file behind a module id, unless the id asks for something else than its code. */
export function sourceFileOf(given: string): string | undefined {
  // webpack escapes the signs that are part of the path.
  const id = given.replace(/\0([#?])/g, "$1");
  const fileName = fileBehind(id);
  return /[?&](?:raw|url|worker|sharedworker)(?:&|$)/.test(id.slice(fileName?.length)) ? undefined : fileName;
}

/** For webpack and its kind, whose `mode` is the bundle's NODE_ENV. */
export function targetInMode(mode: string | undefined): Target {
  return { ...TARGETS.bundler, nodeEnv: mode === "none" ? undefined : mode };
}

export function loadWoven(files: WovenFiles, id: string, warn: Warn): Pick<WovenFile, "code" | "map"> | undefined {
  files.checkComponent(id, warn);
  const fileName = sourceFileOf(id);
  const woven = fileName === undefined ? undefined : files.load(fileName, warn);
  return woven && { code: woven.code, map: woven.map };
}

export function addWatchFiles(context: { addWatchFile(path: string): void }, { watched }: WovenFiles): void {
  for (const path of [...watched.files, ...watched.folders]) context.addWatchFile(path);
}

/** For webpack and its kind: whether a loader's path is in the package of that name. */
export function isLoader(path: string, name: string): boolean {
  return path.split(/[\\/]/).includes(name);
}
