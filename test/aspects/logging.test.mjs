import { AsyncLocalStorage } from "node:async_hooks";
import http from "node:http";
import { Readable, Writable } from "node:stream";
import { mock } from "node:test";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { Logging } from "aspect-weaver/aspects/logging";
import fc from "fast-check";
import fastify from "fastify";
import { Hono } from "hono";
import pino from "pino";
import winston from "winston";
import { Project } from "../support/project.mjs";
import { captureConsole, failureOf, fakeClock, recordingLogger, weave } from "./woven.mjs";

const { Shop, Store, AppLogger } = weave(
  [
    { use: "logging", pointcut: "within(Shop) || within(AppLogger)", options: { redact: ["pin", "user.ssn"] } },
    { use: "logging", pointcut: "within(Store)" },
  ],
  `export class Shop {
    echo(value: unknown) { return value; }
    take(value: unknown) {}
    change(value: unknown, work: () => unknown) { return work(); }
    login(user: string, newPassword: string, ...tokens: string[]) { return user; }
    join({ user, password }: any, [name, pin]: any, { code: token }: any) {}
    async later(work: () => unknown) { await work(); return "done"; }
    async order(error: unknown) { return this.reserve(error); }
    private reserve(error: unknown) { return new Store().fail(error); }
    "odd\\nname"() {}
  }
  export class Store { fail(error: unknown): never { throw error; } }
  export class AppLogger {
    lines: string[] = [];
    info(fields: object, message: string) { this.lines.push(message); }
    error(fields: object, message: string) { this.info(fields, message); }
  }`,
);
const shop = new Shop();

function logWith(options = {}) {
  const logger = recordingLogger();
  provideAspect(Logging, (given) => new Logging({ ...given, logger, ...options }));
  return logger.records;
}

/** What the log shows of a value. */
function shown(value, options) {
  const records = logWith(options);
  shop.take(value);
  return records[0].args.value;
}

test.serial("logs the arguments by name, then the result and the time until it settled", async (t) => {
  const clock = fakeClock(t);
  const records = logWith();
  const work = async () => void (clock.now += await 12.5);
  t.is(await shop.later(work), "done");
  t.deepEqual(records, [
    { level: "info", message: "Shop.later called", method: "Shop.later", args: { work: "[Function work]" } },
    { level: "info", message: "Shop.later returned", method: "Shop.later", durationMs: 12.5, result: "done" },
  ]);
});

test.serial("level, args and result choose what is logged", (t) => {
  fakeClock(t);
  const records = logWith({ level: "debug", args: false, result: false });
  shop.echo(1);
  t.deepEqual(records, [
    { level: "debug", message: "Shop.echo called", method: "Shop.echo" },
    { level: "debug", message: "Shop.echo returned", method: "Shop.echo", durationMs: 0 },
  ]);
});

test.serial("an error is logged once with its causes, across layers and entries of the config", async (t) => {
  class StockError extends Error {}
  const root = Object.assign(new TypeError("socket closed"), { code: "EPIPE", authToken: "t" });
  const error = new StockError("no stock", { cause: new AggregateError([root], "all failed") });
  const records = logWith();
  t.is(await failureOf(() => shop.order(error)), error);
  t.deepEqual(
    records.slice(3).map(({ level, message }) => `${level} ${message}`),
    ["error Store.fail failed", "info Shop.reserve rethrew", "info Shop.order rethrew"],
  );
  t.like(records[3].error, { name: "StockError", message: "no stock", stack: error.stack });
  t.like(records[3].error.cause.errors[0], { name: "TypeError", code: "EPIPE", authToken: "[Redacted]" });
});

test.serial("a chain of causes is followed beyond maxDepth, and not for ever", (t) => {
  let error = new Error("root");
  for (let link = 0; link < 1000; link++) error = new Error("wrapper", { cause: error });
  t.is(JSON.stringify(shown(error, { maxDepth: 1 })).match(/"message"/g).length, 10);
  error.cause = error;
  t.is(shown(error).cause, "[Circular]");
});

