import http from "node:http";
import { inspect } from "node:util";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { Logging } from "aspect-weaver/aspects/logging";
import { Tracing } from "aspect-weaver/aspects/tracing";
import { redact, redactedArgs } from "aspect-weaver/secrets";
import { createJoinPoint } from "aspect-weaver/testing";
import axios from "axios";
import fc from "fast-check";
import { failureOf, recordingLogger, weave } from "./woven.mjs";

const { Accounts } = weave(
  ["logging", "tracing"].map((use) => ({ use, pointcut: "within(Accounts)" })),
  `export class Accounts {
    take(value: unknown) {}
    run(first: unknown, second: unknown, work: () => unknown) { return work(); }
    async login(user: string, password: unknown, work: () => unknown) { return work(); }
    setApiKey(value: string) {}
    getToken(userId: string) { return "t-12345"; }
    verifyToken(raw: string) { return { subject: "ada" }; }
    get(key: string) { return "v-12345"; }
    set(key: string, value: string) {}
  }`,
);
const accounts = new Accounts();
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

function logWith(options = {}) {
  const logger = recordingLogger();
  provideAspect(new Logging({ logger, ...options }));
  exporter.reset();
  return logger.records;
}

function shown(value, options) {
  const records = logWith(options);
  accounts.take(value);
  return records[0].args.value;
}

const spans = () => exporter.getFinishedSpans().map(({ attributes, events, status }) => [attributes, events, status]);

/** `§` stands for the secret. */
const TEXTS = [
  "postgres://app:§@db:5432/shop",
  "redis://:§@cache",
  "https://§@github.com/acme/shop.git",
  "GET /orders?page=2&access_token=§&sort=asc",
  "https://maps.test/api?key=§&q=1",
  "user=ada&password=§",
  "user%5Bpassword%5D=§&remember=1",
  "Server=db;Pwd=§;Database=shop",
  "PGPASSWORD=§ psql",
  "mysql --password § shop",
  '{"user":"ada","password":"§"}',
  '{"body":"{\\"password\\":\\"§\\"}"}',
  '[["Authorization","§"],["Accept","*/*"]]',
  'sent {"name":"password","value":"§"} in vain',
  "{ user: 'ada', apiKey: '§' }",
  "Host: shop.test\r\nAuthorization: §\r\nAccept: */*",
  "refused Bearer § at the gate",
  "<user>ada</user><password>§</password>",
  'Content-Disposition: form-data; name="password"\r\n\r\n§\r\n--end',
];

test.serial("a text loses the secrets that it names, and nothing else", (t) => {
  for (const text of TEXTS) t.is(shown(text.replace("§", "s3cr3t-X9")), text.replace("§", "[Redacted]"));
  t.is(shown("postgres://app:12/3x@db"), "postgres://app:[Redacted]@db");
  t.is(shown("postgres://app:pw@db"), "postgres://app:[Redacted]@db");
  t.is(shown("postgres://app:p@ss/w#rd@db/shop"), "postgres://app:[Redacted]@db/shop");
  t.is(shown("got eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln today"), "got [Redacted] today");
  const harmless = [
    "http://localhost:8080/@scope/name",
    "ada@shop.test wrote at 12:30",
    "TokenExpiredError: it is too late",
    "at verify (/app/src/token.ts:12:5)",
    "Basic authentication and Bearer tokens are supported",
    '{"token":null,"count":3}',
    "https://token.shop.test:8443/orders",
  ];
  t.deepEqual(shown(harmless), harmless);
});

test.serial("names are found where words run together, and in pairs", (t) => {
  const names = ["PGPASSWORD", "accesstoken", "pwd", "jwt", "secretkey", "DB_PASS", "auth", "AWS_ACCESS_KEY"];
  t.deepEqual(
    new Set(Object.values(shown(Object.fromEntries(names.map((name) => [name, "x"]))))),
    new Set(["[Redacted]"]),
  );
  t.deepEqual(shown({ secretary: 1, boardingPass: 2, author: 3 }), { secretary: 1, boardingPass: 2, author: 3 });
  t.deepEqual(
    shown([
      ["Authorization", "x"],
      ["Accept", "y"],
    ]),
    [
      ["Authorization", "[Redacted]"],
      ["Accept", "y"],
    ],
  );
  t.deepEqual(shown(["Host", "y", "Cookie", "x"]), ["Host", "y", "Cookie", "[Redacted]"]);
  t.deepEqual(shown({ value: "x", name: "password" }), { value: "[Redacted]", name: "password" });
  t.deepEqual(shown({ name: "colour", value: "y" }), { name: "colour", value: "y" });
});

