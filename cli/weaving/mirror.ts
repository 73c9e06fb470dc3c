// Where each file of a project goes in the folder of woven sources.
import fs from "node:fs";
import { folderOf, foldersFrom, relativePath } from "../../transformer/paths.js";
import type { OutFolder } from "./out-folder.js";

export class Mirror {
  /** The sources, and all else in their folders: declarations, JSON, styles and templates. */
  readonly files: ReadonlySet<string>;
  readonly folders: string[] = [];

  /** `root` is the tsconfig's folder. Of the files right in it, or outside it, only `sources` are taken. */
  constructor(
    private readonly root: string,
    private readonly out: OutFolder,
    sources: readonly string[],
  ) {
    const tops = new Set(
      sources.flatMap((name) => foldersFrom(folderOf(name)).filter((one) => folderOf(one) === root)),
    );
    this.files = new Set([...sources, ...[...tops].flatMap((folder) => this.#filesIn(folder))]);
  }

  /** `../shared/log.ts` goes to `__/shared/log.ts`. */
  placeOf(path: string): string {
    const steps = relativePath(this.root, path).split("/");
    return [this.out.path, ...steps.map((step) => (step === ".." ? "__" : step.replace(/^(\w):$/, "$1")))].join("/");
  }

  /** Where an import of the file is to lead. */
  aimAt(fileName: string): string {
    return this.files.has(fileName) ? this.placeOf(fileName) : fileName;
  }

  #filesIn(folder: string): string[] {
    if (folder === this.out.path) return [];
    this.folders.push(folder);
    return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
      if (entry.isDirectory()) return this.#filesIn(path);
      return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
    });
  }
}
