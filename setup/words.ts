// Text that knows where it is written, through every layer of quotes: a JSON string, a word in it, a word in that word.
import type { Node } from "jsonc-parser";
import { type Source, spliced } from "./drafts.js";

export interface Word {
  /** Without its quotes and escapes. */
  readonly value: string;
  /** Undefined where nothing can be inserted. */
  readonly source: Source | undefined;
  /** Its place in the source, with its quotes. */
  readonly span: Span;
  /** That of each character of `value`. */
  readonly spans: readonly Span[];
}

type Span = readonly [start: number, end: number];

/** Text to put around a word, or in its place. It must need no quotes. */
export interface Rewording {
  readonly word: Word;
  readonly before?: string;
  /** If it is empty, the space before the word goes too. */
  readonly instead?: string;
  readonly after?: string;
}

export function wordOfJson(source: Source, { value, offset, length }: Node): Word {
  const characters = source.text.slice(offset + 1, offset + length - 1).matchAll(/\\u....|\\?[^]/g);
  const spans = [...characters].map(({ 0: raw, index }): Span => [offset + 1 + index, offset + 1 + index + raw.length]);
  return { value: String(value), source, span: [offset, offset + length], spans };
}

/** One that a tool supplies by itself. */
export function implied(value: string): Word {
  return { value, source: undefined, span: [0, 0], spans: [] };
}

/** The word that is written from `start` to `end` in `text`, and stands for the characters at `kept`. */
export function wordIn(text: Word, start: number, end: number, kept?: readonly number[]): Word {
  const indexes = kept ?? Array.from({ length: end - start }, (_, index) => start + index);
  return {
    value: indexes.map((index) => text.value[index]).join(""),
    source: text.source,
    span: [text.spans[start]?.[0] ?? 0, text.spans[end - 1]?.[1] ?? 0],
    spans: indexes.map((index) => text.spans[index] ?? [0, 0]),
  };
}

/** A command that is given as one argument. A space can be inserted only where it is in quotes. */
export function asCommandLine(word: Word): Word {
  return word.span[1] === word.spans.at(-1)?.[1] ? { ...word, source: undefined } : word;
}

/** Undefined unless all the words are written in one file. */
export function reworded(rewordings: readonly Rewording[]): Source | undefined {
  const source = rewordings[0]?.word.source;
  if (!source || rewordings.some(({ word }) => word.source?.fileName !== source.fileName)) return undefined;
  const splices = rewordings.flatMap(({ word: { span }, before = "", instead, after = "" }) => [
    { start: span[0], text: before },
    ...(instead === undefined ? [] : [{ start: span[0] - (instead ? 0 : 1), end: span[1], text: instead }]),
    { start: span[1], text: after },
  ]);
  return spliced(
    source,
    splices.filter((splice) => splice.text || "end" in splice),
  );
}