test.serial("secrets are hidden by parameter, property and map key, as whole words in any case", (t) => {
  const records = logWith();
  shop.login("ada", "hunter2", "first", "second");
  t.deepEqual(records[0].args, { user: "ada", newPassword: "[Redacted]", tokens: "[Redacted]", arg3: "[Redacted]" });

  const hidden = ["PIN_CODE", "cardPin", "x-api-key", "apikey", "APIKey", "password2", "Set-Cookie", "ssn", "secrets"];
  const visible = ["shipping", "user", "tokenizer", "key"];
  const result = shown(Object.fromEntries([...hidden, ...visible].map((name) => [name, "x"])));
  t.deepEqual(
    Object.keys(result).filter((name) => result[name] === "x"),
    visible,
  );
  t.deepEqual(shown(new Map([["pin", 1]])), [["pin", "[Redacted]"]]);
});

test.serial("a destructured parameter is hidden whole only where its properties do not tell the secret", (t) => {
  const records = logWith();
  shop.join({ user: "ada", password: "p" }, ["ada", 1234], { code: "t" });
  t.deepEqual(records[0].args, {
    arg0: { user: "ada", password: "[Redacted]" },
    arg1: "[Redacted]",
    arg2: "[Redacted]",
  });
});

test.serial("no secret gets through, however it is nested, and every record is JSON", (t) => {
  const wrappers = [
    (inner) => [inner],
    (inner) => ({ inner }),
    (inner) => new Set([inner]),
    (inner) => new Map([[inner, inner]]),
    (inner) => new Error("failed", { cause: inner }),
    (inner) => Object.assign(Object.create(null), { inner, toJSON: () => inner }),
    (inner) => Object.assign(new (class Holder {})(), { inner }),
  ];
  const other = fc.anything({ withBigInt: true, withDate: true, withMap: true, withTypedArray: true, maxDepth: 2 });
  const property = fc.property(fc.array(fc.constantFrom(...wrappers), { maxLength: 8 }), other, (layers, noise) => {
    const value = layers.reduce((inner, wrap) => wrap(inner), { noise, password: "hunter2" });
    t.notRegex(JSON.stringify(shown(value, { maxDepth: 10 })), /hunter2/);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.serial("values that JSON cannot hold are shown", (t) => {
  const loop = { shared: [] };
  Object.assign(loop, { again: loop.shared, self: loop });
  t.deepEqual(shown(loop), { shared: [], again: [], self: "[Circular]" });
  t.deepEqual(shown([1n, NaN, Symbol("s"), new Date(0), new Date(NaN), /a/g, new Set([1])]), [
    "1n",
    "NaN",
    "Symbol(s)",
    "1970-01-01T00:00:00.000Z",
    "Invalid Date",
    "/a/g",
    [1],
  ]);
  t.is(JSON.stringify(shown(JSON.parse('{"__proto__":{"a":1}}'))), '{"__proto__":{"a":1}}');
});

test.serial("long, wide and deep values are cut", (t) => {
  t.is(shown("x".repeat(1000), { maxLength: 3 }), "xxx... 997 more");
  t.deepEqual(shown(new Array(1e9), { maxItems: 1 }), [undefined, "... 999999999 more"]);
  t.deepEqual(shown({ a: 1, b: 2, c: 3 }, { maxItems: 1 }), { a: 1, "...": "2 more" });
  t.deepEqual(shown({ a: { b: [] } }, { maxDepth: 2 }), { a: { b: "[Array]" } });
  let wide = "leaf";
  for (let level = 0; level < 12; level++) wide = new Array(20).fill(wide);
  t.true(JSON.stringify(shown(wide, { maxDepth: 100 })).length < 50_000);
});

test.serial("to log a value runs none of its code", (t) => {
  const touched = [];
  const touch = (what) => () => {
    touched.push(what);
    throw new Error(what);
  };
  const withGetter = Object.defineProperty({ toJSON: touch("toJSON") }, "total", {
    get: touch("get"),
    enumerable: true,
  });
  const proxy = new Proxy({}, new Proxy({}, { get: (_, trap) => touch(trap) }));
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const lazy = new (class Query {
    then = touch("then");
  })();
  const iterator = (function* () {
    yield touch("next")();
  })();
  t.deepEqual(shown([withGetter, proxy, revoked.proxy, lazy, iterator]), [
    { toJSON: "[Function anonymous]", total: "[Getter]" },
    "[Proxy]",
    "[Proxy]",
    "[Query]",
    "[Generator]",
  ]);
  t.deepEqual(touched, []);
  for (const value of [withGetter, revoked.proxy, lazy, iterator]) t.true(shop.echo(value) === value);
  t.deepEqual(touched, []);
});

test.serial("whatever is thrown reaches the caller", (t) => {
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const unreadable = Object.defineProperty(new Error(), "message", { get: () => revoked.proxy.fails });
  for (const thrown of [undefined, null, Symbol("s"), Object.create(null), revoked.proxy, unreadable]) {
    const records = logWith();
    try {
      new Store().fail(thrown);
    } catch (error) {
      t.true(error === thrown);
    }
    t.is(records[1].message, "Store.fail failed");
  }
});

test.serial("a promise subclass reaches the caller as the same object, and its value is logged", async (t) => {
  class Cancellable extends Promise {}
  const promise = Cancellable.resolve(7);
  const records = logWith();
  t.is(shop.echo(promise), promise);
  await new Promise(setImmediate);
  t.is(records[1].result, 7);
});

test.serial("requests, streams and buffers are named, not dumped", async (t) => {
  const request = Object.assign(new http.IncomingMessage(null), { method: "POST", url: "/orders?token=t" });
  const url = "https://ada:pw@shop.test/orders?token=t";
  const values = [request, new http.ServerResponse(request), Readable.from([]), { file: Buffer.alloc(9) }];
  t.deepEqual(shown([...values, new URL(url), new Request("https://shop.test/?token=t"), new Blob(["ab"])]), [
    "[IncomingMessage POST /orders]",
    "[ServerResponse]",
    "[Readable]",
    { file: "[Buffer 9 bytes]" },
    "https://shop.test/orders",
    "[Request GET https://shop.test/]",
    "[Blob 2 bytes]",
  ]);
  t.deepEqual(shown([new Response("body"), new Headers({ cookie: "c" }), new FormData(), new ReadableStream()]), [
    "[Response]",
    "[Headers]",
    "[FormData]",
    "[ReadableStream]",
  ]);

  const server = fastify().get("/orders", async (...exchange) => shown(exchange));
  const [shownRequest, shownReply] = (await server.inject("/orders?token=t")).json();
  t.regex(shownRequest, /^\[\w*Request GET \/orders\]$/);
  t.regex(shownReply, /^\[\w*Reply\]$/);
});

test.serial("on the console a record is one line, whatever the text holds", (t) => {
  const calls = captureConsole(t, "info");
  logWith({ logger: undefined });
  const text = "a\nb\r\u2028\u0085\u001b[31m %s";
  shop.take(text);
  shop["odd\nname"]();
  t.is(calls.length, 4);
  for (const call of calls) t.regex(call.join("\n"), /^[ -~]+$/);
  t.is(JSON.parse(calls[0][0].replace("Shop.take called ", "")).args.value, text);
});

test.serial("pino gets fields and a message, and a disabled level costs no snapshot", async (t) => {
  const lines = [];
  const logger = pino({ base: undefined, timestamp: false }, { write: (line) => lines.push(JSON.parse(line)) });
  logWith({ logger });
  shop.take({ password: "p", count: 1n });
  t.deepEqual(lines[0], {
    level: 30,
    method: "Shop.take",
    args: { value: { password: "[Redacted]", count: "1n" } },
    msg: "Shop.take called",
  });

  logger.level = "error";
  const watched = Object.defineProperty(new Error(), "name", { get: () => t.fail("The value was read.") });
  shop.take(watched);
  await failureOf(() => shop.order(new Error("no stock", { cause: new Error("timeout") })));
  t.like(lines.slice(2), [{ level: 50, error: { message: "no stock", cause: { message: "timeout" } } }]);
  t.is(lines.length, 3);
  t.is(typeof lines[2].durationMs, "undefined");
  await failureOf(() => shop.later(() => Promise.reject(new Error())));
  t.is(typeof lines[3].durationMs, "number");

  logger.level = "info";
  shop.take(1);
  t.is(lines.length, 6);
});

test.serial("a logger that throws or rejects is reported once, and the call carries on", async (t) => {
  const reports = captureConsole(t, "error");
  const failure = new Error("disk full");
  const throwing = () => {
    throw failure;
  };
  for (const info of [throwing, async () => throwing()]) {
    logWith({ logger: { info } });
    t.is(shop.echo(1), 1);
    t.is(await shop.later(() => {}), "done");
  }
  t.deepEqual(
    reports.map(([, error]) => error),
    [failure, failure],
  );
});

test.serial("a logger that is advised itself is not logged in turn", (t) => {
  const logger = new AppLogger();
  logWith({ logger });
  shop.take(1);
  t.throws(() => new Store().fail(new Error("x")), { message: "x" });
  t.deepEqual(logger.lines, ["Shop.take called", "Shop.take returned", "Store.fail called", "Store.fail failed"]);
});

test.serial("an error that on and except rule out is no failure", (t) => {
  class Redirect extends Error {}
  for (const options of [{ except: ["Redirect"] }, { on: [RangeError] }]) {
    const records = logWith(options);
    for (const error of [new Redirect("to /login"), new RangeError()]) t.throws(() => new Store().fail(error));
    t.like(records[1], { level: "info", message: "Store.fail threw", error: { name: "Redirect" } });
    t.like(records[3], { level: "error", message: "Store.fail failed" });
  }
  const records = logWith({ on: (error) => error.no.such });
  t.throws(() => new Store().fail(new Redirect("kept")), { message: "kept" });
  t.is(records[1].level, "error");
});

test.serial("winston and Nest's logger are called in their own ways", (t) => {
  fakeClock(t);
  const lines = [];
  const stream = new Writable({ write: (line, _, done) => (lines.push(JSON.parse(line)), done()) });
  logWith({
    logger: winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }).child({ a: 1 }),
  });
  shop.take("%s");
  t.deepEqual(lines[0], {
    a: 1,
    level: "info",
    message: "Shop.take called",
    method: "Shop.take",
    args: { value: "%s" },
  });

  const calls = [];
  logWith({ logger: { log: (...args) => calls.push(args), isLevelEnabled: (level) => level === "log" } });
  shop.echo(1);
  t.deepEqual(calls, [['Shop.echo called {"args":{"value":1}}'], ['Shop.echo returned {"durationMs":0,"result":1}']]);
});

test.serial("a winston logger with the levels of syslog gets warnings", (t) => {
  const lines = [];
  const stream = new Writable({ write: (line, _, done) => (lines.push(JSON.parse(line)), done()) });
  const { levels } = winston.config.syslog;
  logWith({
    logger: winston.createLogger({ levels, level: "warning", transports: [new winston.transports.Stream({ stream })] }),
  });
  configureAspects({ errors: [{ on: RangeError, level: "warn" }] });
  t.teardown(() => configureAspects({ errors: [] }));
  t.throws(() => new Store().fail(new RangeError()));
  t.deepEqual(
    lines.map(({ level, message }) => `${level} ${message}`),
    ["warning Store.fail failed"],
  );
});

test.serial("records: end writes one record a call, with the arguments as they were passed", async (t) => {
  const clock = fakeClock(t);
  const records = logWith({ records: "end" });
  const cart = { items: 1 };
  shop.change(cart, () => ((clock.now += 2), (cart.items = 5)));
  const args = { value: { items: 1 }, work: "[Function anonymous]" };
  t.deepEqual(records.splice(0), [
    { level: "info", message: "Shop.change returned", method: "Shop.change", durationMs: 2, args, result: 5 },
  ]);
  await failureOf(() => shop.order(new Error("no stock")));
  t.deepEqual(
    records.map(({ message, args, error }) => [message, args.error.message, error?.message]),
    [
      ["Store.fail failed", "no stock", "no stock"],
      ["Shop.reserve rethrew", "no stock", undefined],
      ["Shop.order rethrew", "no stock", undefined],
    ],
  );
});

test.serial("context adds its fields to each record, and a broken one loses no record", async (t) => {
  const storage = new AsyncLocalStorage();
  const context = (jp) => ({ requestId: storage.getStore(), name: jp.signature.name, method: "GET", apiKey: "k-123" });
  const records = logWith({ context, maxItems: 1, maxDepth: 0 });
  await Promise.all([1, 2].map((id) => storage.run(id, () => shop.later(() => {}))));
  t.deepEqual(
    records.map(({ requestId, name, method, apiKey }) => [requestId, name, method, apiKey]),
    [1, 2, 1, 2].map((id) => [id, "later", "Shop.later", "[Redacted]"]),
  );

  const reports = captureConsole(t, "error");
  const without = logWith({ context: () => storage.getStore().id });
  t.is(shop.echo(1), 1);
  t.deepEqual([without.length, without[1].result, reports.length], [2, 1, 1]);
});

test.serial("under call(...) a record names the caller and the line", (t) => {
  const { checkout } = weave(
    [{ use: "logging", pointcut: "call(* Cart.total(..))" }],
    `class Cart { total() { return 3; } }
    export function checkout() { return new Cart().total(); }`,
  );
  const records = logWith();
  checkout();
  t.like(records[1], { method: "Cart.total", file: "src/app.ts", line: 2, result: 3 });
  t.regex(records[1].caller, /\bcheckout$/);
});

test.serial("Hono's contexts and React's elements are named", async (t) => {
  const server = new Hono().get("/orders", (context) => context.json(shown([context, context.req])));
  const [context, request] = await (await server.request("/orders?token=t")).json();
  t.deepEqual(
    [context, request],
    ["Context", "HonoRequest"].map((kind) => `[${kind} GET http://localhost/orders]`),
  );

  const element = (type) => ({ $$typeof: Symbol.for("react.transitional.element"), type, props: {} });
  function Button() {}
  t.deepEqual(
    shown(["div", Button, { type: Button }].map(element)),
    ["div", "Button", "Button"].map((name) => `[ReactElement ${name}]`),
  );
});

test.serial("the keys of a huge object are listed once", (t) => {
  const huge = Object.fromEntries(Array.from({ length: 20_000 }, (_, index) => [`k${index}`, index]));
  const keys = mock.method(Object, "keys");
  const first = shown(huge, { maxItems: 1 });
  huge.k0 = "new";
  const second = shown(huge, { maxItems: 1 });
  keys.mock.restore();
  t.deepEqual(
    [first, second],
    [0, "new"].map((k0) => ({ k0, "...": "19999 more" })),
  );
  t.is(keys.mock.calls.filter((call) => call.arguments[0] === huge).length, 1);
});

test.serial("errors and dates are logged as usual under --frozen-intrinsics", (t) => {
  const project = new Project({
    config: { aspects: [{ use: "logging", pointcut: "execution(* fail(..))", options: { on: ["Error"] } }] },
    files: {
      "src/main.ts": `async function fail(when: Date) { throw new RangeError("late"); }
        fail(new Date(0)).catch(() => {});`,
    },
  });
  project.build();
  const { stderr } = project.node("--frozen-intrinsics", "--no-warnings", "dist/main.js");
  t.regex(stderr, /"when":"1970-.*"error":\{"name":"RangeError","message":"late"/);
});
