import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { NotingSystem } from "./recording-system.js";

export const BYTE_ORDER_MARK = "\ufeff";

/** Keeps syntax trees from one plan to the next. */
export class ParseCache {
  readonly #entries = new Map<string, { readonly settings: string; readonly file: TS.SourceFile }>();
  /** The compiler drops a file's byte-order mark. Some hosts do not, and so find each node one place later. */
  keepsByteOrderMarks = false;

  constructor(private readonly ts: Compiler) {}

  createHost(system: NotingSystem, options: TS.CompilerOptions): TS.CompilerHost {
    const optionsText = JSON.stringify(options);
    const getSourceFile: TS.CompilerHost["getSourceFile"] = (fileName, how) => {
      const text = this.#read(system, fileName);
      if (text === undefined) return undefined;
      const key = `${String(options.configFilePath)} ${fileName}`;
      const settings = `${optionsText} ${typeof how === "object" ? [how.impliedNodeFormat, how.jsDocParsingMode] : how}`;
      const known = this.#entries.get(key);
      if (known?.settings === settings && known.file.text === text) return known.file;
      const file = this.ts.createSourceFile(fileName, text, how);
      this.#entries.set(key, { settings, file });
      return file;
    };
    const { fileExists, directoryExists, getDirectories, readFile, readDirectory, realpath } = system;
    const files = { fileExists, directoryExists, getDirectories, readFile, readDirectory, realpath };
    return { ...this.ts.createCompilerHost(options), ...files, getSourceFile };
  }

  #read(system: TS.System, fileName: string): string | undefined {
    const text = system.readFile(fileName);
    const isMarked =
      text !== undefined && this.keepsByteOrderMarks && fs.readFileSync(fileName, "utf8").startsWith(BYTE_ORDER_MARK);
    return isMarked ? BYTE_ORDER_MARK + text : text;
  }
}
