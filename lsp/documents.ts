// The open documents, and places as the protocol writes them.
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Location, type Position, type Range, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Place, SourceText } from "../transformer/diagnostics/problem.js";
import { memoize, memoizeWeakly } from "../transformer/memo.js";
import { forwardSlashes } from "../transformer/paths.js";
import { orElse, realPath, SOURCE_FILE } from "../project/files.js";
import type { OpenTexts } from "./plans/live-project.js";
import { relocation } from "./relocation.js";

export interface OpenFile {
  readonly document: TextDocument;
  /** As the client spells it. */
  readonly fileName: string;
  /** The real path, by which it is known however it is reached. */
  readonly path: string;
  readonly isSource: boolean;
}

export type Locate = (place: Place) => Location;

/** Undefined for what is no file, such as an untitled document or a side of a diff. */
export function fileNameOf(uri: string, options?: { readonly windows: boolean }): string | undefined {
  return orElse(() => forwardSlashes(fileURLToPath(uri, options)), undefined);
}

const documentOf = memoizeWeakly(({ text }: SourceText) => TextDocument.create("", "", 0, text));

export class Documents {
  readonly synced = new TextDocuments(TextDocument);

  get all(): OpenFile[] {
    return this.synced.keys().flatMap((uri) => this.get(uri) ?? []);
  }

  get texts(): OpenTexts {
    return new Map(this.all.map(({ path, document }) => [path, document.getText()]));
  }

  get(uri: string): OpenFile | undefined {
    const [document, fileName] = [this.synced.get(uri), fileNameOf(uri)];
    if (!document || fileName === undefined) return undefined;
    return { document, fileName, path: realPath(fileName), isSource: SOURCE_FILE.test(fileName) };
  }

  /** For one answer. A place in an earlier text of an open document moves to where it is now. */
  locator(): Locate {
    const open = new Map(this.all.map(({ path, document }) => [path, document]));
    const locatorIn = memoize((source: SourceText): Locate => {
      const now = open.get(realPath(source.fileName));
      const uri = now?.uri ?? pathToFileURL(source.fileName).href;
      const move = relocation(source.text, now?.getText() ?? source.text);
      return ({ start, length }) => ({
        uri,
        range: rangeIn(now ?? documentOf(source), move(start), move(start + length)),
      });
    });
    return (place) => locatorIn(place.source)(place);
  }
}

export function rangeIn(document: TextDocument, start: number, end: number): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function isBefore(left: Position, right: Position): boolean {
  return (left.line - right.line || left.character - right.character) < 0;
}

/** Whether they overlap, or one ends where the other starts. */
export function touch(left: Range, right: Range): boolean {
  return !isBefore(left.end, right.start) && !isBefore(right.end, left.start);
}
