/** What steers a terminal, or turns the text around it. Tabs and line feeds are left to the caller. */
const STEERING = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/** With control characters spelt out, so that a name or a line of source cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(STEERING, (character) =>
    character > "\xff" ? `\\u${hex(character, 4)}` : `\\x${hex(character, 2)}`,
  );
}

/** The same value, with those escaped that `JSON.stringify` lets through. */
export function printableJson(json: string): string {
  return json.replace(STEERING, (character) => `\\u${hex(character, 4)}`);
}

/** For source text that is to be underlined: every character and line keeps its place. */
export function blanked(source: string): string {
  return source.replace(/\r(?!\n)/g, "\n").replace(STEERING, " ");
}

/** A JSON value on one line, with its keys sorted, so that equal values have equal texts. */
export function canonicalValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalValue).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "undefined";
  return canonicalObject(Object.entries(value).map(([key, inner]) => [key, canonicalValue(inner)]));
}

export function canonicalObject(entries: readonly (readonly [key: string, text: string])[]): string {
  const properties = entries
    .toSorted(([left], [right]) => (left < right ? -1 : 1))
    .map(([key, text]) => `${/^[\w$]+$/.test(key) ? key : JSON.stringify(key)}: ${text}`);
  return properties.length > 0 ? `{ ${properties.join(", ")} }` : "{}";
}

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, "0");
}
