// Timeout, concurrency-limit and rate-limit: alone, and with the aspects around them.
import { AsyncLocalStorage } from "node:async_hooks";
import { mock } from "node:test";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Cache } from "aspect-weaver/aspects/cache";
import { CircuitBreaker } from "aspect-weaver/aspects/circuit-breaker";
import { ConcurrencyLimit, QueueFullError } from "aspect-weaver/aspects/concurrency-limit";
import { RateLimit, RateLimitError } from "aspect-weaver/aspects/rate-limit";
import { Retry } from "aspect-weaver/aspects/retry";
import { currentSignal, Timeout, TimeoutError } from "aspect-weaver/aspects/timeout";
import { afterCommit, currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
import { problemOf } from "aspect-weaver/errors";
import fc from "fast-check";
import { Project } from "../support/project.mjs";
import { MemoryDatabase } from "./memory-database.mjs";
import { captureConsole, failureOf, weave } from "./woven.mjs";

/** Each method has one aspect, so a test nests them by calling one inside another. */
const METHODS = {
  timed: ["timeout", { ms: 100 }],
  patient: ["timeout", { ms: 1000 }],
  limited: ["concurrency-limit", { max: 1 }],
  rated: ["rate-limit", { limit: 2, perMs: 1000 }],
  retried: ["retry", { delayMs: 10, backoff: "fixed" }],
  guarded: ["circuit-breaker", { threshold: 2 }],
  evicting: ["cache-evict", {}],
  cached: ["cache", {}],
  required: ["transactional", {}],
  nested: ["transactional", { propagation: "nested" }],
};
const { Work } = weave(
  Object.entries(METHODS).map(([name, [use, options]]) => ({
    use,
    options,
    pointcut: `execution(* Work.${name}*(..))`,
  })),
  `export class Work {
    ${Object.keys(METHODS)
      .map((name) => `static ${name}(job: () => any, ...rest: unknown[]): Promise<any> { return job(); }`)
      .join("\n")}
    static ratedNow() { return "ok"; }
  }`,
);
const { timed, patient, limited, rated, retried, guarded, evicting, cached, required, nested } = Work;

const use = (Aspect, options) => provideAspect(Aspect, (given) => new Aspect({ ...given, ...options }));
const turn = () => new Promise(setImmediate);
const sleep = (ms, value) => new Promise((resolve) => setTimeout(() => resolve(value), ms));
const never = () => new Promise(() => {});
const codeOf = (promise) => promise.catch((error) => error.code ?? error.name ?? error);

/** Moves the clock in steps of 10 ms until the promise has settled. */
async function finish(promise) {
  let isOver = false;
  void Promise.allSettled([promise]).then(() => (isOver = true));
  for (await turn(); !isOver; await turn()) {
    if (Date.now() > 60_000) throw new Error("The call hangs.");
    mock.timers.tick(10);
  }
  return promise;
}

let database;
const insert = async (row) => currentTransaction().insert(row);
test.serial.beforeEach(() => {
  mock.timers.reset();
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  for (const Aspect of [Timeout, ConcurrencyLimit, RateLimit, Retry, CircuitBreaker]) use(Aspect, {});
  use(Cache, { key: (jp) => jp.args[1] });
  database = new MemoryDatabase();
  use(Transactional, { transaction: database.full });
});
test.after.always(() => mock.timers.reset());

test.serial("a call that takes too long is rejected, and its signal is aborted with that error", async (t) => {
  let signal;
  t.is(await finish(timed(() => sleep(90, (signal = currentSignal()).aborted))), false);
  await finish(sleep(100));
  t.deepEqual([signal.aborted, currentSignal()], [false, undefined]);

  const late = () => sleep(200).then(() => Promise.reject((signal = currentSignal())));
  const error = await failureOf(() => finish(timed(late)));
  t.true(error instanceof TimeoutError);
  t.like(error, { code: "TIMEOUT", method: "Work.timed", ms: 100 });
  await finish(sleep(200));
  t.is(signal.reason, error);
  t.is(await codeOf(timed(() => JSON.parse("{"))), "SyntaxError");
});

test.serial("a timeout aborts the signals inside it, and none outside", async (t) => {
  const aborted = () => new Promise((resolve) => (currentSignal().onabort = () => resolve(Date.now())));
  const inner = [];
  const leaves = () => void inner.push(patient(aborted));
  await finish(codeOf(timed(() => Promise.all([inner.push(patient(aborted)), patient(leaves), never()]))));
  t.deepEqual(await Promise.all(inner), [100, 100]);
  t.is(await finish(patient(() => timed(never).catch(() => currentSignal().aborted))), false);
});

test.serial("a job that schedules its successor recovers from a timeout", async (t) => {
  let successor;
  const first = async () => {
    await sleep(150);
    successor = sleep(10).then(() => timed(() => currentSignal().aborted));
  };
  await finish(codeOf(timed(first)).then(() => sleep(100)));
  t.is(await successor, false);
});

test.serial("retry repeats a timeout inside it, and stops at one around it", async (t) => {
  let runs = 0;
  t.is(await finish(retried(() => timed(() => (++runs < 3 ? never() : runs)))), 3);
  for (const [delayMs, bodyMs] of [
    [500, 0],
    [0, 150],
  ]) {
    use(Retry, { delayMs });
    runs = 0;
    t.is(
      await finish(codeOf(timed(() => retried(() => sleep(bodyMs, runs++).then(() => JSON.parse("{")))))),
      "TIMEOUT",
    );
    await finish(sleep(1000));
    t.is(runs, 1);
  }
});

test.serial("the breaker counts a timeout inside it", async (t) => {
  const call = () => finish(codeOf(guarded(() => timed(never))));
  t.deepEqual([await call(), await call(), await call()], ["TIMEOUT", "TIMEOUT", "CircuitOpenError"]);
});

test.serial("what timed out is not cached, and holds up no other caller", async (t) => {
  const first = codeOf(timed(() => cached(() => sleep(200, "a part"))));
  const beside = cached(() => "its own");
  t.deepEqual(await finish(Promise.all([first, beside])), ["TIMEOUT", "its own"]);
  await finish(codeOf(timed(() => cached(never))));
  t.is(await cached(() => "whole"), "whole");
});

test.serial("a write that ends after its timeout still evicts", async (t) => {
  t.is(await finish(codeOf(evicting(() => timed(() => sleep(200))))), "TIMEOUT");
  await cached(() => "old");
  await finish(sleep(200));
  t.is(await cached(() => "new"), "new");
});

const transfer = (ms) => () =>
  insert("debit")
    .then(() => sleep(ms))
    .then(() => insert("credit"));

test.serial("a transaction that timed out is rolled back, and can be retried", async (t) => {
  let runs = 0;
  await finish(retried(() => timed(() => required(transfer(++runs < 3 ? 150 : 0)))).then(() => sleep(500)));
  t.deepEqual([runs, database.rows], [3, ["debit", "credit"]]);
});

test.serial(
  "a timeout that is caught lets its transaction commit only if nothing of the call is left in it",
  async (t) => {
    const outcomeOf = async (job) => {
      database.rows = [];
      const caught = () =>
        insert("order")
          .then(() => codeOf(timed(job)))
          .then(() => sleep(200, "committed"));
      return [await finish(codeOf(required(caught))), database.rows];
    };
    t.deepEqual(await outcomeOf(transfer(150)), ["UNEXPECTED_ROLLBACK", []]);
    t.deepEqual(await outcomeOf(() => required(transfer(150))), ["UNEXPECTED_ROLLBACK", []]);
    t.deepEqual(await outcomeOf(() => nested(transfer(150))), ["committed", ["order"]]);
    t.deepEqual(await outcomeOf(() => sleep(150).then(transfer(0))), ["committed", ["order"]]);
  },
);

test.serial("once COMMIT has been sent, the caller gets the outcome", async (t) => {
  const begin = (work) => database.full.begin(work).then(() => sleep(500));
  use(Transactional, { transaction: { begin } });
  t.is(await finish(timed(() => required(() => insert("tea").then(() => "placed")))), "placed");
  t.deepEqual(database.rows, ["tea"]);

  use(Transactional, { transaction: database.full });
  let left;
  await required(
    () =>
      new Promise(
        (resolve) =>
          (left = timed(() =>
            insert("cups")
              .then(resolve)
              .then(() => sleep(200, "late")),
          )),
      ),
  );
  t.is(await finish(left), "late", "the transaction that it joined has committed its write");

  use(Transactional, { transaction: database.full, propagation: "requiresNew" });
  const slowHook = () => afterCommit(() => required(() => sleep(200)));
  t.is(
    await finish(
      timed(() =>
        required(() =>
          insert("pots")
            .then(slowHook)
            .then(() => "placed"),
        ),
      ),
    ),
    "placed",
  );
  t.deepEqual(database.rows, ["tea", "cups", "pots"]);
});

test.serial(
  "at most max calls run, the rest in order and in their own context, and a full queue is refused",
  async (t) => {
    use(ConcurrencyLimit, { max: 2, queue: 2 });
    const [storage, started] = [new AsyncLocalStorage(), []];
    const job = () => {
      started.push([storage.getStore(), Date.now()]);
      return storage.getStore() === 2 ? JSON.parse("{") : sleep(10 + 10 * storage.getStore(), "ok");
    };
    const outcomes = await finish(
      Promise.all([0, 1, 2, 3, 4].map((id) => storage.run(id, () => codeOf(limited(job))))),
    );
    t.deepEqual(outcomes, ["ok", "ok", "SyntaxError", "ok", "QUEUE_FULL"]);
    t.deepEqual(started, [
      [0, 0],
      [1, 0],
      [2, 10],
      [3, 10],
    ]);
  },
);

test.serial("a place is held past the timeout, and a waiter that gives up leaves", async (t) => {
  use(ConcurrencyLimit, { queue: 2 });
  const controller = new AbortController();
  const calls = [timed(() => limited(() => sleep(300))), timed(() => limited(t.fail)), limited(t.fail, controller)];
  controller.abort("gone");
  t.deepEqual(await finish(Promise.all(calls.map(codeOf))), ["TIMEOUT", "TIMEOUT", "gone"]);
  t.deepEqual(await finish(Promise.all([limited(Date.now), limited(Date.now)])), [300, 300]);
});

test.serial("each key has its own places, and what cannot be compared is no key", async (t) => {
  use(ConcurrencyLimit, { queue: 0, key: (jp) => jp.args[1] });
  const keys = ["a", "b", "a", ["a", 1], ["a", 1], new URL("file:///a")];
  const outcomes = await finish(Promise.all(keys.map((key) => codeOf(limited(() => sleep(10, "ok"), key)))));
  t.deepEqual(outcomes, ["ok", "ok", "QUEUE_FULL", "ok", "QUEUE_FULL", "TypeError"]);
});

test.serial("calls that call themselves never hang, are never refused, and keep to the limit", async (t) => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.record({
      ms: fc.constantFrom(0, 10, 20),
      handsOver: fc.boolean(),
      inner: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie("tree"), { maxLength: 3 })),
    }),
  }));
  const property = fc.asyncProperty(fc.array(tree, { minLength: 1, maxLength: 3 }), fc.nat(2), async (roots, spare) => {
    use(ConcurrencyLimit, { max: 1 + spare, queue: 2 });
    let [working, most] = [0, 0];
    // A call that hands over ends at once, and leaves it to its caller to wait for the inner ones.
    const call = async ({ ms, handsOver, inner }) => {
      const [rest] = await limited(async () => {
        most = Math.max(most, ++working);
        await (ms ? sleep(ms) : null);
        working--;
        const all = Promise.all(inner.map(call));
        return [handsOver ? all : await all];
      });
      await rest;
    };
    await finish(Promise.all(roots.map(call)));
    t.true(most <= 1 + spare);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test.serial("no span of perMs has more calls than the limit, and a refusal says when there is room", async (t) => {
  const waits = [];
  for (const at of [0, 600, 900, 1000, 1100, 1600]) {
    mock.timers.setTime(at);
    waits.push(await rated(async () => 0).catch((error) => error.retryAfterMs));
  }
  t.deepEqual(waits, [0, 0, 100, 0, 500, 0]);
  t.deepEqual([Work.ratedNow(), Work.ratedNow()], ["ok", "ok"]);
  t.throws(Work.ratedNow, { instanceOf: RateLimitError, code: "RATE_LIMITED" });

  mock.timers.setTime(0);
  t.is(await rated(Number).catch((error) => error.retryAfterMs), 400, "a clock that is set back locks no one out");
});

test.serial("keys that are in use outlast a flood of others, and old ones go without a warning", async (t) => {
  const warnings = captureConsole(t, "warn");
  use(RateLimit, { limit: 1, maxKeys: 3, key: (jp) => jp.args[1] });
  const call = (key) => codeOf(rated(async () => "ok", key));
  for (let key = 0; key < 10; key++) await call(key).then(() => mock.timers.tick(500));
  t.is(warnings.length, 0);
  await call("busy");
  for (let key = 0; key < 10; key++) t.deepEqual([await call(`a${key}`), await call("busy")], ["ok", "RATE_LIMITED"]);
  t.deepEqual([await call("a0"), warnings.length], ["ok", 1]);
});

test.serial("a refusal by a limit is not retried and does not count, unless on names it", async (t) => {
  const runsWith = async (error) => {
    let runs = 0;
    await finish(codeOf(retried(() => Promise.reject((runs++, error)))));
    return runs;
  };
  const refusals = [new RateLimitError("f", 200), new QueueFullError("f")];
  for (const error of [...refusals, ...refusals.map((cause) => new Error("wrapped", { cause }))]) {
    t.is(await runsWith(error), 1);
    await failureOf(() => guarded(() => Promise.reject(error)));
  }
  t.is(await guarded(() => "closed"), "closed");
  t.is(await runsWith({ name: "RateLimitError", code: "RATE_LIMITED" }), 3, "another library's is a failure");
  t.deepEqual(
    [...refusals, new TimeoutError("f", 1)].map((error) => problemOf(error).status),
    [429, 503, 504],
  );

  use(Retry, { on: ["RATE_LIMITED"] });
  const start = Date.now();
  t.deepEqual([await runsWith(refusals[0]), Date.now() - start], [3, 400]);
  use(CircuitBreaker, { on: [QueueFullError], threshold: 1 });
  await failureOf(() => guarded(() => Promise.reject(refusals[1])));
  t.is(await codeOf(guarded(Number)), "CircuitOpenError");
});

test.serial("a lazy query is made, counted and run once, and is timed and limited while it runs", async (t) => {
  use(RateLimit, { limit: 1 });
  use(ConcurrencyLimit, { queue: 0 });
  const [steps, signals] = [[], []];
  const make = () => {
    steps.push("made");
    signals.push(currentSignal());
    return { then: (...callbacks) => sleep(150, steps.push("run")).then(...callbacks) };
  };
  const query = retried(() => guarded(() => rated(() => timed(() => limited(make)))));
  await finish(sleep(200));
  t.deepEqual([steps, signals[0].aborted, await limited(() => "free")], [["made"], false, "free"]);

  const outcome = codeOf(query);
  await turn();
  t.is(await codeOf(limited(Number)), "QUEUE_FULL");
  t.is(await finish(outcome), "RATE_LIMITED", "the second attempt is the second call");
  t.deepEqual([steps, signals[0].aborted], [["made", "run"], true]);
});

test.serial("an option that is missing or out of range fails the call, by name", async (t) => {
  use(Timeout, { ms: 2 ** 31 });
  use(ConcurrencyLimit, { max: 0 });
  use(RateLimit, { perMs: NaN });
  await t.throwsAsync(timed(t.fail), { message: /timeout needs a number from 1 to 2147483647 as its option "ms"/ });
  await t.throwsAsync(limited(t.fail), { message: /at least 1 as its option "max", and got 0/ });
  await t.throwsAsync(rated(t.fail), { message: /"perMs", and got NaN/ });
});

test.serial("as annotations they nest in order, and each method has its own options and state", async (t) => {
  const { Shop } = weave([], "", {
    config: { extends: "aspect-weaver/presets/annotations" },
    files: {
      "src/app.ts": `import * as a from "aspect-weaver/annotations";
        let serial = 0;
        export class Shop {
          @a.ConcurrencyLimit({ max: 1 }) @a.Timeout({ ms: 50 }) @a.RateLimit({ limit: 3, perMs: 9000 }) @a.Retryable({ delayMs: 0 })
          async order(job: () => unknown) { return job(); }
          /** @Timeout({ ms: 300 }) */
          async report(job: () => unknown) { return job(); }
          @a.Cacheable({ max: 1, name: "small" }) small(id: number) { return ++serial; }
          @a.Cacheable({ max: 2 }) large(id: number) { return ++serial; }
          @a.CacheEvict({ cache: "small" }) save() {}
        }`,
    },
  });
  for (const Aspect of [Timeout, ConcurrencyLimit, RateLimit, Retry, Cache]) provideAspect(new Aspect());
  const shop = new Shop();
  let runs = 0;
  t.is(await finish(codeOf(shop.order(() => never(runs++)))), "TIMEOUT");
  t.deepEqual([runs, await codeOf(shop.order(Number))], [1, "RATE_LIMITED"], "later attempts timed out in the queue");
  t.is(await finish(shop.report(() => sleep(200, "done"))), "done");

  t.deepEqual(
    [1, 2, 1].flatMap((id) => [shop.small(id), shop.large(id)]),
    [1, 2, 3, 4, 5, 2],
  );
  shop.save();
  t.deepEqual([shop.small(1), shop.large(1)], [6, 2]);
});

test.serial("a store without a name, a time to live or an async function is a build error", (t) => {
  const project = new Project({
    config: { extends: "aspect-weaver/presets/annotations" },
    packages: ["@types/node", "undici-types"],
    options: { types: ["node"] },
    files: {
      "src/app.ts": `import { Cacheable } from "aspect-weaver/annotations";
        import { currentSignal } from "aspect-weaver/aspects/timeout";
        export class Shop {
          @Cacheable({ store: "redis", ttlMs: 1000 }) async unnamed() {}
          @Cacheable({ store: "redis", name: "a" }) async endless() {}
          @Cacheable({ store: "redis", name: "a", ttlMs: 1000 }) immediate() {}
          @Cacheable({ store: "redis", name: "a", ttlMs: () => 1000 }) async fine() { return fetch("", { signal: currentSignal() }); }
        }`,
    },
  });
  const { output } = project.compile();
  t.deepEqual(output.match(/(?<=app.ts\()\d+(?=,\d+\): error)/g), ["4", "5", "6"], output);
});
