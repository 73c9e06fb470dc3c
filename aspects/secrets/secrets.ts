// The secrets of one call. They are gathered from all its values first, and then hidden in every text that is written.
import { dataOf, isObject, isProxy } from "../../runtime/look.js";
import { textOf } from "../errors.js";
import { contentsOf, GETTER, type Item, ownValue } from "./contents.js";
import { decodingsOf, type Span } from "./decodings.js";
import { classesOf } from "./labels.js";
import { mentionsIn } from "./mentions.js";
import type { SecretTest } from "./names.js";
import { SecretValues } from "./secret-values.js";

export const REDACTED = "[Redacted]";

/** How far past its cut a text is read, so that a secret which the cut would split is seen. */
export const MARGIN = 512;
/** How much one search reads of what is not written. */
const MAX_SEARCHED = { items: 2000, itemsOfOne: 200, characters: 65_536 };
/** What the requests of Node and its frameworks hold that can name a secret. */
const PARTS_OF_STREAMS = ["url", "rawHeaders", "body"];
const PAIR_LISTS = ["Headers", "URLSearchParams", "FormData"];

/** A text without any of these names no secret, has no escapes, and is no JSON. */
const MARKS = /[:=<%+\\&[{]|--|Bearer|Basic|eyJ|["'],/;
const TIMESTAMP = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;

export class Secrets {
  readonly #values = new SecretValues();
  readonly #known = new Set<string>();
  #hasMentions = false;
  #hasEscapes = false;
  #hasNumbers = false;

  constructor(readonly isSecret: SecretTest) {}

  /** Gathers what these values name, and all that the hidden ones hold. The nearest come first, up to a limit. */
  search(roots: readonly Item[]): void {
    const queue = [...roots];
    let seen: readonly [open: Set<unknown>, hidden: Set<unknown>] | undefined;
    let charactersLeft = MAX_SEARCHED.characters;
    for (const { value, isHidden } of queue) {
      if (isHidden) this.#add(value);
      if (typeof value === "string" && charactersLeft > 0) {
        const text = value.slice(0, charactersLeft);
        charactersLeft -= text.length;
        if (!isPlain(text)) queue.push(...this.#read(text).map((parsed) => ({ value: parsed, isHidden })));
      }
      if (typeof value !== "object" || !value) continue;
      const visited = (seen ??= [new Set(), new Set()])[isHidden ? 1 : 0];
      if (visited.has(value)) continue;
      visited.add(value);
      if (queue.length > roots.length + MAX_SEARCHED.items) continue;
      for (const part of this.#partsOf(value)) queue.push({ value: part.value, isHidden: isHidden || part.isHidden });
    }
  }

  /** Gathers what a text names that will be written up to `maxLength`. */
  read(text: string, maxLength: number): void {
    const start = text.slice(0, maxLength + MARGIN);
    if (isPlain(start)) return;
    const parsed = this.#read(start);
    if (parsed.length > 0) this.search(parsed.map((value) => ({ value, isHidden: false })));
  }

  /** False only if there is nothing to hide in these texts, which have been read, nor in any number. */
  mayBeIn(texts: readonly string[]): boolean {
    if (this.#hasMentions || this.#hasNumbers) return true;
    return this.#known.size > 0 && (this.#hasEscapes || texts.some((text) => this.#values.mayBeIn(text)));
  }

  /** The text without its secrets, and cut. */
  hide(text: string, maxLength: number): string {
    const end = Math.min(text.length, maxLength);
    const spans = this.#spansIn(text.slice(0, maxLength + MARGIN));
    let shown = "";
    let done = 0;
    for (const [from, to] of spans.sort(([one], [other]) => one - other)) {
      if (from >= end) break;
      if (from > done || shown === "") shown += text.slice(done, from) + REDACTED;
      done = Math.max(done, to);
    }
    return shown + text.slice(done, end) + (text.length > end ? `... ${text.length - end} more` : "");
  }

  /** A small number is more likely a count, as in `maxTokens`, than a secret. */
  has(value: number | bigint): boolean {
    return Math.abs(Number(value)) >= 100 && this.#known.has(String(value));
  }

  #spansIn(original: string): Span[] {
    if (isPlain(original)) return this.#values.spansIn(original);
    return decodingsOf(original).flatMap(({ text, origin }) => {
      const spans = [...mentionsIn(text, this.isSecret), ...this.#values.spansIn(text)];
      return spans.map(([from, to]): Span => [origin(from), origin(to)]);
    });
  }

  /** Gives the value of each decoding of the text that is JSON. */
  #read(original: string): unknown[] {
    const decodings = decodingsOf(original);
    if (decodings.length > 1) this.#hasEscapes = true;
    const parsed: unknown[] = [];
    for (const { text } of decodings) {
      for (const span of mentionsIn(text, this.isSecret)) {
        this.#hasMentions = true;
        for (const secret of decodingsOf(text.slice(...span))) this.#add(secret.text);
      }
      parsed.push(...parsedJson(text));
    }
    return parsed;
  }

  #add(value: unknown): void {
    if (ArrayBuffer.isView(value)) {
      const bytes = new Uint8Array(value.buffer, value.byteOffset, Math.min(value.byteLength, MAX_SEARCHED.characters));
      this.#values.addBytes(bytes);
      return this.#add(new TextDecoder().decode(bytes));
    }
    const isNumber = typeof value === "bigint" || (typeof value === "number" && Math.abs(value) >= 100);
    const text = isNumber ? String(value) : value;
    if (typeof text !== "string" || text === GETTER || this.#known.has(text)) return;
    this.#known.add(text);
    if (/^-?\d[\d.e+]*$/.test(text)) this.#hasNumbers = true;
    this.#values.add(text);
    for (const part of credentialsIn(text.slice(0, MAX_SEARCHED.characters))) this.#values.add(part);
  }

  #partsOf(value: object): readonly Item[] {
    const open = (part: unknown): Item => ({ value: part, isHidden: false });
    try {
      if (isProxy(value) || ArrayBuffer.isView(value)) return [];
      const { isError, isDate } = classesOf(value);
      if (isDate && Object.keys(value).length === 0) return [];
      if (value instanceof String) return [open(String.prototype.valueOf.call(value))];
      if (value instanceof URL) return [open(value.href)];
      if (dataOf(value, "pipe") && dataOf(value, "on")) return PARTS_OF_STREAMS.map((key) => open(dataOf(value, key)));
      const tag = dataOf(value, Symbol.toStringTag);
      if (tag === "Request") return [open((value as Request).url), open((value as Request).headers)];
      if (typeof tag === "string" && PAIR_LISTS.includes(tag)) return [open([...(value as Headers)])];
      const { entries } = contentsOf(value, MAX_SEARCHED.itemsOfOne, this.isSecret);
      const keys = entries.flatMap(({ key }) => (isObject(key) || /\W/.test(String(key)) ? open(key) : []));
      const ofError = isError ? [textOf(value, "message"), ownValue(value, "cause"), ownValue(value, "errors")] : [];
      return [...entries, ...keys, ...ofError.map(open)];
    } catch {
      return []; // What cannot be read is not written either.
    }
  }
}

function isPlain(text: string): boolean {
  return !MARKS.test(text) || TIMESTAMP.test(text);
}

function parsedJson(text: string): unknown[] {
  try {
    return /^\s*(?:\{\s*"|\[\s*["[{])/.test(text) ? [JSON.parse(text)] : [];
  } catch {
    return [];
  }
}

/** The parts of a secret that may turn up alone: the token after `Bearer`, the password in `Basic`, one of the cookies. */
function credentialsIn(secret: string): string[] {
  if (!/[\s:=,;.)\]}"']/.test(secret)) return [];
  const [, scheme, credential] = /^(Bearer|Basic|Token|Digest) (.+)/i.exec(secret) ?? [];
  const login = scheme?.toLowerCase() === "basic" ? fromBase64(credential as string) : secret;
  const password = /^[^\s:]+:(?!\/\/)(.{4,})$/.exec(login)?.[1];
  const cookies = [...secret.matchAll(/(?:^|; ?)[\w.-]+=([^;\s]{6,})/g)].map(([, value]) => value);
  // What was found in a sentence may end in its punctuation.
  const bare = /^(.{4,}?)[,;.)\]}"']+$/.exec(secret.slice(0, MARGIN))?.[1];
  return [credential, password, ...cookies, bare, secret.trim()].filter(
    (part): part is string => part !== undefined && part !== secret,
  );
}

function fromBase64(text: string): string {
  try {
    return new TextDecoder().decode(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)));
  } catch {
    return "";
  }
}
