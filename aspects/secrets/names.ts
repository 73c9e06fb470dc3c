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

/** To make a test costs far more than to use one. */
const testFor = /* @__PURE__ */ cachedByName((more) => newSecretTest(JSON.parse(more) as string[]));

/** The names in `more` match as whole words: `pin` is in `PIN_CODE`, and not in `shipping`. */
export function secretTest(more: readonly string[] = []): SecretTest {
  return testFor(JSON.stringify(more));
}

function newSecretTest(more: readonly string[]): SecretTest {
  const always = ALWAYS_SECRET.map(patternFor);
  const own = more.map(patternFor).filter((pattern) => pattern !== "");
  const patterns = [
    `(?:${always.join("|")})${RUN_ON}(?: |$)`,
    SHORTHAND,
    ...own.map((pattern) => `(?:^| )${pattern}s?(?: |$)`),
  ];
  const secret = new RegExp(patterns.join("|"), "u");
  // A name in ASCII that lacks the letters of every secret need not be split into words.
  const letters = [...always, ...own, patternFor("pass")].map((pattern) => pattern.replaceAll(" ?", "[\\W_]*"));
  const candidate = new RegExp(["[^\\0-\\x7f]", ...letters].join("|"), "i");
  return cachedByName((whole) => {
    const name = whole.slice(0, MAX_NAME);
    return candidate.test(name) && secret.test(wordsOf(name).join(" "));
  });
}

/** Remembers the answers for recent names. */
export function cachedByName<T>(compute: (name: string) => T): (name: string) => T {
  const answers = new Map<string, T>();
  return (name) => {
    let answer = answers.get(name);
    if (answer !== undefined) return answer;
    answer = compute(name);
    if (answers.size === MAX_REMEMBERED) answers.clear();
    if (name.length <= MAX_NAME) answers.set(name, answer);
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
  if (typeof value !== "string" || value.length > 64 || !isSecret(value)) return false;
  // A phrase such as `token has expired` names nothing.
  return /^[\p{L}\p{N}_.:/ -]+$/u.test(value) && value.split(" ").length <= 2;
}
