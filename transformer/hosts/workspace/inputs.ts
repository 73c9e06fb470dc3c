import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";

const ABSENT = "absent";

/** All that a plan was made from: the files that were read or looked for, and the folders that were listed. */
export class Inputs {
  readonly #states = new Map<string, string>();
  readonly #listings: (() => boolean)[] = [];
  /** The compiler's file system, taking note of each use. */
  readonly system: TS.System;

  constructor({ sys }: Compiler) {
    this.system = {
      ...sys,
      fileExists: (fileName) => sys.fileExists(this.add(fileName)),
      readFile: (fileName) => sys.readFile(this.add(fileName)),
      readDirectory: (...query) => {
        const names = sys.readDirectory(...query);
        this.#listings.push(() => sys.readDirectory(...query).join("\n") !== names.join("\n"));
        return names;
      },
    };
  }

  add(fileName: string): string {
    if (!this.#states.has(fileName)) this.#states.set(fileName, stateOf(fileName));
    return fileName;
  }

  get existingFiles(): string[] {
    return [...this.#states].filter(([, state]) => state !== ABSENT).map(([fileName]) => fileName);
  }

  isChanged(fileName: string): boolean {
    return this.#states.has(fileName) && this.#states.get(fileName) !== stateOf(fileName);
  }

  haveChanged(): boolean {
    return [...this.#states.keys()].some((name) => this.isChanged(name)) || this.#listings.some((differs) => differs());
  }
}

function stateOf(fileName: string): string {
  try {
    const stats = fs.statSync(fileName, { throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : ABSENT;
  } catch {
    return ABSENT;
  }
}

/** The one name of a file that is reached through links, or spelt in another case. */
export function realPath(fileName: string): string {
  return fs.existsSync(fileName) ? fs.realpathSync.native(fileName) : fileName;
}
