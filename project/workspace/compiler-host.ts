// The disk as the compiler sees it: each use is recorded, and no text is parsed twice.
import fs from "node:fs";
import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";
import { folderOf } from "../../transformer/paths.js";
import { tsconfigOf } from "../tsconfig.js";
import type { Inputs } from "./inputs.js";

/** The compiler's file system, which records each use. */
export function recordingSystem(ts: Compiler, inputs: Inputs): TS.System {
  const { sys } = ts;
  const realpath = (path: string): string => inputs.ask("realPath", path);
  const entriesOf = (folder: string): { files: string[]; directories: string[] } => {
    const lines = inputs.ask("entries", folder).split("\n");
    const after = (kind: string): string[] =>
      lines.filter((line) => line.startsWith(kind)).map((line) => line.slice(kind.length));
    return { files: after("file "), directories: after("folder ") };
  };
  return {
    ...sys,
    realpath,
    fileExists: (path) => inputs.ask("kind", path) === "file",
    directoryExists: (path) => inputs.ask("kind", path) === "folder",
    getDirectories: (folder) => entriesOf(folder).directories,
    readFile: (fileName) => sys.readFile(inputs.add(fileName)),
    readDirectory: (folder, endings, exclude, include, depth) =>
      internals(ts).matchFiles(
        ...[folder, endings, exclude, include, sys.useCaseSensitiveFileNames, sys.getCurrentDirectory()],
        ...[depth, entriesOf, realpath],
      ),
  };
}

export const BYTE_ORDER_MARK = "\ufeff";

type Trees = Map<string, { readonly settings: string; readonly file: TS.SourceFile }>;

/** The trees of each compiler's standard library. They serve all projects with the same flags, as in an editor. */
const libraryTrees = new WeakMap<Compiler["createSourceFile"], Trees>();

/** Paths and lists have no say in how a declaration file is parsed and bound. */
function flagsOf(options: TS.CompilerOptions): string {
  return JSON.stringify(Object.entries(options).filter(([, value]) => ["boolean", "number"].includes(typeof value)));
}

/** Keeps syntax trees from one plan to the next. */
export class ParseCache {
  readonly #trees: Trees = new Map();
  readonly #libraryTrees: Trees;
  /** The compiler drops a file's byte-order mark. Some hosts do not, and so find each node one place later. */
  keepsByteOrderMarks = false;

  constructor(private readonly ts: Compiler) {
    this.#libraryTrees = libraryTrees.get(ts.createSourceFile) ?? new Map();
    libraryTrees.set(ts.createSourceFile, this.#libraryTrees);
  }

  /** `onParse` hears how many files have been parsed. */
  createHost(system: TS.System, options: TS.CompilerOptions, onParse?: (files: number) => void): TS.CompilerHost {
    const host = this.ts.createCompilerHost(options);
    const libraryFolder = folderOf(host.getDefaultLibFileName(options));
    const own = { trees: this.#trees, owner: tsconfigOf(options), optionsText: JSON.stringify(options) };
    const library = { trees: this.#libraryTrees, owner: flagsOf(options), optionsText: "" };
    const getSourceFile: TS.CompilerHost["getSourceFile"] = (fileName, how) => {
      const text = this.#read(system, fileName);
      if (text === undefined) return undefined;
      const { trees, owner, optionsText } = folderOf(fileName) === libraryFolder ? library : own;
      const key = `${owner} ${fileName}`;
      const settings = `${optionsText} ${typeof how === "object" ? [how.impliedNodeFormat, how.jsDocParsingMode] : how}`;
      const known = trees.get(key);
      if (known?.settings === settings && known.file.text === text) return known.file;
      const file = this.ts.createSourceFile(fileName, text, how);
      trees.set(key, { settings, file });
      onParse?.(this.#trees.size + this.#libraryTrees.size);
      return file;
    };
    const { fileExists, directoryExists, getDirectories, readFile, readDirectory, realpath } = system;
    const files = { fileExists, directoryExists, getDirectories, readFile, readDirectory, realpath };
    return { ...host, ...files, getSourceFile };
  }

  #read(system: TS.System, fileName: string): string | undefined {
    const text = system.readFile(fileName);
    const isMarked =
      text !== undefined && this.keepsByteOrderMarks && fs.readFileSync(fileName, "utf8").startsWith(BYTE_ORDER_MARK);
    return isMarked ? BYTE_ORDER_MARK + text : text;
  }
}
