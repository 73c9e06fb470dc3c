const ALWAYS_SECRET = [
  "password",
  "passwd",
  "passphrase",
  "secret",
  "token",
  "apiKey",
  "privateKey",
  "authorization",
  "cookie",
  "credential",
];

/** Tells whether a name holds a secret's name as whole words: `apiKey` is in `X-API-KEY`, `pin` is not in `shipping`. */
export function secretTest(more: readonly string[]): (name: string) => boolean {
  const patterns = [...ALWAYS_SECRET, ...more].map(patternFor).filter((pattern) => pattern !== "");
  const secret = new RegExp(`(?:^| )(?:${patterns.join("|")})s?(?: |$)`, "u");
  return (name) => secret.test(wordsOf(name).join(" "));
}

/** Of a path, as in pino's `user.ssn`, the last name is hidden wherever it is found. */
function patternFor(path: string): string {
  const words = path.split(".").map(wordsOf);
  const last = words.filter((segment) => segment.length > 0).at(-1) ?? [];
  return [...last.join("")].join(" ?");
}

const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{N}+|[\p{Lo}\p{Lm}\p{Lt}]+/gu;

function wordsOf(name: string): string[] {
  return (name.match(WORD) ?? []).map((word) => word.toLowerCase());
}