test.serial("the name of a function, or an argument, can name the secret", (t) => {
  const records = logWith();
  accounts.setApiKey("k-12345");
  accounts.getToken("ada");
  accounts.verifyToken("t-12345");
  accounts.set("db.password", "v-12345");
  accounts.get("db.password");
  accounts.get("db.host");
  t.deepEqual(
    records.map(({ args, result }) => args ?? result),
    [
      ...[
        { value: "[Redacted]" },
        undefined,
        { userId: "ada" },
        "[Redacted]",
        { raw: "[Redacted]" },
        { subject: "ada" },
      ],
      ...[{ key: "db.password", value: "[Redacted]" }, undefined],
      ...[{ key: "db.password" }, "[Redacted]", { key: "db.host" }, "v-12345"],
    ],
  );
});

test.serial("a password that axios has posted is in no record and no span", async (t) => {
  const server = http.createServer((request, response) => request.pipe(response.writeHead(401)));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.teardown(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/login`;
  const secret = 'hunter2 "&ü/hunter3';
  for (const body of [{ p: secret }, new URLSearchParams({ p: secret })]) {
    const records = logWith({ maxLength: 1000 });
    const post = () => axios.post(url, body, { auth: { username: "ada", password: secret }, proxy: false });
    await failureOf(() => accounts.login("ada", secret, post));
    t.regex(records[1].error.config.data, /^(\{"p":"\[Redacted\]"\}|p=\[Redacted\])$/);
    t.notRegex(JSON.stringify([records, spans()]), /hunter/);
  }
});

test.serial("a secret stays hidden with args off, after the body has deleted it, and as a number", async (t) => {
  for (const args of [true, false]) {
    const records = logWith({ args });
    const form = { password: "hunter2", pin: 0, otherSecret: 4711 };
    accounts.run(form, 0, () => (delete form.password, ["is hunter2", 4711, "#4711", 47110]));
    t.deepEqual(records[1].result, ["is [Redacted]", "[Redacted]", "#[Redacted]", 47110]);
  }
});

test.serial("a cut leaves no part of a secret, whoever made it", (t) => {
  const password = "correct-horse-battery-staple";
  const { ours, theirs } = shown(
    { password, ours: `1234567${password}`, theirs: password.slice(0, 15) },
    { maxLength: 10 },
  );
  t.deepEqual([ours, theirs], ["1234567[Redacted]... 25 more", "[Redacted]... 5 more"]);
});

test.serial("redact and redactedArgs give what logging writes, with its names and limits", (t) => {
  const value = { pin: "4711-x", note: "it is 4711-x", iban: "DE02", list: [1, 2, 3] };
  configureAspects({ logging: { redact: ["pin"], maxItems: 4, maxLength: 16 } });
  t.teardown(() => configureAspects({ logging: { redact: [], maxItems: 20, maxLength: 200 } }));
  const expected = { pin: "[Redacted]", note: "it is [Redacted]", iban: "DE02", list: [1, 2, 3] };
  t.deepEqual([shown(value), redact(value)], [expected, expected]);
  t.deepEqual(redactedArgs(createJoinPoint({ args: { value, password: 1 } })), {
    value: expected,
    password: "[Redacted]",
  });
  t.like(redact(value, { redact: ["iban"] }), { pin: "[Redacted]", iban: "[Redacted]" });
  t.deepEqual(
    [redact("x".repeat(17)), redact("x".repeat(17), { maxLength: 17 })],
    [`${"x".repeat(16)}... 1 more`, "x".repeat(17)],
  );

  const joinPoint = createJoinPoint({ name: "getToken" });
  t.is(redact("t-12345", { joinPoint }), "[Redacted]");
  t.like(redact(new RangeError("expired"), { joinPoint }), { name: "RangeError", message: "expired" });
});

test.serial("a secret is found in base64 and hex at every length and offset", (t) => {
  for (let length = 4; length <= 30; length++) {
    const password = "k~9?Zü>q".repeat(4).slice(0, length);
    const copies = ["base64", "base64url", "hex"].flatMap((encoding) =>
      ["", "a", "ab"].map((lead) => Buffer.from(`${lead}${password}..`).toString(encoding)),
    );
    for (const copy of copies) t.regex(redact({ password, copy }).copy, /^.{0,4}\[Redacted\].{0,6}$/, copy);
  }
});

const base64 = (text) => Buffer.from(text).toString("base64");
const formOf = (fields) => String(new URLSearchParams(fields));
const NAMED = [
  (secret) => ({ password: secret }),
  (secret) => ({ password: Object(secret) }),
  (secret) => ({ credentials: { list: [secret] } }),
  (secret) => ({ privateKey: Buffer.from(secret) }),
  (secret) => new Map([["x-api-key", secret]]),
  (secret) => [["Authorization", `Bearer ${secret}`]],
  (secret) => ({ authorization: `Basic ${base64(`ada:${secret}`)}` }),
  (secret) => ({ value: secret, name: "password" }),
  (secret) => JSON.stringify({ value: secret, name: "password" }),
  (secret) => JSON.stringify({ body: JSON.stringify({ tokens: [secret] }) }),
  (secret) => `failed with ${JSON.stringify({ jwt: secret })}`,
  (secret) => formOf({ user: "ada", pwd: secret, next: "/" }),
  (secret) => formOf({ payload: JSON.stringify({ secret }) }),
  (secret) => `postgres://app:${encodeURIComponent(secret)}@db/shop`,
  (secret) => new URL(`https://shop.test/?${formOf({ token: secret })}`),
  (secret) => new URLSearchParams({ token: secret }),
  (secret) => Object.assign(new Error("failed"), { config: { data: JSON.stringify({ secret }) } }),
];
const ENCODED = [
  (text) => text,
  (text) => `it was ${text}, alas`,
  (text) => `${"x".repeat(190)}${text}`,
  (text) => JSON.stringify(text),
  (text) => inspect({ text }, { breakLength: Infinity }),
  (text) => encodeURIComponent(text),
  (text) => formOf({ q: text }),
  (text) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`),
];
const WRAPPED = [
  (inner) => [0, inner],
  (inner) => ({ inner }),
  (inner) => new Set([inner]),
  (inner) => new Map([[inner, 0]]),
  (inner) => [...Array(25).keys(), inner],
  (inner) => new Error("failed", { cause: inner }),
  (inner) => (typeof inner === "string" ? new Error(inner) : new AggregateError([inner])),
  (inner) => (typeof inner === "string" ? { [inner]: 0 } : Object.assign(new (class Holder {})(), { inner })),
];

test.serial("a secret that is named anywhere in a call is found nowhere", async (t) => {
  const some = (steps, maxLength) => fc.array(fc.nat(steps.length - 1), { maxLength });
  const through = (steps, indexes, start) => indexes.reduce((value, index) => steps[index](value), start);
  const filler = fc.string({ unit: fc.constantFrom(..."ab1 \"'\\/&=+%:@;,<{]ü€😀"), maxLength: 6 });
  const property = fc.asyncProperty(
    fc.tuple(filler, filler, fc.nat(NAMED.length - 1), some(WRAPPED, 6)),
    fc.tuple(some(ENCODED, 2), fc.constantFrom("", "base64", "base64url", "hex"), some(WRAPPED, 3)),
    fc.boolean(),
    async ([inside, tail, naming, namedIn], [encodings, binary, copiedIn], namedFirst) => {
      const secret = `QZXJ${inside}WVKY${tail}`;
      const named = through(WRAPPED, namedIn, NAMED[naming](secret));
      const text = binary ? Buffer.from("~".repeat(tail.length) + secret).toString(binary) : secret;
      const copy = through(WRAPPED, copiedIn, through(ENCODED, encodings, text));
      const args = namedFirst ? [named, copy] : [copy, named];

      const records = logWith();
      accounts.run(...args, () => copy);
      await failureOf(() => accounts.run(...args, () => Promise.reject(copy)));
      await failureOf(() => accounts.run(0, 0, () => Promise.reject(new Error(`${text}!`, { cause: named }))));
      const traced = spans();

      // One record holds it all, so it does not matter which of its parts names the secret.
      const inOne = logWith({ records: "end" });
      accounts.run(copy, 0, () => named);
      const withContext = logWith({ context: () => ({ copy }) });
      provideAspect(new Tracing({ attributes: () => ({ text }) }));
      accounts.take(named);
      provideAspect(new Tracing());
      const attributes = spans();
      const namedByContext = logWith({ context: () => ({ named }) });
      accounts.run(copy, 0, () => copy);

      const joinPoint = createJoinPoint({ args });
      const byHand = [redact(args), redactedArgs(joinPoint), redact(copy, { joinPoint })];
      const written = JSON.stringify([records, traced, inOne, withContext, attributes, namedByContext, byHand]);
      if (/QZX|VKY/.test(written) || (binary && written.includes(text.slice(-10)))) throw new Error(written);
    },
  );
  await t.notThrowsAsync(
    fc.assert(property, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.ROUNDS ?? 300),
      includeErrorInReport: true,
    }),
  );
});
