import { Readable } from "node:stream";
import { mock } from "node:test";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { CircuitBreaker, CircuitOpenError } from "aspect-weaver/aspects/circuit-breaker";
import { Retry } from "aspect-weaver/aspects/retry";
import { Project } from "../support/project.mjs";
import { captureConsole, failureOf, weave } from "./woven.mjs";

const { Rates, Mailer, Quotes } = weave(
  [
    { use: "retry", pointcut: "within(Rates) || within(Quotes)", order: 2, options: { delayMs: 0, on: ["Timeout"] } },
    { use: "circuit-breaker", pointcut: "within(Mailer) || within(Quotes)", order: 3, options: { threshold: 2 } },
  ],
  `import { Aspect, Recover } from "aspect-weaver";
  type Work = () => any;
  export class Rates {
    async fetch(work: Work, ...rest: unknown[]) { return work(); }
    promised(work: Work): Promise<unknown> { return work(); }
  }
  export class Mailer {
    async send(work: Work, ...rest: unknown[]) { await null; return work(); }
    async ping(work: Work) { return work(); }
  }
  export class Quotes {
    async get(work: Work): Promise<string> { return work(); }
    query(work: Work): Promise<string> { return work(); }
  }

  @Aspect({ order: 1 }) export class Fallback {
    @Recover("within(Quotes)", { throwing: "error" })
    stale(error: Error) { return "stale, after " + error.constructor.name; }
  }`,
);

class Timeout extends Error {}
const retryWith = (options) => provideAspect(Retry, (given) => new Retry({ ...given, ...options }));
const breakWith = (options) => provideAspect(CircuitBreaker, (given) => new CircuitBreaker({ ...given, ...options }));

/** Work that throws the first so many times. */
function failing(times = Infinity, Type = Timeout) {
  const work = () => {
    if (++work.runs <= times) throw new Type(`failure ${work.runs}`);
    return "ok";
  };
  return Object.assign(work, { runs: 0 });
}

function fakeDate(t) {
  const clock = { now: 0 };
  mock.method(Date, "now", () => clock.now);
  t.teardown(() => mock.restoreAll());
  return clock;
}

test.serial("the body runs as often as configured, and only for the chosen errors", async (t) => {
  const [recovering, hopeless, other] = [failing(2), failing(), failing(1, RangeError)];
  t.is(await new Rates().promised(recovering), "ok");
  await t.throwsAsync(new Rates().fetch(hopeless), { message: "failure 3" });
  await t.throwsAsync(new Rates().fetch(other), { instanceOf: RangeError });
  t.deepEqual([recovering.runs, hopeless.runs, other.runs], [3, 3, 1]);

  retryWith({ attempts: 1 });
  await t.throwsAsync(new Rates().fetch(failing()), { message: "failure 1" });
});

test.serial("the predicate is asked once per failure", async (t) => {
  const asked = [];
  retryWith({ attempts: 4, on: (error) => asked.push(error.message) > 0 });
  await failureOf(() => new Rates().fetch(failing()));
  t.deepEqual(asked, ["failure 1", "failure 2", "failure 3", "failure 4"]);
});

test.serial("waits as backoff, maxDelayMs and jitter say", async (t) => {
  const timer = mock.method(globalThis, "setTimeout", (run) => setImmediate(run));
  t.teardown(() => mock.restoreAll());
  const waits = async (options) => {
    timer.mock.resetCalls();
    retryWith({ attempts: 5, delayMs: 100, ...options });
    await failureOf(() => new Rates().fetch(failing()));
    return timer.mock.calls.map((call) => call.arguments[1]);
  };
  t.deepEqual(await waits({ jitter: false, maxDelayMs: 500 }), [100, 200, 400, 500]);
  t.deepEqual(await waits({ backoff: "fixed" }), [100, 100, 100, 100]);
  mock.method(Math, "random", () => 0);
  t.deepEqual(await waits({}), [50, 100, 200, 400]);
});

test.serial("waits as Retry-After says, and no longer than maxDelayMs", async (t) => {
  const timer = mock.method(globalThis, "setTimeout", (run) => setImmediate(run));
  fakeDate(t);
  retryWith({ attempts: 2, on: undefined, delayMs: 7, backoff: "fixed", maxDelayMs: 5000 });
  const waits = [
    [{ response: { headers: new Headers({ "retry-after": "2" }) } }, 2000],
    [{ cause: { headers: { "Retry-After": 0 } } }, 0],
    [{ headers: { "retry-after": new Date(3000).toUTCString() } }, 3000],
    [{ headers: { "retry-after": "Thu Jan  1 00:00:04 1970" } }, 4000],
    [{ headers: { "retry-after": "86400" } }, 5000],
    ...["-1", "", "soon 1"].map((text) => [{ headers: { "retry-after": text } }, 7]),
  ];
  for (const [error, wait] of waits) {
    await failureOf(() => new Rates().fetch(() => Promise.reject(error)));
    t.is(timer.mock.calls.at(-1).arguments[1], wait, JSON.stringify(error));
  }
});

