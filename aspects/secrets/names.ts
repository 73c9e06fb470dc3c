// Which names say that their value is a secret.

/** Found also where words run together, as in `PGPASSWORD`, `accesstoken` and `secretkey`. */
const ALWAYS_SECRET = [
  ...["password", "passwd", "pwd", "passphrase", "passcode", "secret", "token", "jwt"],
  ...["apiKey", "accessKey", "privateKey", "authorization", "cookie", "credential"],
];
const RUN_ON = "s?(?:key|value|hash|id|str|string|confirm|confirmation)?";
/** Too common for more than a name of its own, or one of a service: `pass`, `DB_PASS`. */
const SHORTHAND = "^(?:(?:db|smtp|mail|redis|user|admin) ?)?pass$";

const BARE_NAME = new RegExp(`^(?:${ALWAYS_SECRET.join("|")}|pass)s?$`, "i");
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{N}+|[\p{Lo}\p{Lm}\p{Lt}]+/gu;
const MAX_NAME = 1000;
const MAX_REMEMBERED = 1000;

export type SecretTest = (name: string) => boolean;

/** The names in `more` match as whole words: `pin` is in `PIN_CODE`, and not in `shipping`. */
export function secretTest(more: readonly string[] = []): SecretTest {
  const own = more.map(patternFor).filter((pattern) => pattern !== "");
  const patterns = [
    `(?:${ALWAYS_SECRET.map(patternFor).join("|")})${RUN_ON}(?: |$)`,
    SHORTHAND,
    ...own.map((pattern) => `(?:^| )${pattern}s?(?: |$)`),
  ];
  const secret = new RegExp(patterns.join("|"), "u");
  const answers = new Map<string, boolean>();
  return (name) => {
    const answer = answers.get(name) ?? secret.test(wordsOf(name.slice(0, MAX_NAME)).join(" "));
    if (answers.size < MAX_REMEMBERED && name.length <= MAX_NAME) answers.set(name, answer);
    return answer;
  };
}

/** Of a path, as in pino's `user.ssn`, the last name is hidden wherever it is found. */
function patternFor(path: string): string {
  const words = path.split(".").map(wordsOf);
  const last = words.filter((segment) => segment.length > 0).at(-1) ?? [];
  return [...last.join("")].join(" ?");
}

export function wordsOf(name: string): string[] {
  return (name.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** `password` and the like, with nothing around it. */
export function isBareName(name: string): boolean {
  return BARE_NAME.test(name);
}

/** Whether a value is itself the name of a secret, as in `["Authorization", "..."]` and `--password`. */
export function namesSecret(value: unknown, isSecret: SecretTest): boolean {
  return (
    typeof value === "string" && value.length <= 64 && /^[\p{L}\p{N}_.:/ -]+$/u.test(value) && isName(value, isSecret)
  );
}

/** A phrase such as `token has expired` names nothing. */
function isName(text: string, isSecret: SecretTest): boolean {
  return text.split(" ").length <= 2 && isSecret(text);
}
