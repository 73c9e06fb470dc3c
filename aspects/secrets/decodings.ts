// A text as it stands, and as it reads with the escapes of URLs, forms, JSON and HTML undone.

/** From `start` up to `end`. */
export type Span = readonly [start: number, end: number];

export interface DecodedText {
  readonly text: string;
  /** Where a position of `text` stands in the original. */
  origin(index: number): number;
}

type EscapeRule = readonly [escape: RegExp, decode: (escape: string) => string];

const CONTROLS: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** One character in UTF-8. */
const PERCENT =
  /%[0-7][\da-f]|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](?:%[89ab][\da-f]){2}|%f[0-4](?:%[89ab][\da-f]){3}/gi;

const ESCAPE_RULES: readonly EscapeRule[] = [
  [PERCENT, percent],
  [new RegExp(`\\+|${PERCENT.source}`, "gi"), (escape) => (escape === "+" ? " " : percent(escape))],
  [/\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[bfnrt"'`\\/])/g, backslash],
  [/&(?:#x[\da-f]{1,4}|#\d{1,4}|amp|lt|gt|quot|apos);/gi, entity],
];

/** Enough for any two encodings, one inside the other, and for most runs of three. */
const MAX_DECODINGS = 24;

export function decodingsOf(text: string): DecodedText[] {
  const decodings: DecodedText[] = [{ text, origin: (index) => index }];
  if (!/[%+\\&]/.test(text)) return decodings;
  for (const decoding of decodings) {
    for (const rule of ESCAPE_RULES) {
      const next = decodings.length < MAX_DECODINGS && decoded(decoding, rule);
      if (next && decodings.every((known) => known.text !== next.text)) decodings.push(next);
    }
  }
  return decodings;
}

function decoded({ text, origin }: DecodedText, [escape, decode]: EscapeRule): DecodedText | undefined {
  const positions: number[] = [];
  let done = 0;
  const result = text.replace(escape, (match, at: number) => {
    const plain = decode(match);
    while (done < at) positions.push(done++);
    positions.push(...Array<number>(plain.length).fill(at));
    done += match.length;
    return plain;
  });
  if (result === text) return undefined;
  return { text: result, origin: (index) => origin(positions[index] ?? done + index - positions.length) };
}

function percent(escape: string): string {
  try {
    return decodeURIComponent(escape);
  } catch {
    return escape; // It is no UTF-8.
  }
}

function backslash(escape: string): string {
  return escape.length > 2 ? character(escape.slice(2), 16) : (CONTROLS[escape.slice(1)] ?? escape.slice(1));
}

function entity(escape: string): string {
  const name = escape.slice(1, -1).toLowerCase();
  return ENTITIES[name] ?? (name.startsWith("#x") ? character(name.slice(2), 16) : character(name.slice(1), 10));
}

function character(code: string, radix: number): string {
  return String.fromCharCode(parseInt(code, radix));
}
