// A script as commands, words and options, each of which can be edited where it is written.
import type { Node } from "jsonc-parser";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { spliced } from "./pending-edits.js";

/** Text that knows where it is written, through every layer of quotes: a JSON string, a word in it, a word in that. */
export interface Word {
  /** Without its quotes and escapes. */
  readonly value: string;
  /** Undefined where nothing can be inserted. */
  readonly source: SourceText | undefined;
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

export function wordOfJson(source: SourceText, { value, offset, length }: Node): Word {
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
export function reworded(rewordings: readonly Rewording[]): SourceText | undefined {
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

export interface ShellCommand {
  readonly words: readonly Word[];
  /** The operator that follows: `&&`, `|`, `(`. Empty at the end. */
  readonly operator: string;
}

const OPERATOR = /&&|\|\||[;|&()\n]/;
const REDIRECTION = /(?:\d*[<>]+|&>>?)(?:&[\d-]+|\s*[^\s;|&()]+)/;
const EXPANSION = /\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`/;
const QUOTED = /"(?:\\[^]|[^"\\])*"|'[^']*'/;
const WORD = `(?:${EXPANSION.source}|${QUOTED.source}|\\\\[^]|[^\\s;|&()<>])+`;
const TOKEN = new RegExp(`(?<skipped>#.*|\\\\\\n|${REDIRECTION.source})|(?<operator>${OPERATOR.source})|${WORD}`, "g");

/** As far as scripts use the shell. What is expanded at run time stays in its word. */
export function splitScript(script: Word): ShellCommand[] {
  const links: ShellCommand[] = [];
  let words: Word[] = [];
  for (const { 0: token, index, groups: { skipped, operator } = {} } of script.value.matchAll(TOKEN)) {
    if (operator) {
      links.push({ words, operator });
      words = [];
    } else if (!skipped) words.push(unquoted(script, index, index + token.length));
  }
  return [...links, { words, operator: "" }];
}

/** A backslash before a letter stays, as it does on Windows. */
function unquoted(script: Word, start: number, end: number): Word {
  const kept: number[] = [];
  let quote: string | undefined;
  for (let index = start; index < end; index++) {
    const [character, next = ""] = [script.value[index], script.value[index + 1]];
    const escapable = quote === undefined ? /[^\w.]/ : /["\\$`]/;
    if (character === "\\" && quote !== "'" && escapable.test(next)) kept.push(++index);
    else if (character === quote) quote = undefined;
    else if (quote === undefined && (character === '"' || character === "'")) quote = character;
    else kept.push(index);
  }
  return wordIn(script, start, end, kept);
}

interface Option {
  readonly name: string;
  readonly word: Word;
  readonly value: Word | undefined;
}

/** A command's options and operands. Lists of names are written with spaces: `"-c --config"`. */
export class Arguments {
  readonly options: Option[] = [];
  readonly operands: Word[] = [];

  /** For a program that runs another: all from the first operand on belongs to that one. */
  static leading(words: readonly Word[], valued = ""): Arguments {
    return new Arguments(words, valued, true);
  }

  /** `valued` names the options that take the next word. */
  constructor(words: readonly Word[], valued = "", endsAtOperand = false) {
    const rest = [...words];
    for (let word; (word = rest.shift());) {
      const [, name, equals] = /^(-[^=]+)(=)?/.exec(word.value) ?? [];
      if (name === "--") this.operands.push(...rest.splice(0));
      else if (name === undefined) this.operands.push(word, ...(endsAtOperand ? rest.splice(0) : []));
      else if (equals) this.options.push({ name, word, value: wordIn(word, name.length + 1, word.value.length) });
      else this.options.push({ name, word, value: takesValue(name, valued, rest[0]) ? rest.shift() : undefined });
    }
  }

  named(names: string): Option[] {
    return this.options.filter(({ name }) => names.split(" ").includes(name));
  }

  has(names: string): boolean {
    return this.named(names).length > 0;
  }

  values(names: string): string[] {
    return this.named(names).flatMap(({ value }) => value?.value ?? []);
  }

  /** The last one given. */
  value(names: string): string | undefined {
    return this.values(names).at(-1);
  }
}

function takesValue(name: string, valued: string, next: Word | undefined): boolean {
  return valued.split(" ").includes(name) && !next?.value.startsWith("-");
}
