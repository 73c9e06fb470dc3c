// Files on disk, and the one way to write them: whole or not at all.
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import { quote } from "../transformer/diagnostics/suggest.js";
import { folderOf, foldersFrom, forwardSlashes, relativePath, resolvePath } from "../transformer/paths.js";
import { Failure } from "./diagnostics.js";

export const SOURCE_FILE = /\.[cm]?[jt]sx?$/;
export const TYPESCRIPT_ENDINGS = [".ts", ".tsx", ".mts", ".cts"];
export const JAVASCRIPT_ENDINGS = [".js", ".jsx", ".mjs", ".cjs"];
/** For a path from the project's folder. */
export const USUAL_OUTPUT = /^(?:dist|build|out|\.next|\.output)(?:\/|$)/;
/** Where `init` has `weave` write. No tsconfig takes files from a folder whose name starts with a dot. */
export const WOVEN_FOLDER = ".aspect-weaver";
/** Marks a folder that `aspect-weaver weave` has written, and lists its files. */
export const WOVEN_LIST = ".aspect-weaver.json";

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

/** A folder's tsconfig.json, or else the jsconfig.json of a project in JavaScript. Undefined if it has neither. */
export function tsconfigIn(folder: string, exists: (fileName: string) => boolean = fs.existsSync): string | undefined {
  return ["tsconfig.json", "jsconfig.json"].map((name) => resolvePath(folder, name)).find((name) => exists(name));
}

/** That of the nearest folder, from `start` upward, that has one. */
export function nearestTsconfig(start: string, exists?: (fileName: string) => boolean): string | undefined {
  const folder = foldersFrom(resolvePath(start)).find((one) => tsconfigIn(one, exists));
  return folder && tsconfigIn(folder, exists);
}

/** See `writeFiles`. */
export function writeFile(fileName: string, content: string | Buffer): void {
  writeFiles([[fileName, content]]);
}

/**
 * Writes each file under a temporary name, and renames them once all are written. So a reader never sees half a file,
 * and a failure changes none. A file keeps its mode, a link stays a link, and missing folders are made.
 */
export function writeFiles(files: readonly (readonly [fileName: string, content: string | Buffer])[]): void {
  const transaction = new FileTransaction();
  try {
    const commits = files.map(
      ([name, content], index) =>
        [name, writing(name, () => transaction.stage(name, content, index === files.length - 1))] as const,
    );
    for (const [name, commit] of commits) writing(name, commit);
  } catch (thrown) {
    transaction.rollBack();
    throw thrown;
  } finally {
    transaction.removeTemporaries();
  }
}

class FileTransaction {
  readonly #temporaries = new Set<string>();
  readonly #folders: string[] = [];
  /** For each file that is in place, the step that brings back what was there. */
  readonly #undo: (() => void)[] = [];

  /** Gives the step that puts the file in place. Nothing can fail after the last, so that one needs no backup. */
  stage(fileName: string, content: string | Buffer, isLast: boolean): () => void {
    const old = fs.statSync(fileName, { throwIfNoEntry: false });
    // A device or a pipe must not be replaced.
    if (old && !old.isFile() && !old.isDirectory()) return () => fs.writeFileSync(fileName, content);
    // To rename asks nothing of the old file, which may be read-only or a folder.
    if (old) fs.closeSync(fs.openSync(fileName, "r+"));

    const target = linkTarget(fileName);
    this.#folders.unshift(...foldersFrom(folderOf(target)).filter((folder) => !old && !fs.existsSync(folder)));
    fs.mkdirSync(folderOf(target), { recursive: true });

    const temporary = this.#temporaryBeside(target);
    fs.writeFileSync(temporary, content, { flag: "wx", mode: old?.mode });
    if (old) {
      // Only the superuser may give a file away, and some file systems have no modes.
      orElse(() => fs.chownSync(temporary, old.uid, old.gid), undefined);
      orElse(() => fs.chmodSync(temporary, old.mode), undefined);
    }
    const backup = old && !isLast ? this.#backUp(target) : undefined;
    return () => {
      fs.renameSync(temporary, target);
      this.#temporaries.delete(temporary);
      if (!old) this.#undo.push(() => fs.rmSync(target));
      else if (backup !== undefined) this.#undo.push(() => restore(backup, target));
    };
  }

  rollBack(): void {
    for (const step of this.#undo) orElse(step, undefined);
    this.removeTemporaries();
    for (const folder of this.#folders) orElse(() => fs.rmdirSync(folder), undefined);
  }

  removeTemporaries(): void {
    for (const name of this.#temporaries) orElse(() => fs.rmSync(name), undefined);
    this.#temporaries.clear();
  }

  /** A second name takes no room, where the file system allows one. */
  #backUp(fileName: string): string {
    const backup = this.#temporaryBeside(fileName);
    try {
      fs.linkSync(fileName, backup);
    } catch {
      fs.copyFileSync(fileName, backup);
    }
    return backup;
  }

  #temporaryBeside(fileName: string): string {
    const name = `${folderOf(fileName)}/.aspect-weaver-${process.pid}-${randomUUID()}.tmp`;
    this.#temporaries.add(name);
    return name;
  }
}

/** What has failed may be the renaming itself. */
function restore(backup: string, fileName: string): void {
  try {
    fs.renameSync(backup, fileName);
  } catch {
    fs.copyFileSync(backup, fileName);
  }
}

/** Removes the temporary files that a killed process has left in a folder. */
export function removeAbandonedFiles(folder: string): void {
  for (const name of orElse(() => fs.readdirSync(folder), [])) {
    const [, pid] = /^\.aspect-weaver-(\d+)-[\da-f-]{36}\.tmp$/.exec(name) ?? [];
    const isAbandoned = pid !== undefined && !orElse(() => process.kill(Number(pid), 0), false);
    if (isAbandoned) orElse(() => fs.rmSync(`${folder}/${name}`), undefined);
  }
}

/** Whether a file that seems to be the folder's own is another's: a link leads out of the folder, or into a package. */
export function isLinkedFromOutside(fileName: string, folder: string): boolean {
  const isOwn = (root: string, path: string): boolean =>
    !/^\.\.(?:\/|$)|\bnode_modules\//.test(relativePath(root, path));
  return isOwn(folder, fileName) && !isOwn(realPath(folder), followingLinks(linkTarget(fileName)));
}

/** The real path of a file or folder that need not exist yet. */
export function followingLinks(path: string): string {
  const existing = foldersFrom(path).find(fs.existsSync) ?? path;
  return resolvePath(realPath(existing), relativePath(existing, path));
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
