// Runs random trees of calls, and checks the table against the rules of docs/reference/aspects/transactional.md and
// timeout.md.
// For a long run: CALL_TREES=100000 SEED=2 npx ava test/aspects/call-trees.test.mjs
import assert from "node:assert/strict";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Cache } from "aspect-weaver/aspects/cache";
import { ConcurrencyLimit } from "aspect-weaver/aspects/concurrency-limit";
import { RateLimit } from "aspect-weaver/aspects/rate-limit";
import { currentSignal } from "aspect-weaver/aspects/timeout";
import { afterCommit, currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
import fc from "fast-check";
import { MemoryDatabase } from "./memory-database.mjs";
import { weave } from "./woven.mjs";

const PROPAGATIONS = ["required", "requiresNew", "nested", "mandatory", "never"];
const METHODS = [...PROPAGATIONS, "plain"]
  .flatMap((name) => [name, `${name}Timed`])
  .flatMap((name) => [name, `${name}Retried`]);
const PLACES = 2;

const { Calls } = weave(
  [
    { use: "cache", pointcut: "execution(* Calls.cached(..))", order: 1 },
    { use: "retry", pointcut: "execution(* Calls.*Retried(..))", order: 2, options: { delayMs: 0 } },
    { use: "timeout", pointcut: "execution(* Calls.*Timed*(..))", order: 3, options: { ms: 2 } },
    { use: "concurrency-limit", pointcut: "execution(* Calls.limited(..))", options: { max: PLACES, queue: 1 } },
    { use: "rate-limit", pointcut: "execution(* Calls.rated(..))", options: { limit: 2, perMs: 3_600_000 } },
    ...PROPAGATIONS.map((propagation) => ({
      use: "transactional",
      pointcut: `execution(* Calls.${propagation}*(..))`,
      order: 4,
      options: { propagation },
    })),
  ],
  `export class Calls {
    static body: (id: number) => unknown;
    static select: () => unknown;
    static async cached() { return Calls.select(); }
    static async limited(call: () => unknown) { return call(); }
    static async rated(call: () => unknown) { return call(); }
    static async unlimited(call: () => unknown) { return call(); }
    ${METHODS.map((name) => `static async ${name}(id: number) { return Calls.body(id); }`).join("\n")}
  }`,
);

/** Until the end of the test a millisecond is a turn of the event loop, so that a seed always gives the same run. */
function countTimeInTurns(t) {
  const { setTimeout, clearTimeout } = globalThis;
  t.teardown(() => Object.assign(globalThis, { setTimeout, clearTimeout }));
  globalThis.clearTimeout = (timer) => timer && clearImmediate(timer.next);
  globalThis.setTimeout = (run, ms) => {
    const timer = { unref: () => timer };
    const wait = (turns) => (timer.next = setImmediate(() => (turns > 1 ? wait(turns - 1) : run())));
    wait(ms);
    return timer;
  };
}

const often = (weight, arbitrary) => ({ weight, arbitrary });
const { calls: trees } = fc.letrec((tie) => ({
  call: fc.record({
    propagation: fc.constantFrom(...PROPAGATIONS, "required", "required", "nested", "nested", "plain", "plain"),
    isRetried: fc.boolean(),
    isTimed: fc.constantFrom(false, false, true),
    limit: fc.constantFrom("unlimited", "unlimited", "unlimited", "limited", "limited", "rated"),
    failures: fc.constantFrom(0, 0, 0, 0, 1, 1, 2, 9),
    steps: fc.array(tie("step"), { minLength: 1, maxLength: 4 }),
  }),
  step: fc.oneof(
    { maxDepth: 3 },
    often(
      4,
      fc.constantFrom("write", "write", "write", "write with the first handle", "read", "microtask", "turn", "turn"),
    ),
    often(5, fc.record({ how: fc.constantFrom("awaited", "caught", "caught", "left"), calls: tie("calls") })),
  ),
  calls: fc.array(tie("call"), { minLength: 1, maxLength: 3 }),
}));

/** Runs a tree, and records each call, each run of a body, and each write. */
class Experiment {
  database = new MemoryDatabase();
  calls = [];
  writes = [];
  hooks = [];
  problems = [];
  #pending = new Set();
  #clock = 0;

  constructor(adapter) {
    this.adapter = adapter;
    provideAspect(Transactional, (options) => new Transactional({ ...options, transaction: this.database[adapter] }));
    for (const Limit of [ConcurrencyLimit, RateLimit]) provideAspect(Limit, (options) => new Limit(options));
    Cache.clear();
    Calls.body = (id) => this.#track(this.#body(this.calls[id]));
    Calls.select = () => this.#connection().select();
  }

  async run(trees) {
    let watchdog;
    const hang = new Promise((_, reject) => (watchdog = setTimeout(() => reject(new Error("a call hangs")), 100_000)));
    for (const tree of trees) this.#call(tree, undefined);
    // A call that has timed out may begin its body, or end its transaction, a turn after its caller has heard.
    do {
      await Promise.race([hang, Promise.allSettled(this.#pending)]);
      await new Promise(setImmediate);
    } while (this.#pending.size > 0);
    clearTimeout(watchdog);
    this.lastRead = await Calls.cached();
    this.freePlaces = 0;
    for (let call = 0; call <= PLACES; call++) void Calls.limited(() => new Promise(() => this.freePlaces++));
  }

  #track(promise) {
    const ended = Promise.allSettled([promise]).then(() => this.#pending.delete(ended));
    this.#pending.add(ended);
    return promise;
  }

  #connection() {
    return currentTransaction() ?? this.database.pool;
  }

  #call(node, caller) {
    const call = { node, caller, runs: [], began: this.database.began };
    const id = this.calls.push(call) - 1;
    const method = node.propagation + (node.isTimed ? "Timed" : "") + (node.isRetried ? "Retried" : "");
    const end = (hasFailed) => () => Object.assign(call, { hasFailed, end: ++this.#clock });
    const result = Calls[node.limit](() => {
      const inner = Calls[method](id);
      inner.then(end(false), end(true));
      return inner;
    });
    result.catch((error) => (call.code = error.code));
    return this.#track(result);
  }

  async #body(call) {
    const { began } = this.database;
    const run = { call, start: ++this.#clock, own: began === call.began ? undefined : began };
    run.transaction = run.own ?? (began?.state === "open" ? began : undefined);
    if (call.node.isTimed) run.signal = currentSignal();
    call.runs.push(run);
    try {
      for (const step of call.node.steps) await this.#step(step, run);
      if (call.runs.length <= call.node.failures) throw new Error("failed");
    } finally {
      run.isOver = true;
    }
  }

  async #step(step, run) {
    if (step === "turn") return new Promise(setImmediate);
    if (step === "read") return this.#read();
    if (step === "write") return this.#write(this.#connection(), run);
    if (step === "microtask") return undefined;
    if (step === "write with the first handle") {
      // Only an adapter that sees statements can guard a handle that is kept.
      if (this.adapter === "plain") return this.#write(this.#connection(), run);
      return this.#write((run.handle ??= currentTransaction()) ?? this.database.pool, run);
    }
    const all = Promise.all(step.calls.map((node) => this.#call(node, run)));
    if (step.how === "awaited") return all;
    const caught = all.catch(() => {});
    return step.how === "caught" ? caught : undefined;
  }

  async #write(connection, run) {
    const write = { id: this.writes.length, run, isPooled: connection === this.database.pool };
    this.writes.push(write);
    const late = ancestry(run).find((outer) => isJoined(outer) && !outer.isOver && outer.transaction.state !== "open");
    await connection.insert(write.id);
    write.isAccepted = true;
    if (late) this.problems.push(`write ${write.id} was made by a joined call after its transaction`);
    if (!write.isPooled) afterCommit(() => this.hooks.push(write.id));
  }

  async #read() {
    const isOutside = currentTransaction() === undefined;
    const uncommitted = (await Calls.cached()).filter((row) => !this.database.rows.includes(row));
    if (isOutside && uncommitted.length > 0) this.problems.push(`the cache gave out ${uncommitted} before a commit`);
  }
}

const isJoined = ({ call, own, transaction }) =>
  transaction && !own && !["plain", "never"].includes(call.node.propagation);
const isRepeated = (run) => run !== run.call.runs.at(-1);
const isFailedAttempt = (run) => isRepeated(run) || (run.call.node.isRetried && run.call.hasFailed);
/** Its own time was up, or that of a call around it. */
const isAborted = (run) => run.signal?.aborted;
const isFailedNested = (run) => run.call.node.propagation === "nested" && !run.own && run.call.hasFailed;

/** The run and its callers, up to one that asked to be independent of its own. */
function ancestry(run) {
  const { node, caller } = run.call;
  return node.propagation === "requiresNew" || !caller ? [run] : [run, ...ancestry(caller)];
}

function allCallers(run) {
  return run ? [run, ...allCallers(run.call.caller)] : [];
}

/** Why a write must not be in the table. */
function reasonAgainst({ run, isPooled }) {
  const runs = ancestry(run);
  if (runs.some(({ own }) => own?.state === "rollback")) return "its transaction was rolled back";
  if (runs.some(isFailedNested)) return "its nested call failed";
  if (!isPooled && runs.some((outer) => isAborted(outer) && (isRepeated(outer) || outer.call.hasFailed)))
    return "its call timed out";
  // Outside a transaction nothing can be undone, and left-over work is stopped only while the retry goes on.
  const owner = runs.find(({ own }) => own);
  const isCovered = (attempt) => !isPooled && !(owner?.start > attempt.call.end);
  return runs.some((outer) => isRepeated(outer) && isCovered(outer)) ? "its attempt was repeated" : undefined;
}

/** Work that is left over from `requiresNew` goes on in the transaction around that, and shares its fate. */
function mayBeLost({ run }) {
  const runs = allCallers(run);
  const owner = runs.find(({ own }) => own);
  const isUndone = (outer) =>
    outer.own?.state === "rollback" || isFailedNested(outer) || isFailedAttempt(outer) || isAborted(outer);
  return (run === owner ? [run] : runs).some(isUndone);
}

function check({ database, calls, writes, hooks, problems, lastRead, freePlaces }) {
  assert.equal(freePlaces, PLACES, "each place of the limit is free again, once");
  const { rows, log } = database;
  assert.deepEqual([...problems, ...log.filter((line) => line.startsWith("misplaced"))], []);
  for (const write of writes) {
    if (rows.includes(write.id)) assert.equal(reasonAgainst(write), undefined, `write ${write.id} was committed`);
    else assert.ok(!write.isAccepted || mayBeLost(write), `write ${write.id} was lost`);
  }
  for (const { runs, hasFailed } of calls) {
    assert.ok(runs.length <= 3);
    if (runs.at(-1)?.own) assert.equal(runs.at(-1).own.state, hasFailed ? "rollback" : "commit");
  }
  const sorted = (ids) => ids.toSorted((left, right) => left - right);
  assert.deepEqual(sorted(hooks), sorted(rows.filter((id) => !writes[id].isPooled)), "a hook for each committed write");
  assert.ok(
    lastRead.every((row) => rows.includes(row)),
    "the cache holds a row that was not committed",
  );
}

for (const adapter of ["plain", "full"]) {
  test.serial(`random trees of calls keep the rules, with a ${adapter} adapter`, async (t) => {
    const seen = { repeated: 0, committed: 0, lost: 0, timedOut: 0, refused: 0 };
    countTimeInTurns(t);
    const property = fc.asyncProperty(trees, fc.nat(9), async (calls, luck) => {
      const experiment = new Experiment(adapter);
      experiment.database.refusesCommits = luck === 9;
      await experiment.run(calls);
      check(experiment);
      seen.repeated += experiment.calls.filter(({ runs }) => runs.length > 1).length;
      seen.timedOut += experiment.calls.filter(({ code }) => code === "TIMEOUT").length;
      seen.refused += experiment.calls.filter(({ code }) => ["QUEUE_FULL", "RATE_LIMITED"].includes(code)).length;
      seen.committed += experiment.hooks.length;
      seen.lost += experiment.writes.length - experiment.database.rows.length;
    });
    const { SEED = 1, CALL_TREES = 200 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(CALL_TREES), includeErrorInReport: true });
    t.log(seen);
    t.true(Object.values(seen).every((count) => count > 50));
  });
}
