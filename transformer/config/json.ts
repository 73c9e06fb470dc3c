// From the bytes of a config or a manifest to JSON values that know their places.
import fs from "node:fs";
import {
  createScanner,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
  stripComments,
  visit,
} from "jsonc-parser";
import { type Place, refuse, type SourceText, type Written, writtenInQuotes } from "../diagnostics/problem.js";

const MAX_DEPTH = 100;
const UNUSUAL_SPACE = /[^\S \t\r\n]|\u200b/;

/** A JSON value that knows its place. */
export class Json {
  constructor(
    private readonly node: Node,
    private readonly source: SourceText,
  ) {}

  get type(): string {
    return this.node.type;
  }

  get place(): Place {
    return { source: this.source, start: this.node.offset, length: this.node.length };
  }

  get value(): unknown {
    return getNodeValue(this.node) as unknown;
  }

  get written(): Written {
    return writtenInQuotes(String(this.node.value), this.place);
  }

  get items(): Json[] {
    return (this.node.children ?? []).map((child) => new Json(child, this.source));
  }

  get entries(): [key: Written, value: Json][] {
    return this.items.flatMap(({ items: [key, value] }) =>
      key && value ? [[key.written, value] as [Written, Json]] : [],
    );
  }

  get(key: string): Json | undefined {
    return this.entries.find(([name]) => name.text === key)?.[1];
  }
}

const CAUSES: Record<string, string> = {
  InvalidSymbol: "this is no JSON value; strings and keys take straight double quotes",
  InvalidNumberFormat: "this is no number",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected ':'",
  CommaExpected: "expected ','",
  CloseBraceExpected: "expected '}'",
  CloseBracketExpected: "expected ']'",
  EndOfFileExpected: "expected the end of the file",
  UnexpectedEndOfComment: "this comment is not closed",
  UnexpectedEndOfString: "this string is not closed",
  UnexpectedEndOfNumber: "this number is not complete",
  InvalidUnicode: "this string has a broken \\u escape; write a backslash as \\\\, or use / in paths",
  InvalidEscapeCharacter: "this string has an unknown escape; write a backslash as \\\\, or use / in paths",
  InvalidCharacter: "this string holds a control character",
};

/** JSON with comments and trailing commas. */
export function parseJson(source: SourceText): Json {
  const text = withPlainSpaces(source.text);
  checkDepth(source);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (root && !first) return new Json(root, source);
  const place = { source, start: first?.offset ?? 0, length: first?.length ?? 0 };
  const isEmpty = !first || stripComments(text).trim() === "";
  const cause = isEmpty ? "the file is empty" : CAUSES[printParseErrorCode(first.error)];
  return refuse("malformedConfig", place, `The config is not valid JSON: ${cause}.`);
}

/** A tsconfig may be indented with no-break spaces, as text from a web page is. Every character keeps its place. */
function withPlainSpaces(text: string): string {
  if (!UNUSUAL_SPACE.test(text)) return text;
  const scanner = createScanner(text);
  const tokens: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    tokens.push(token.startsWith('"') ? token : token.split(UNUSUAL_SPACE).join(" "));
  }
  return tokens.join("");
}

function checkDepth(source: SourceText): void {
  let depth = 0;
  const open = (start: number, length: number): void => {
    if (++depth <= MAX_DEPTH) return;
    refuse(
      "limit",
      { source, start, length },
      `The config is nested more than ${MAX_DEPTH} levels deep, which is the limit.`,
    );
  };
  const close = (): void => void depth--;
  visit(source.text, { onObjectBegin: open, onArrayBegin: open, onObjectEnd: close, onArrayEnd: close });
}

const MAX_BYTES = 5 * 1024 * 1024;

/** Reads a config file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function readSourceText(fileName: string): SourceText {
  const bytes = readBytes(fileName);
  const text = decodeText(bytes);
  const source = { fileName, text };
  if (isValid(bytes, encodingOf(bytes)) && !text.includes("\0")) return source;
  const place = { source, start: Math.max(text.search(/[\0\ufffd]/), 0), length: 1 };
  return refuse("malformedConfig", place, "The config is neither valid UTF-8 nor UTF-16 text. Save it as UTF-8.");
}

/** For text that starts with an ASCII character. Invalid bytes become U+FFFD. */
export function decodeText(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

function readBytes(fileName: string): Buffer {
  const start = { source: { fileName, text: "" }, start: 0, length: 0 };
  const reading = <T>(read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      return refuse("missingConfig", start, `Cannot read the config: ${(cause as Error).message}.`);
    }
  };
  const { size } = reading(() => fs.statSync(fileName));
  if (size > MAX_BYTES) refuse("limit", start, `The config has ${size} bytes, and the limit is 5 MB.`);
  return reading(() => fs.readFileSync(fileName));
}

/** JSON starts with an ASCII character, so a zero byte beside it marks UTF-16 as surely as a byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
