// The folder that `weave` writes to. A list in it says what was written, and nothing else is ever replaced or deleted.
import fs from "node:fs";
import { listFew, quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, foldersFrom, relativePath, resolvePath } from "../../transformer/paths.js";
import { Failure } from "../../project/diagnostics.js";
import { hashOf, orElse, WOVEN_LIST, writeFile, writeFiles } from "../../project/files.js";

/** By absolute path. */
export type FolderContents = ReadonlyMap<string, string | Buffer>;

/** The hashes that each file may have, by absolute path. */
type Written = Map<string, readonly string[]>;

export class OutFolder {
  readonly #list: string;

  constructor(readonly path: string) {
    this.#list = `${path}/${WOVEN_LIST}`;
  }

  holds(fileName: string): boolean {
    return fileName.startsWith(`${this.path.replace(/\/$/, "")}/`);
  }

  written(): Written {
    if (!fs.lstatSync(this.#list, { throwIfNoEntry: false })) return new Map();
    const read = (): { woven?: Record<string, string[]> } => JSON.parse(fs.readFileSync(this.#list, "utf8")) as object;
    const entries = Object.entries(orElse(() => read().woven, undefined) ?? refuseForeign([this.#list]));
    const absolute = entries.map(([name, hashes]) => [resolvePath(this.path, name), [hashes].flat()] as const);
    return new Map(absolute.filter(([fileName]) => this.holds(fileName)));
  }

  /** Makes the folder hold these files and no earlier ones, or changes nothing. Gives the number of changes. */
  update(contents: FolderContents): number {
    const earlier = this.written();
    const wanted: Written = new Map([...contents].map(([fileName, content]) => [fileName, [hashOf(content)]]));
    const found = new Map([...earlier.keys(), ...wanted.keys()].map((fileName) => [fileName, hashOnDisk(fileName)]));
    const isAmong = (files: Written, name: string): boolean => !!files.get(name)?.includes(found.get(name) ?? "");

    const foreign = [...wanted.keys()].filter((name) => found.get(name) !== undefined && !isAmong(earlier, name));
    if (foreign.length > 0) refuseForeign(foreign);
    const outdated = [...contents].filter(([name]) => !isAmong(wanted, name));
    const leftOver = [...earlier.keys()].filter((name) => !wanted.has(name) && isAmong(earlier, name));
    if (outdated.length + leftOver.length === 0) return 0;

    if (!fs.existsSync(this.path)) writeFile(`${this.path}/.gitignore`, "*\n");
    // So that a run which is cut short leaves no file that the next would take for the user's.
    const either = (name: string): string[] => [...(earlier.get(name) ?? []), ...(wanted.get(name) ?? [])];
    this.#record(new Map([...found.keys()].map((name) => [name, either(name)])));
    for (const fileName of leftOver) this.#remove(fileName);
    writeFiles(outdated);
    this.#record(wanted);
    return outdated.length + leftOver.length;
  }

  #record(files: Written): void {
    const woven = Object.fromEntries([...files].map(([name, hashes]) => [relativePath(this.path, name), hashes]));
    writeFile(this.#list, `${JSON.stringify({ woven })}\n`);
  }

  /** With the folders that this leaves empty. */
  #remove(fileName: string): void {
    fs.rmSync(fileName);
    for (const folder of foldersFrom(folderOf(fileName)))
      if (this.holds(folder)) orElse(() => fs.rmdirSync(folder), undefined);
  }
}

/** Undefined where there is nothing. */
function hashOnDisk(fileName: string): string | undefined {
  const stats = fs.lstatSync(fileName, { throwIfNoEntry: false });
  return stats && (stats.isFile() ? hashOf(fs.readFileSync(fileName)) : "no file");
}

function refuseForeign(fileNames: readonly string[]): never {
  const names = listFew(
    fileNames.map((name) => quote(relativePath(process.cwd(), name))),
    5,
  );
  throw new Failure(`This would overwrite what it did not write: ${names}. Move that away, or choose another --out.`);
}
