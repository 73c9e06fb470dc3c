import { type Hint, type Place, refuse, type Written } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";

export const MAX_LENGTH = 20_000;
export const MAX_DEPTH = 100;

const SPACE = /\s*/y;
const WORD = /[\p{ID_Continue}\p{Join_Control}$*-]+/uy;

/** A cursor over the text of a pointcut. It always stands at the start of a token. */
export class Scanner {
  position = 0;
  private lastEnd = 0;
  private depth = 0;

  constructor(private readonly written: Written) {
    const { text, place } = written;
    if (text.length > MAX_LENGTH) {
      refuse(
        "limit",
        place,
        `This pointcut has ${text.length} characters, and the limit is ${MAX_LENGTH}. Split it into named pointcuts.`,
      );
    }
    this.advance(0);
  }

  get atEnd(): boolean {
    return this.position === this.written.text.length;
  }

  sees(token: string): boolean {
    return this.written.text.startsWith(token, this.position);
  }

  takes(token: string): boolean {
    if (!this.sees(token)) return false;
    this.advance(token.length);
    return true;
  }

  expect(token: string, purpose: string): void {
    if (!this.takes(token)) this.expected(`'${token}' ${purpose}`);
  }

  /** The text here that a sticky pattern matches. */
  peek(pattern: RegExp = WORD): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.exec(this.written.text)?.[0];
  }

  take(pattern: RegExp = WORD): string | undefined {
    const text = this.peek(pattern);
    if (text !== undefined) this.advance(text.length);
    return text;
  }

  /** The text between single or double quotes. */
  takeQuoted(): string | undefined {
    return this.take(/"[^"]+"|'[^']+'/y)?.slice(1, -1);
  }

  /** `and`, `or` or `not`, in small letters or in capitals. */
  takesKeyword(keyword: string): boolean {
    const word = this.peek();
    return (word === keyword || word === keyword.toUpperCase()) && this.takes(word);
  }

  /** Keeps what `read` consumes only if it gives a result. */
  tentatively<T>(read: () => T | undefined): T | undefined {
    const { position, lastEnd } = this;
    const result = read();
    if (result === undefined) Object.assign(this, { position, lastEnd });
    return result;
  }

  /** Looks ahead without moving. */
  probe(read: () => boolean): boolean {
    let result = false;
    this.tentatively(() => void (result = read()));
    return result;
  }

  nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) {
      refuse("limit", this.here(), `This pointcut is nested more than ${MAX_DEPTH} levels deep, which is the limit.`);
    }
    const result = read();
    this.depth--;
    return result;
  }

  /** Items with commas between them, up to and including `close`. */
  list<T>(close: string, read: () => T): T[] {
    const items: T[] = [];
    if (this.takes(close)) return items;
    do items.push(read());
    while (this.takes(","));
    if (!this.takes(close)) this.expected(`',' or '${close}'`);
    return items;
  }

  /** From `start` to the end of the last token. */
  since(start: number): Place {
    return this.written.placeOf(start, this.lastEnd);
  }

  here(): Place {
    return this.written.placeOf(this.position, this.position + this.token().length);
  }

  expected(what: string): never {
    return this.fail(
      `Expected ${what}, but ${this.atEnd ? "the pointcut ends here" : `found ${quote(this.token())}`}.`,
    );
  }

  fail(message: string, place: Place = this.here(), hint?: Hint): never {
    return refuse("pointcutSyntax", place, `Pointcut syntax error. ${message}`, hint);
  }

  private token(): string {
    return this.peek() ?? this.peek(/\.\.|&&|\|\||[^]/uy) ?? "";
  }

  private advance(length: number): void {
    this.lastEnd = this.position += length;
    this.position += this.peek(SPACE)?.length ?? 0;
  }
}