test.serial("onRetry is told of each retry, and cannot break the call", async (t) => {
  const reports = captureConsole(t, "error");
  const told = [];
  const onRetry = ({ error, attempt, delayMs }, jp) => {
    told.push([jp.signature.name, error.message, attempt, delayMs]);
    throw new Error("broken listener");
  };
  retryWith({ onRetry });
  t.is(await new Rates().fetch(failing(2)), "ok");
  t.deepEqual(told, [
    ["fetch", "failure 1", 1, 0],
    ["fetch", "failure 2", 2, 0],
  ]);
  t.is(reports.length, 1);
});

test.serial("a fallback is given the cause, and an open circuit ends the retries", async (t) => {
  retryWith({});
  breakWith({ threshold: 4 });
  const work = failing();
  t.is(await new Quotes().get(work), "stale, after Timeout");
  t.is(await new Quotes().get(work), "stale, after CircuitOpenError");
  t.is(work.runs, 4);
});

test.serial("a circuit opens, half-opens and closes, for its signature alone", async (t) => {
  const clock = fakeDate(t);
  const states = [];
  breakWith({ halfOpenAfterMs: 1000, onStateChange: (state, { name }) => states.push(`${name} ${state}`) });
  const work = failing(3);
  const send = () => new Mailer().send(work).catch((error) => error);

  t.like([await send(), await send()], [{ message: "failure 1" }, { message: "failure 2" }]);
  clock.now = 999;
  t.like(await send(), { name: "CircuitOpenError", method: "Mailer.send", cause: { message: "failure 2" } });
  t.is(await new Mailer().ping(() => "pong"), "pong");

  clock.now = 1000;
  t.like([await send(), await send()], [{ message: "failure 3" }, { name: "CircuitOpenError" }]);
  clock.now = 2000;
  const [trial, meanwhile] = await Promise.all([send(), send()]);
  t.deepEqual([trial, meanwhile instanceof CircuitOpenError, await send(), work.runs], ["ok", true, "ok", 5]);
  t.deepEqual(states, ["send open", "send halfOpen", "send open", "send halfOpen", "send closed"]);
});

test.serial("a circuit outlasts configureAspects, and follows it", async (t) => {
  const clock = fakeDate(t);
  t.teardown(() => configureAspects({ "circuit-breaker": { halfOpenAfterMs: undefined } }));
  breakWith({ threshold: 1 });
  await failureOf(() => new Mailer().send(failing()));
  configureAspects({ "circuit-breaker": { halfOpenAfterMs: 10 } });
  await t.throwsAsync(new Mailer().send(Number), { instanceOf: CircuitOpenError });
  clock.now = 10;
  t.is(await new Mailer().send(Number), 0);
});

test.serial("only chosen errors count, and only in a row", async (t) => {
  breakWith({ except: [RangeError] });
  for (const work of [failing(), Number, failing(), failing(1, RangeError), failing(1, RangeError)]) {
    await new Mailer().send(work).catch(Boolean);
  }
  t.is(await new Mailer().send(() => "still closed"), "still closed");
});

test.serial("a trial call that calls itself neither hangs nor keeps the circuit open", async (t) => {
  breakWith({ threshold: 1, halfOpenAfterMs: 0 });
  const mailer = new Mailer();
  const recursive = () => mailer.send(() => mailer.send(() => "ok"));
  await failureOf(() => mailer.send(failing()));
  await t.throwsAsync(recursive, { instanceOf: CircuitOpenError });
  t.is(await recursive(), "ok");
});

test.serial("an error that has used up its attempts is not retried further out", async (t) => {
  retryWith({ on: undefined });
  const rates = new Rates();
  const wrap = (cause) => Promise.reject(new Error("wrapped", { cause }));
  const shared = new Timeout();
  for (const error of [() => new Timeout(), () => "down", () => shared, () => shared]) {
    let runs = 0;
    const innermost = () => rates.fetch(() => Promise.reject(error(runs++)));
    await failureOf(() => rates.fetch(() => Promise.any([rates.promised(() => innermost().catch(wrap))])));
    t.is(runs, 3);
  }
});

test.serial("calls that fail side by side with the same error each get their attempts", async (t) => {
  retryWith({});
  const error = new Timeout();
  const runs = [0, 0];
  const quick = failureOf(() => new Rates().fetch(() => Promise.reject((runs[0]++, error))));
  await failureOf(() => new Rates().fetch(() => quick.then(() => Promise.reject((runs[1]++, error)))));
  t.deepEqual(runs, [3, 3]);
});

