// A project's files as they would be after some edits. Nothing reaches the disk until all of them are worked out.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { diffLines } from "diff";
import type * as TS from "typescript";
import { type Compiler, internals } from "../transformer/compiler.js";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { folderOf, isFile } from "../transformer/paths.js";
import { removeAbandonedFiles, writeFiles } from "../project/files.js";

/** Puts `text` at `start`, in place of what runs to `end`. */
export interface Splice {
  readonly start: number;
  readonly end?: number;
  readonly text: string;
}

/** Splices at one place keep their order. */
export function spliced({ fileName, text }: SourceText, splices: readonly Splice[]): SourceText {
  const apply = (whole: string, { start, end = start, text }: Splice): string =>
    whole.slice(0, start) + text + whole.slice(end);
  return { fileName, text: splices.toSorted((left, right) => left.start - right.start).reduceRight(apply, text) };
}

/** As it is on disk. */
export function readSource(fileName: string): SourceText | undefined {
  return isFile(fileName) ? { fileName, text: openTextFile(fileName).text } : undefined;
}

export class PendingEdits {
  constructor(readonly edited: ReadonlyMap<string, string> = new Map()) {}

  with(...files: readonly SourceText[]): PendingEdits {
    return new PendingEdits(new Map([...this.edited, ...files.map(({ fileName, text }) => [fileName, text] as const)]));
  }

  has(fileName: string): boolean {
    return this.edited.has(fileName) || isFile(fileName);
  }

  read(fileName: string): SourceText | undefined {
    const text = this.edited.get(fileName);
    return text === undefined ? readSource(fileName) : { fileName, text };
  }

  /** An empty file, as a write that failed leaves one, counts as none. */
  hasText(fileName: string): boolean {
    return !!this.read(fileName)?.text;
  }

  /** The lines that an edit would add or change, for the user to write. */
  newLinesOf({ fileName, text }: SourceText): string[] {
    const added = diffLines(this.read(fileName)?.text ?? "", text).filter((part) => part.added);
    return added.flatMap(({ value }) => value.trimEnd().split(/\r?\n/));
  }

  /** For the compiler to read them through. */
  system(ts: Compiler): TS.System {
    return {
      ...ts.sys,
      fileExists: (fileName) => this.edited.has(fileName) || ts.sys.fileExists(fileName),
      readFile: (fileName) => this.edited.get(fileName) ?? ts.sys.readFile(fileName),
      readDirectory: (...query) => [...new Set([...ts.sys.readDirectory(...query), ...this.#match(ts, query)])],
    };
  }

  /** Writes all of them or none, each in the encoding that it had. */
  save(): void {
    for (const folder of new Set([...this.edited.keys()].map(folderOf))) removeAbandonedFiles(folder);
    writeFiles([...this.edited].map(([name, text]) => [name, isFile(name) ? openTextFile(name).encode(text) : text]));
  }

  /** Only an internal function applies a tsconfig's patterns to files that are not on disk. */
  #match(ts: Compiler, [path, extensions, exclude, include, depth]: Parameters<TS.System["readDirectory"]>): string[] {
    const entriesOf = (folder: string): object => {
      const prefix = folder.replace(/\/?$/, "/");
      const below = [...this.edited.keys()].filter((name) => name.startsWith(prefix));
      const paths = below.map((name) => name.slice(prefix.length).split("/"));
      const heads = (ofFiles: boolean): unknown[] =>
        paths.filter(({ length }) => (length === 1) === ofFiles).map(([head]) => head);
      return { files: heads(true), directories: heads(false) };
    };
    const realPath = (name: string): string => name;
    return internals(ts).matchFiles(path, extensions, exclude, include, true, path, depth, entriesOf, realPath);
  }
}

interface TextFile {
  readonly text: string;
  encode(text: string): Buffer;
}

/** So that it can be written back with every other byte as it was. */
function openTextFile(fileName: string): TextFile {
  const bytes = fs.readFileSync(fileName);
  const mark = ["efbbbf", "fffe", "feff"].find((hex) => bytes.toString("hex", 0, 3).startsWith(hex)) ?? "";
  const body = bytes.subarray(mark.length / 2);
  const singleByte = isUtf8(body) ? "utf8" : "latin1";
  const encoding = mark.length === 4 ? "utf16le" : singleByte;
  const inOrder = (buffer: Buffer): Buffer => (mark === "feff" ? Buffer.from(buffer).swap16() : buffer);
  return {
    text: inOrder(body).toString(encoding),
    encode: (text) => Buffer.concat([Buffer.from(mark, "hex"), inOrder(Buffer.from(text, encoding))]),
  };
}
