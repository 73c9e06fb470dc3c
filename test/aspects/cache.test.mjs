import { createRequire } from "node:module";
import { mock } from "node:test";
import { inspect, isDeepStrictEqual } from "node:util";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { configureAspects } from "aspect-weaver/annotations";
import { Cache, redisStore } from "aspect-weaver/aspects/cache";
import fc from "fast-check";
import { encode, readRecord, writeRecord } from "../../dist/aspects/cache/format.js";
import { STORED_VALUE } from "../../fixtures/shared-cache/value.mjs";
import { failureOf, fakeClock, weave } from "./woven.mjs";

const { Catalog } = weave(
  [{ use: "cache", pointcut: "within(Catalog)" }],
  `let serial = 0;
  export class Catalog {
    find(...args: unknown[]) { return ++serial; }
    count(...args: unknown[]) { return ++serial; }
    static find(...args: unknown[]) { return ++serial; }
    run(work: () => unknown) { return work(); }
    async load(work: () => unknown) { return work(); }
  }`,
);
const catalog = new Catalog();
const cacheWith = (options) => provideAspect(Cache, () => new Cache(options));

/** A function that counts its runs, and whose identity and properties stay the same. */
function counted(work) {
  const counter = { runs: 0, work: () => work(++counter.runs) };
  return counter;
}

test.beforeEach(() => cacheWith({}));

test.serial("equal arguments share a result, by content", (t) => {
  const fresh = () => [
    { tags: ["a"], at: new Date(5), nested: { none: null } },
    new Map([[1, new Set([2n])]]),
    Buffer.from("ab"),
    new URL("https://shop.test/a"),
    NaN,
    Symbol.for("s"),
  ];
  t.is(catalog.find(...fresh()), catalog.find(...fresh()));
  const [one, other] = [{}, {}];
  one.self = one;
  other.self = other;
  t.is(catalog.find(one), catalog.find(other));
});

test.serial("arguments that look alike are kept apart", (t) => {
  class Money {
    #cents;
    constructor(cents) {
      this.#cents = cents;
    }
    valueOf() {
      return this.#cents;
    }
  }
  const calls = [
    ...[[], [undefined], [null], ["null"], [NaN], [0], [-0], ["0"], [0n], [false], [""], [[]], [{}], [new Array(1)]],
    ...[["a", "b"], ["a b"], ['1"a 1"b'], [["a", "b"]], [["a"], "b"], [{ 0: "a" }], [{ a: undefined }]],
    ...[[{ a: 1, b: 1 }], [{ b: 1, a: 1 }], [Object.create(null)], [{ [Symbol("s")]: 1 }], [{ [Symbol("s")]: 1 }]],
    ...[[new Date(0)], [new Date(1)], [new Date(0).toJSON()], [new Map()], [new Set()], [new Map([[1, 2]])]],
    ...[[new Set([1, 2])], [/a/], [/a/g], [Buffer.from("a")], [Buffer.from("b")], [new Uint8Array([97])]],
    ...[[new Money(1)], [new Money(2)], [() => 1], [() => 1], [new URLSearchParams("a")], [new URLSearchParams("b")]],
  ];
  const results = calls.map((args) => catalog.find(...args));
  t.is(new Set(results).size, calls.length);
  t.deepEqual(
    calls.map((args) => catalog.find(...args)),
    results,
  );
});

test.serial("calls that share a result have deeply equal arguments", (t) => {
  const values = [fc.constantFrom("", " ", "a", "1", "{", "}", ";", '1"a', 0, 1, 1n, null, undefined)];
  const value = fc.anything({ values, key: fc.constantFrom("a", "1"), withMap: true, withSet: true, maxKeys: 2 });
  cacheWith({ max: 5000 });
  const firstCalls = new Map();
  for (const args of fc.sample(fc.array(value, { maxLength: 2 }), { seed: 1, numRuns: 3000 })) {
    const result = catalog.find(...args);
    if (firstCalls.has(result)) t.true(isDeepStrictEqual(firstCalls.get(result), args));
    firstCalls.set(result, args);
  }
});

