// What the plugins for bundlers share. The weaver loads each file that it changes, and leaves the rest to them. To
// load the file, and not to transform it, means that the text that is woven is the text that was planned.
import fs from "node:fs";
import { isSourceFile, type Warn, type WovenFile, type WovenFiles } from "../plans/woven-files.js";

export const NAME = "aspect-weaver";

/** The source file behind a module id, unless the id asks for something else than its code. */
export function sourceFileOf(id: string): string | undefined {
  // A folder may have one of these signs in its name.
  const ends = [...id.matchAll(/[?#]|$/g)].map(({ index }) => index);
  const end = ends.find((index) => isSourceFile(id.slice(0, index)) && fs.existsSync(id.slice(0, index)));
  const isAsset = /[?&](?:raw|url|worker|sharedworker)(?:&|$)/.test(id.slice(end));
  return end === undefined || isAsset ? undefined : id.slice(0, end);
}

export function loadWoven(files: WovenFiles, id: string, warn: Warn): Pick<WovenFile, "code" | "map"> | undefined {
  const fileName = sourceFileOf(id);
  const woven = fileName === undefined ? undefined : files.load(fileName, warn);
  return woven && { code: woven.code, map: woven.map };
}

export function watchInputs(context: { addWatchFile(path: string): void }, { watched }: WovenFiles): void {
  for (const path of [...watched.files, ...watched.folders]) context.addWatchFile(path);
}