test.serial("a cancelled call, a refusal and a stream are not retried", async (t) => {
  const runsWith = async (error, ...args) => {
    let runs = 0;
    await failureOf(() => new Rates().fetch(() => Promise.reject((runs++, error)), ...args));
    return runs;
  };
  const [signal, timeout] = [AbortSignal.abort(), new DOMException("slow", "TimeoutError")];
  retryWith({ on: undefined });
  for (const error of [signal.reason, { code: "ERR_CANCELED" }, { cause: signal.reason }, new CircuitOpenError("f")]) {
    t.is(await runsWith(error), 1);
  }
  const post = new Request("http://localhost/", { method: "POST", body: "a" });
  for (const argument of [signal, { signal }, Readable.from("a"), { body: new ReadableStream() }, [1].values(), post]) {
    t.is(await runsWith(new Timeout(), argument), 1);
  }
  t.is(await runsWith(timeout, new AbortController().signal, new Request("http://localhost/"), [Buffer.from("a")]), 3);
  t.is(await runsWith({ name: "AbortError", cause: timeout }), 3);
  retryWith({ on: ["AbortError"] });
  t.deepEqual([await runsWith(signal.reason), await runsWith(signal.reason, signal)], [3, 1]);
});

test.serial("an abort ends the wait for the next attempt", async (t) => {
  const [controller, work] = [new AbortController(), failing()];
  retryWith({ delayMs: 3_600_000, onRetry: () => setImmediate(() => controller.abort("gone")) });
  t.deepEqual([await failureOf(() => new Rates().fetch(work, controller)), work.runs], ["gone", 1]);
});

test.serial("aborts and refusals do not count, and an aborted trial decides nothing", async (t) => {
  const clock = fakeDate(t);
  breakWith({ halfOpenAfterMs: 1000 });
  const send = (...args) => new Mailer().send(...args).catch((error) => error.name);
  const aborted = () => send(failing(), AbortSignal.abort());
  for (const error of [AbortSignal.abort().reason, new CircuitOpenError("other")]) {
    await Promise.all([aborted(), send(() => Promise.reject(error)), send(() => Promise.reject(error))]);
  }
  t.deepEqual(
    [await send(failing()), await send(failing()), await send(Number)],
    ["Error", "Error", "CircuitOpenError"],
  );
  clock.now = 1000;
  t.deepEqual([await aborted(), await send(failing()), await send(Number)], ["Error", "Error", "CircuitOpenError"]);
});

test.serial("a failure counts once, however many recursive calls it passes", async (t) => {
  breakWith({});
  const mailer = new Mailer();
  await failureOf(() => mailer.send(() => mailer.send(() => mailer.send(failing()))));
  t.is(await mailer.send(() => "closed"), "closed");
});

test.serial("functions of the same name in two files have a circuit each", async (t) => {
  breakWith({});
  const client = `export class Client {
    async get(fails: boolean) { if (fails) throw new Error("down"); return "up"; }
    async put(fails: boolean) { if (fails) throw new Error("down"); return "up"; }
  }
  export const put = (fails: boolean) => new Client().put(fails), putToo = () => new Client().put(false);`;
  const pointcut = "execution(* Client.get(..)) || call(* Client.put(..))";
  const project = new Project({
    config: { aspects: [{ use: "circuit-breaker", pointcut, options: { threshold: 1 } }] },
    files: { "src/a.ts": client, "src/b.ts": client },
  });
  project.build();
  const [a, b] = ["a", "b"].map((name) => project.require(`dist/${name}.js`));
  await Promise.allSettled([new a.Client().get(true), a.put(true)]);
  t.deepEqual([await new b.Client().get(false), await b.put(false)], ["up", "up"]);
  await t.throwsAsync(new a.Client().get(false), { instanceOf: CircuitOpenError });
  await t.throwsAsync(a.putToo(), { instanceOf: CircuitOpenError });
});

test.serial("a lazy query starts when it is awaited, once for each attempt, and holds up no trial", async (t) => {
  const clock = fakeDate(t);
  retryWith({});
  breakWith({ threshold: 3, halfOpenAfterMs: 1000 });
  const queryOf = (work) =>
    new Quotes().query(() => ({ then: (...callbacks) => (async () => work())().then(...callbacks) }));
  const work = failing(2);
  const query = queryOf(work);
  await new Promise(setImmediate);
  t.is(work.runs, 0);
  t.deepEqual([await query, await query, work.runs], ["ok", "ok", 3]);

  t.is(await queryOf(failing()), "stale, after Timeout");
  t.is(await queryOf(work), "stale, after CircuitOpenError");
  clock.now = 1000;
  queryOf(t.fail);
  t.is(await queryOf(work), "ok");
});