test.serial("keys that share a hash each keep their result", (t) => {
  const keys = ["a", "b", "c"].flatMap((start) => [start + "x".repeat(100), { [start]: 1 }]);
  const results = keys.map((key) => catalog.find(key));
  t.deepEqual([new Set(results).size, keys.map((key) => catalog.find(key))], [keys.length, results]);
});

test.serial("an argument that has changed is another argument", (t) => {
  for (const query of [{}, new (class Query {})()]) {
    t.not(catalog.find(Object.assign(query, { page: 1 })), catalog.find(Object.assign(query, { page: 2 })));
  }
});

test.serial("instances, methods and static methods are kept apart", (t) => {
  const all = () => [catalog.find(1), catalog.count(1), Catalog.find(1)];
  t.is(new Set([...all(), ...all(), new Catalog().find(1)]).size, 4);
});

test.serial("what cannot be compared is not cached, unless a key is given", (t) => {
  let deep = [];
  for (let level = 0; level < 100_000; level++) deep = [deep];
  const withGetter = Object.defineProperty({}, "now", { get: () => t.fail("The getter ran.") });
  for (const value of [
    withGetter,
    Object.defineProperty([1], 0, { get: () => t.fail("The getter ran.") }),
    "x".repeat(200_000),
    Buffer.alloc(1e6),
    deep,
  ]) {
    t.not(catalog.find(1, value), catalog.find(1, value));
  }
  cacheWith({ key: (jp) => jp.args[0] });
  t.is(catalog.find(1, withGetter), catalog.find(1, deep));
  t.not(catalog.find(1), catalog.count(1));
});

test.serial("undefined is a result like any other", (t) => {
  const counter = counted(() => undefined);
  t.deepEqual([catalog.run(counter.work), catalog.run(counter.work), counter.runs], [undefined, undefined, 1]);
});

test.serial("concurrent calls share one run, and failures are not kept", async (t) => {
  const { work } = counted((run) => (run === 1 ? Promise.reject("down") : Promise.resolve(run)));
  const load = () => catalog.load(work).catch(String);
  t.deepEqual(await Promise.all([load(), load()]), ["down", "down"]);
  t.deepEqual([...(await Promise.all([load(), load()])), await load()], [2, 2, 2]);

  const throwing = counted((run) => JSON.parse(run === 1 ? "{" : "2"));
  await failureOf(() => catalog.run(throwing.work));
  t.is(catalog.run(throwing.work), 2);
});

test.serial("max drops the least recently used", (t) => {
  cacheWith({ max: 2 });
  const [a, b] = ["a", "b", "a", "c"].map((key) => catalog.find(key));
  t.is(catalog.find("a"), a);
  t.not(catalog.find("b"), b);
});

test.serial("ttlMs counts from when the result arrives", async (t) => {
  const clock = fakeClock(t);
  cacheWith({ ttlMs: 100 });
  const { work } = counted(async (run) => {
    clock.now += await 500;
    return run;
  });
  t.is(await catalog.load(work), 1);
  clock.now += 100;
  t.is(await catalog.load(work), 1);
  clock.now += 1;
  t.is(await catalog.load(work), 2);
});

test.serial("ttlMs passes under fake timers that move only the date", (t) => {
  mock.timers.enable({ apis: ["Date"] });
  t.teardown(() => mock.timers.reset());
  cacheWith({ ttlMs: 60_000 });
  const first = catalog.find();
  mock.timers.tick(60_000);
  t.is(catalog.find(), first);
  mock.timers.tick(1);
  t.not(catalog.find(), first);
});

test.serial("results outlast configureAspects, unless they were made under another key", (t) => {
  t.teardown(() => configureAspects({ cache: { max: undefined, key: undefined } }));
  const first = catalog.find(1, 2);
  configureAspects({ cache: { max: 10 } });
  t.is(catalog.find(1, 2), first);
  configureAspects({ cache: { key: (jp) => jp.args.toReversed() } });
  t.not(catalog.find(2, 1), first);
});

