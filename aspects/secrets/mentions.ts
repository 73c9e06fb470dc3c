// Finds the secrets that a text itself names: in URLs, headers, JSON, forms, XML and command lines.
// A text that has none of the `MARKS` in secrets.ts never gets here, so a new pattern may need a new mark.
import type { SecretTest } from "./names.js";
import type { Span } from "./decodings.js";

/** Not the host and port in `http://host:8080/@scope`. */
const URL_USER = String.raw`://(?:(?<!(?:http|ws)s?://)|(?![^\s:/]{0,200}:\d{1,5}[/?#]))[^\s:/?#"]{0,200}:(?!\d{1,5}(?:/[\w-]*)?")`;

/** Credentials that are known by their place or their shape. The last group that matches is the secret. */
const CREDENTIALS = [
  // postgres://app:secret@db, up to the first @, and up to the last for a secret that has one
  new RegExp(String.raw`${URL_USER}((?:(?!://)[^\s@]){1,1000})@`, "dg"),
  new RegExp(String.raw`${URL_USER}((?:(?!://)[^\s"?]){1,200})@`, "dg"),
  // https://secret@github.com
  /\bhttps?:\/\/([^\s:/?#@]{8,1000}):?@/dg,
  /\bBearer ((?![a-z]+\b)[\w.~+/-]{8,}=*)|\bBasic ((?![A-Z]?[a-z]+\b)[A-Za-z\d+/]{8,}=*)/dg,
  /(?<![\w-])(eyJ[\w-]{8,}\.[\w-]{2,}\.[\w-]*)/dg,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----\s*([^-]+)/dg,
];

const NAME = String.raw`[\p{L}\p{N}_$.\[\]-]`;

/** Each ends where the value starts, and has the name as its first group that matches. */
const LABELS = new RegExp(
  [
    // name="password" in a multipart form, and then its content
    String.raw`name="([^"\n]{1,80})"\r?\n(?:.+\r?\n){0,3}\r?\n`,
    // "password":    'password' =>    ["password",    "password", "value":    name="password" value=
    String.raw`["']((?:${NAME}| ){1,80})["'](?:\s*(?::|=>)\s*|,?\s*["']?[Vv]alue["']?\s*[:=]\s*|,\s*(?=["'][^"']{0,1000}["'](?!\s*:)))`,
    String.raw`<([\w:.-]{1,80})>(?!<)`,
    String.raw`(?<!${NAME})--([\w-]{1,80}) +(?!-)`,
    // password=    Cookie:    but neither a path, nor the start of a stack
    String.raw`(?<!${NAME})(${NAME}{1,80})(?: ?=>? ?(?!=)|(?<!/${NAME}+|Error|Exception):(?!:|//|\d+:\d)[ \t]*)`,
  ].join("|"),
  "gu",
);

const QUOTED = /"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?/sy;
const QUOTED_OR_BRACKET = new RegExp(`${QUOTED.source}|[[\\]{}]`, "gs");
const UP_TO_TAG = /[^<]*/y;
const UP_TO_LINE_END = /(?:(?!["'](?:[,}\]]|$)).)*/y;
const UP_TO_DELIMITER = /(?:(?![&;][\w%.[\] -]{1,80}=|["'](?:[,}\]\s]|$))\S)*/y;
const JSON_SCALAR = /[^\s,}\]]*/y;
const NO_VALUE = /^(?:null|undefined|true|false|\[Redacted\])?[,;.]?$/;
/** Their values have spaces. */
const HEADERS = /authorization|cookie/i;
/** `https://example.com/?key=...&sig=...` */
const QUERY_NAMES = /^(?:key|auth|sig|(?:x-\w+-)?signature)$/i;

export function mentionsIn(text: string, isSecret: SecretTest): Span[] {
  if (!/[:=<]|--|Bearer|Basic|eyJ|["'],/.test(text)) return [];
  const spans = /@|Bearer |Basic |eyJ|-----BEGIN/.test(text) ? credentialSpans(text) : [];
  let done = 0;
  for (const match of matchesOf(LABELS, text)) {
    const name = match.find((group, index) => index > 0 && group !== undefined) as string;
    const before = text[match.index - 1] ?? "\n";
    if (match.index < done || !(isSecret(name) || ("?&".includes(before) && QUERY_NAMES.test(name)))) continue;
    const found = valuesAt(text, match.index + match[0].length, extentAfter(match[0], before));
    spans.push(...found.filter((span) => !NO_VALUE.test(text.slice(...span))));
    done = found[0]?.[1] ?? done;
  }
  return spans;
}

function credentialSpans(text: string): Span[] {
  return CREDENTIALS.flatMap((pattern) =>
    matchesOf(pattern, text).map((match) => match.indices?.findLast((span) => span) as Span),
  );
}

/** How far a value without quotes reaches. */
function extentAfter(label: string, before: string): RegExp {
  if (label.startsWith("<")) return UP_TO_TAG;
  if (/^["']/.test(label)) return JSON_SCALAR;
  const isHeader = /:\s*$/.test(label) && (before === "\n" || HEADERS.test(label));
  return isHeader || label.endsWith("\n") || /authorization/i.test(label) ? UP_TO_LINE_END : UP_TO_DELIMITER;
}

/** The value that starts here. Of a list or an object, also each string in it. */
function valuesAt(text: string, start: number, extent: RegExp): Span[] {
  const quoted = matchAt(QUOTED, text, start);
  const plain: Span = [start, start + matchAt(extent, text, start).length];
  // In `password='s3cret` the quote may be part of the secret.
  if (quoted) return [insideQuotes(quoted, start), ...(isClosed(quoted) ? [] : [plain])];
  return /[[{]/.test(text[start] ?? "")
    ? [...structureAt(text, start), ...(extent === JSON_SCALAR ? [] : [plain])]
    : [plain];
}

function structureAt(text: string, start: number): Span[] {
  const strings: Span[] = [];
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(QUOTED_OR_BRACKET)) {
    const end = start + index + token.length;
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    else if (text[end] !== ":") strings.push(insideQuotes(token, start + index));
    if (depth === 0) return [[start, end], ...strings];
  }
  return [[start, text.length], ...strings];
}

function insideQuotes(quoted: string, start: number): Span {
  return [start + 1, start + quoted.length - (isClosed(quoted) ? 1 : 0)];
}

function isClosed(quoted: string): boolean {
  return quoted.length > 1 && quoted.at(-1) === quoted[0];
}

function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? "";
}

/** `matchAll` would copy the pattern each time, which costs more than to match. */
function matchesOf(pattern: RegExp, text: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match; (match = pattern.exec(text));) matches.push(match);
  return matches;
}
