// What the cache must not give out, and eviction.
import { Readable } from "node:stream";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Cache } from "aspect-weaver/aspects/cache";
import { CacheEvict } from "aspect-weaver/aspects/cache-evict";
import { afterCommit, currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
import { of } from "rxjs";
import { Project } from "../support/project.mjs";
import { MemoryDatabase } from "./memory-database.mjs";
import { failureOf, weave } from "./woven.mjs";

const { Catalog, Products, Imports, Work } = weave(
  [
    { use: "cache", pointcut: "within(Catalog)", order: 1 },
    { use: "cache", pointcut: "execution(* Products.find(..))", order: 1, options: { name: "products", shared: true } },
    { use: "cache-evict", pointcut: "execution(* Products.save*(..))", order: 2, options: { cache: "products" } },
    {
      use: "transactional",
      pointcut: "execution(* Work.required(..)) || execution(* *.*Atomically(..))",
      order: 3,
      options: { noRollbackFor: ["RangeError"], rollbackForResult: { ok: false } },
    },
    { use: "transactional", pointcut: "execution(* Work.anew(..))", options: { propagation: "requiresNew" } },
    { use: "transactional", pointcut: "execution(* Work.nested(..))", options: { propagation: "nested" } },
  ],
  `type Job = () => any;
  type Later<T> = Promise<T>;
  declare class Builder<T> extends Promise<T> { limit(): this }
  export class Catalog {
    constructor(public job: Job) {}
    run(...args: unknown[]) { return this.job(); }
    async load() { return this.job(); }
    async loadAtomically() { return this.job(); }
    query(): Promise<unknown> { return this.job(); }
    qualified(): globalThis.Promise<Map<string, () => void>> { return this.job(); }
    aliased(): Later<unknown> { return this.job(); }
    either(): Promise<string> | Builder<number> { return this.job(); }
  }
  export class Products {
    static serial = 0;
    async find(id: number) { return ++Products.serial; }
    async save(id: number, job?: Job) { return job?.(); }
    async saveAtomically(id: number, job?: Job) { return job?.(); }
    saveLazily(id: number, job: Job): PromiseLike<unknown> { return job(); }
  }
  export class Imports extends Products {}
  export class Work {
    static async required(job: Job) { return job(); }
    static async anew(job: Job) { return job(); }
    static async nested(job: Job) { return job(); }
  }`,
);
const { required, anew, nested } = Work;
const products = new Products();
const fail = () => Promise.reject(new Error("failed"));

let database;
const connection = () => currentTransaction() ?? database.pool;
test.serial.beforeEach(() => {
  database = new MemoryDatabase();
  provideAspect(Transactional, (options) => new Transactional({ ...options, transaction: database.full }));
  provideAspect(CacheEvict, (options) => new CacheEvict(options));
  Cache.clear();
});

/** A catalog that counts the runs of its job. */
function catalogOf(job) {
  const catalog = new Catalog(() => job(++catalog.runs));
  return Object.assign(catalog, { runs: 0 });
}

/** Stops a call half-way: `reached` resolves when it calls `wait`, and `open` lets it go on. */
function gate() {
  const steps = {};
  const opened = new Promise((resolve) => (steps.open = resolve));
  steps.reached = new Promise((resolve) => (steps.wait = () => (resolve(), opened)));
  return steps;
}

test.serial("what is read in a transaction is its own until the commit", async (t) => {
  const [catalog, pause] = [catalogOf(() => connection().select()), gate()];
  const inside = async () => {
    await connection().insert("tea");
    t.deepEqual([await catalog.load(), await catalog.load(), catalog.runs], [["tea"], ["tea"], 1]);
    await pause.wait().then(fail);
  };
  const failing = failureOf(() => required(inside));
  await pause.reached;
  t.deepEqual(await catalog.load(), []);
  pause.open();
  await failing;

  await failureOf(() =>
    required(() =>
      connection()
        .insert("cups")
        .then(() => catalog.run())
        .then(fail),
    ),
  );
  t.deepEqual(await catalog.run(), []);
  await required(() =>
    connection()
      .insert("pots")
      .then(() => catalog.query()),
  );
  t.deepEqual([await catalog.query(), catalog.runs], [["pots"], 5]);
});

test.serial("a read that outlives requiresNew belongs to the transaction that it goes on in", async (t) => {
  const pause = gate();
  const catalog = catalogOf(() => pause.wait().then(() => connection().select()));
  const outer = async () => {
    await connection().insert("tea");
    const [reading] = await anew(() => [catalog.load()]);
    pause.open();
    t.deepEqual(await reading, ["tea"]);
    await fail();
  };
  await failureOf(() => required(outer));
  t.deepEqual(await catalog.load(), []);
});

test.serial("what is read in a savepoint goes with it", async (t) => {
  const catalog = catalogOf(() => connection().select());
  await required(async () => {
    await failureOf(() =>
      nested(() =>
        connection()
          .insert("tea")
          .then(() => catalog.load())
          .then(fail),
      ),
    );
    t.deepEqual(await catalog.load(), []);
  });
});

test.serial(
  "a transaction does not wait for a read outside it, which may be waiting for the transaction",
  async (t) => {
    const pause = gate();
    const catalog = catalogOf((run) => (run === 1 ? pause.wait() : "inside"));
    const outside = catalog.load();
    t.is(await required(() => catalog.load()), "inside");
    pause.open();
    await outside;
  },
);

test.serial("a returned failure that rolls back is not kept", async (t) => {
  const catalog = catalogOf((run) => ({ ok: run > 1 }));
  for (const ok of [false, true, true]) t.deepEqual(await catalog.loadAtomically(), { ok });
  t.is(catalog.runs, 2);
});

test.serial("each caller gets its own iterator, stream or Response", async (t) => {
  class Download {
    stream = Readable.from("a");
  }
  const makers = [
    ...[() => [1].values(), function* () {}, async function* () {}, () => ({ next() {} }), () => of(1)],
    ...[() => Readable.from("a"), () => new ReadableStream(), () => new Response("a"), () => new Download()],
    ...[() => ({ files: [{ body: Readable.from("a") }] }), () => new Map([[1, new Set().keys()]])],
  ];
  for (const make of makers) {
    const catalog = catalogOf(make);
    const results = [catalog.run(), catalog.run(), ...(await Promise.all([catalog.load(), catalog.load()]))];
    t.is(new Set([...results, await catalog.load()]).size, 5, String(make));
  }
  for (const make of [
    () => new Set([1]),
    () => ({ items: [], next() {} }),
    () => new Blob(["a"]),
    () => Buffer.from("a"),
  ]) {
    const catalog = catalogOf(make);
    t.is(catalog.run(), catalog.run());
  }
  const [catalog, iterator] = [catalogOf(Number), [1, 2].values()];
  t.not(catalog.run(iterator), catalog.run(iterator));
});

test.serial("a caller that has waited for an aborted run makes its own", async (t) => {
  const catalog = catalogOf(async (run) => (run === 1 ? AbortSignal.abort().throwIfAborted() : run));
  const [first, second] = await Promise.allSettled([catalog.load(), catalog.load()]);
  t.deepEqual([first.reason.name, second.value], ["AbortError", 2]);
});

test.serial("a lazy query runs once, when it is awaited, and its failure is not kept", async (t) => {
  class LazyPromise extends Promise {}
  for (const base of [() => ({}), () => new LazyPromise(() => {})]) {
    let starts = 0;
    const then = (onValue, onError) => (++starts === 1 ? fail() : Promise.resolve(starts)).then(onValue, onError);
    LazyPromise.prototype.then = then;
    const catalog = catalogOf(() => Object.assign(base(), { then }));
    const calls = [catalog.query(), catalog.query()];
    await new Promise(setImmediate);
    t.is(starts, 0);
    t.deepEqual(await Promise.all(calls.map((call) => call.catch(() => "failed"))), ["failed", "failed"]);
    t.deepEqual([await catalog.query(), await catalog.query(), catalog.runs], [2, 2, 2]);
    t.not(catalog.run(), catalog.run(), "behind an open type, it may be a builder");
  }
});

test.serial("a lazy result that may be more than a promise is handed on as it is, and is not kept", async (t) => {
  const made = [];
  const catalog = catalogOf(() => made[made.push({ then: (resolve) => resolve(made.length) }) - 1]);
  for (const method of ["aliased", "aliased", "either", "either"]) t.is(catalog[method](), made.at(-1));
  t.deepEqual([await catalog.qualified(), await catalog.qualified()], [5, 5]);
});

test.serial("an input past the limit is not gone through", (t) => {
  let listings = 0;
  const counting = (target) => new Proxy(target, { ownKeys: () => (listings++, Reflect.ownKeys(target)) });
  const catalog = catalogOf(Number);
  const list = counting(new Array(1e6));
  t.not(catalog.run(list), catalog.run(list));
  t.is(listings, 0);
  const table = counting({ ...new Array(30_000).fill(0) });
  t.not(catalog.run(table), catalog.run(table));
  t.is(listings, 1);
});

test.serial("shared joins the instances of a class, and not those of a subclass", async (t) => {
  const first = await products.find(1);
  t.is(await new Products().find(1), first);
  t.not(await new Imports().find(1), first);
  Cache.clear(new Products());
  t.not(await products.find(1), first);
});

test.serial("an eviction forgets the named cache, or one key of it, when the call has succeeded", async (t) => {
  const catalog = catalogOf(Number);
  const all = async () => [await products.find(1), await new Imports().find(1), await products.find(2), catalog.run()];
  const changedBy = async (change) => {
    const before = await all();
    await change();
    return (await all()).map((value, index) => value !== before[index]);
  };
  t.deepEqual(await changedBy(() => failureOf(() => products.save(1, fail))), [false, false, false, false]);
  t.deepEqual(await changedBy(() => products.save(1)), [true, true, true, false]);
  for (const key of [(jp) => jp.args[0], (jp) => jp.args]) {
    provideAspect(CacheEvict, (options) => new CacheEvict({ ...options, key }));
    t.deepEqual(await changedBy(() => products.save(1)), [true, true, false, false]);
  }
  provideAspect(new CacheEvict());
  t.deepEqual(await changedBy(() => products.save(1)), [true, true, true, false], "the entry still names its cache");
  provideAspect(CacheEvict, (options) => new CacheEvict({ ...options, cache: undefined }));
  t.deepEqual(await changedBy(() => products.save(1)), [true, true, true, true]);
});

test.serial("a lazy query evicts when it has run", async (t) => {
  const saving = products.saveLazily(1, () => ({ then: (resolve) => resolve() }));
  const old = await products.find(1);
  await saving;
  t.not(await products.find(1), old);
});

test.serial("in a transaction, an eviction waits for the commit, and comes before the hooks", async (t) => {
  const [old, pause] = [await products.find(1), gate()];
  await failureOf(() => required(() => products.save(1).then(fail)));
  await failureOf(() => products.saveAtomically(1, fail));
  t.is(await products.find(1), old);

  let inHook;
  const saving = required(async () => {
    afterCommit(async () => (inHook = await products.find(1)));
    await products.save(1);
    t.not(await products.find(1), old, "the transaction sees its own change");
    await pause.wait();
  });
  await pause.reached;
  t.is(await products.find(1), old);
  pause.open();
  await saving;
  t.not(inHook, old);

  await failureOf(() => products.saveAtomically(1, () => new Array(-1)));
  t.not(await products.find(1), inHook, "an error that commits evicts too");
});

test.serial("a transaction that is older than an eviction does not fill the cache", async (t) => {
  const pause = gate();
  const reading = required(() => pause.wait().then(() => products.find(1)));
  await pause.reached;
  await products.save(1);
  pause.open();
  t.not(await reading, await products.find(1));
});

test.serial("the build refuses a static method that subclasses would share, and results that end later", (t) => {
  const project = new Project({
    packages: ["rxjs"],
    config: {
      aspects: [
        { use: "cache", pointcut: "execution(* Api.*(..)) || call(* Site.url(..))" },
        { use: "retry", pointcut: "execution(* Feed.retried(..))" },
        { use: "circuit-breaker", pointcut: "execution(* Feed.guarded(..))" },
        { use: "transactional", pointcut: "execution(* Feed.atomic(..))" },
      ],
    },
    files: {
      "src/main.ts": `import { type Observable, of } from "rxjs";
        export class Api {
          static host = "a";
          static url() { return \`https://\${this.host}\`; }
          watch(): Observable<number> { return of(1); }
        }
        export class OtherApi extends Api { static host = "b"; }
        export class Site {
          static host = "a";
          static url() { return this.host; }
          static link() { return this.url(); }
        }
        export class OtherSite extends Site { static host = "b"; }
        export class Feed { retried() { return of(1); } guarded() { return of(1); } atomic() { return of(1); } }`,
    },
  });
  const { output } = project.compile({ typeCheck: false });
  t.is(output.match(/cannot tell (calls apart by 'this'|which subclass)/g).length, 2, output);
  t.is(output.match(/returns an Observable/g).length, 4, output);
});