test.serial("condition passes a call by, unless a result, and ttlMs may depend on it", async (t) => {
  const clock = fakeClock(t);
  cacheWith({ condition: (jp) => jp.args[0] !== "fresh" });
  t.not(catalog.find("fresh"), catalog.find("fresh"));
  t.is(catalog.find("kept"), catalog.find("kept"));

  cacheWith({ unless: (run, jp) => run === 1 && jp.signature.name === "load", ttlMs: (run) => (run - 2) * 10_000 });
  const { work } = counted(async (run) => run);
  const runs = [];
  for (const wait of [0, 0, 0, 10_000, 1]) {
    clock.now += wait;
    runs.push(await catalog.load(work));
  }
  t.deepEqual(runs, [1, 2, 3, 3, 4]);
});

test.serial("scope keeps results apart, and must not be an object", (t) => {
  let tenant;
  cacheWith({ scope: () => tenant });
  const results = ["a", "b", undefined, "a"].map((name) => ((tenant = name), catalog.find()));
  t.deepEqual([new Set(results).size, results[3]], [3, results[0]]);
  tenant = { id: 1 };
  t.throws(() => catalog.find(), { message: /"scope" of Catalog.find must give a string/ });
});

test.serial("a store that cannot work fails the call, and says what is missing", async (t) => {
  const options = { store: "redis", name: "catalog", ttlMs: 1000 };
  const refuses = (more, message) => (
    cacheWith({ ...options, ...more }),
    t.throwsAsync(catalog.load(t.fail), { message })
  );
  await refuses({}, /Catalog.load needs configureAspects\(\{ cache: \{ stores: \{ redis: redisStore/);
  t.teardown(() => configureAspects({ cache: { stores: undefined } }));
  configureAspects({ cache: { stores: { redis: { read: t.fail }, client: {} } } });
  await refuses({ store: "client" }, /not the client/);
  await refuses({ name: undefined }, /needs a "name"/);
  await refuses({ ttlMs: Infinity }, /needs a finite "ttlMs"/);
  await refuses({ serialize: String }, /both "serialize" and "deserialize"/);
  cacheWith(options);
  t.throws(() => catalog.find(), { message: /needs an async function/ });
  t.throws(() => redisStore("redis://localhost"), { message: /takes a client of ioredis/ });
});

test("what is written for a store is read back equal, or is refused", (t) => {
  const label = { key: "key", stamp: "stamp", isSerialized: false };
  // Two invalid dates are not deeply equal.
  const show = (value) => inspect(value, { depth: null });
  const key = fc.constantFrom("a", "", "__proto__", "\ud800");
  const value = fc.anything({
    key,
    withMap: true,
    withSet: true,
    withDate: true,
    withBigInt: true,
    withNullPrototype: true,
  });
  for (const one of fc.sample(value, { seed: 1, numRuns: 500 })) {
    t.is(show(readRecord(label, writeRecord(label, encode(one)))), show(one));
  }
  const cycle = [];
  cycle.push({ cycle });
  let wide = ["x".repeat(100_000)];
  for (let level = 0; level < 60; level++) wide = [wide, wide];
  const lossy = [
    ...[cycle, wide, Symbol(), Number, /a/, new Error(), new Uint8Array(1), new Array(1), new Proxy({}, {})],
    ...[new (class extends Map {})(), new (class extends Array {})(), Object.create({ a: 1 }), { [Symbol()]: 1 }],
    ...[
      Object.assign([], { total: 1 }),
      Object.assign(new Date(), { zone: 1 }),
      Object.defineProperty({}, "a", { get: t.fail }),
    ],
  ];
  for (const one of lossy) t.throws(() => encode({ one }), { message: /^it (holds|is longer)/ });
});

test("the records of format aw1 are still read", (t) => {
  const fixture = createRequire(import.meta.url)("../../fixtures/shared-cache/aw1.json");
  const [key, record] = Object.entries(fixture).at(-1);
  const stamp = Object.values(fixture).slice(0, 3).join();
  t.deepEqual(readRecord({ key: key.slice("shop:".length), stamp, isSerialized: false }, record), STORED_VALUE);
});

test.serial("clear forgets one instance or all, pending results included", async (t) => {
  const other = new Catalog();
  const [mine, others] = [catalog.find(), other.find()];
  const { work } = counted(async (run) => run);
  const pending = catalog.load(work);
  Cache.clear(catalog);
  t.deepEqual([await pending, await catalog.load(work)], [1, 2]);
  t.not(catalog.find(), mine);
  t.is(other.find(), others);
  Cache.clear();
  t.not(other.find(), others);
});
