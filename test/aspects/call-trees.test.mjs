// Runs random trees of calls, and checks the table against the rules of docs/aspects/transactional.md.
// For a long run: CALL_TREES=100000 SEED=2 npx ava test/aspects/call-trees.test.mjs
import assert from "node:assert/strict";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Cache } from "aspect-weaver/aspects/cache";
import { afterCommit, currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
import fc from "fast-check";
import { MemoryDatabase } from "./memory-database.mjs";
import { weave } from "./woven.mjs";

const PROPAGATIONS = ["required", "requiresNew", "nested", "mandatory", "never"];
const METHODS = [...PROPAGATIONS, "plain"].flatMap((name) => [name, `${name}Retried`]);

const { Calls } = weave(
  [
    { use: "cache", pointcut: "execution(* Calls.cached(..))", order: 1 },
    { use: "retry", pointcut: "execution(* Calls.*Retried(..))", order: 2, options: { delayMs: 0 } },
    ...PROPAGATIONS.map((propagation) => ({
      use: "transactional",
      pointcut: `execution(* Calls.${propagation}(..)) || execution(* Calls.${propagation}Retried(..))`,
      order: 3,
      options: { propagation },
    })),
  ],
  `export class Calls {
    static body: (id: number) => unknown;
    static select: () => unknown;
    static async cached() { return Calls.select(); }
    ${METHODS.map((name) => `static async ${name}(id: number) { return Calls.body(id); }`).join("\n")}
  }`,
);

const often = (weight, arbitrary) => ({ weight, arbitrary });
const { call: trees } = fc.letrec((tie) => ({
  call: fc.record({
    propagation: fc.constantFrom(...PROPAGATIONS, "required", "required", "nested", "nested", "plain", "plain"),
    isRetried: fc.boolean(),
    failures: fc.constantFrom(0, 0, 0, 0, 1, 1, 2, 9),
    steps: fc.array(tie("step"), { minLength: 1, maxLength: 4 }),
  }),
  step: fc.oneof(
    { maxDepth: 3 },
    often(4, fc.constantFrom("write", "write", "write", "write with the first handle", "read", "microtask", "turn")),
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
    Cache.clear();
    Calls.body = (id) => this.#body(this.calls[id]);
    Calls.select = () => this.#connection().select();
  }

  async run(tree) {
    this.#call(tree, undefined);
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
    this.lastRead = await Calls.cached();
  }

  #connection() {
    return currentTransaction() ?? this.database.pool;
  }

  #call(node, caller) {
    const call = { node, caller, runs: [], began: this.database.began };
    const result = Calls[node.propagation + (node.isRetried ? "Retried" : "")](this.calls.push(call) - 1);
    const end = (hasFailed) => () =>
      Object.assign(call, { hasFailed, end: ++this.#clock }, this.#pending.delete(ended));
    const ended = result.then(end(false), end(true));
    this.#pending.add(ended);
    return result;
  }

  async #body(call) {
    const { began } = this.database;
    const run = { call, start: ++this.#clock, own: began === call.began ? undefined : began };
    run.transaction = run.own ?? (began?.state === "open" ? began : undefined);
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
  // Outside a transaction nothing can be undone, and left-over work is stopped only while the retry goes on.
  const owner = runs.find(({ own }) => own);
  const isCovered = (attempt) => !isPooled && !(owner?.start > attempt.call.end);
  return runs.some((outer) => isRepeated(outer) && isCovered(outer)) ? "its attempt was repeated" : undefined;
}

/** Work that is left over from `requiresNew` goes on in the transaction around that, and shares its fate. */
function mayBeLost({ run }) {
  const runs = allCallers(run);
  const owner = runs.find(({ own }) => own);
  const isUndone = (outer) => outer.own?.state === "rollback" || isFailedNested(outer) || isFailedAttempt(outer);
  return (run === owner ? [run] : runs).some(isUndone);
}

function check({ database, calls, writes, hooks, problems, lastRead }) {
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
    const seen = { repeated: 0, committed: 0, lost: 0 };
    const property = fc.asyncProperty(trees, fc.nat(9), async (tree, luck) => {
      const experiment = new Experiment(adapter);
      experiment.database.refusesCommits = luck === 9;
      await experiment.run(tree);
      check(experiment);
      seen.repeated += experiment.calls.filter(({ runs }) => runs.length > 1).length;
      seen.committed += experiment.hooks.length;
      seen.lost += experiment.writes.length - experiment.database.rows.length;
    });
    const { SEED = 1, CALL_TREES = 200 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(CALL_TREES), includeErrorInReport: true });
    t.log(seen);
    t.true(Object.values(seen).every((count) => count > 50));
  });
}
