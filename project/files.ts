// Files on disk, and the one way to write them: whole or not at all.
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import { quote } from "../transformer/diagnostics/suggest.js";
import { folderOf, foldersFrom, forwardSlashes, relativePath, resolvePath } from "../transformer/paths.js";
import { Failure } from "./diagnostics.js";

export const SOURCE_FILE = /\.[cm]?[jt]sx?$/;

/** The result of `work`, or `fallback` if it throws. For files and processes that may be gone at any time. */
export function orElse<T, U>(work: () => T, fallback: U): T | U {
  try {
    return work();
  } catch {
    return fallback;
  }
}

/** The one name of a file that is reached through links, or spelt in another case. */
export function realPath(fileName: string): string {
  return forwardSlashes(orElse(() => fs.realpathSync.native(fileName), fileName));
}

export function isInPackage(fileName: string): boolean {
  return /[\\/]node_modules[\\/]/.test(fileName);
}

export function hashOf(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 32);
}

/** The nearest folder, from `start` upward, that holds something of this name. */
export function nearestWith(start: string, name: string): string | undefined {
  return foldersFrom(resolvePath(start)).find((folder) => fs.existsSync(`${folder}/${name}`));
}

/** See `writeFiles`. */
export function writeFile(fileName: string, content: string | Buffer): void {
  writeFiles([[fileName, content]]);
}

/**
 * Writes each file under a temporary name, and renames them once all are written. So a reader never sees half a file,
 * and a full disk changes none. A file keeps its mode, a link stays a link, and missing folders are made.
 */
export function writeFiles(files: Iterable<readonly [fileName: string, content: string | Buffer]>): void {
  const undo: (() => void)[] = [];
  try {
    const commits = Array.from(
      files,
      ([name, content]) => [name, writing(name, () => stage(name, content, undo))] as const,
    );
    for (const [name, commit] of commits) writing(name, commit);
  } catch (thrown) {
    for (const step of undo.reverse()) orElse(step, undefined);
    throw thrown;
  }
}

/** Gives the step that puts the file in place. `undo` gets the steps that remove what this has made. */
function stage(fileName: string, content: string | Buffer, undo: (() => void)[]): () => void {
  const old = fs.statSync(fileName, { throwIfNoEntry: false });
  // A device or a pipe must not be replaced.
  if (old && !old.isFile() && !old.isDirectory()) return () => fs.writeFileSync(fileName, content);
  // To rename asks nothing of the old file, which may be read-only or a folder.
  if (old) fs.closeSync(fs.openSync(fileName, "r+"));

  const target = linkTarget(fileName);
  const missing = foldersFrom(folderOf(target)).filter((folder) => !old && !fs.existsSync(folder));
  for (const folder of missing.reverse()) undo.push(() => fs.rmdirSync(folder));
  fs.mkdirSync(folderOf(target), { recursive: true });

  const temporary = `${folderOf(target)}/.aspect-weaver-${randomUUID()}.tmp`;
  undo.push(() => fs.rmSync(temporary));
  fs.writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
  if (old) {
    // Only the superuser may give a file away, and some file systems have no modes.
    orElse(() => fs.chownSync(temporary, old.uid, old.gid), undefined);
    orElse(() => fs.chmodSync(temporary, old.mode), undefined);
  }
  return () => fs.renameSync(temporary, target);
}

/** The file that a link leads to, which need not exist yet. */
function linkTarget(fileName: string): string {
  if (!fs.lstatSync(fileName, { throwIfNoEntry: false })?.isSymbolicLink()) return resolvePath(fileName);
  return linkTarget(resolvePath(realPath(folderOf(fileName)), fs.readlinkSync(fileName)));
}

/** The system's own message names the temporary file, or none. */
function writing<T>(fileName: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const cause = (thrown as Error).message.replace(/, \w+(?: '.*)?$/s, "");
    throw new Failure(`Cannot write ${quote(relativePath(process.cwd(), fileName))}: ${cause}.`);
  }
}
