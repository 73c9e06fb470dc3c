// Propagation, left-over work and retry, on a database with as many connections as are asked for.
import { AsyncLocalStorage } from "node:async_hooks";
import { mock } from "node:test";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { Retry } from "aspect-weaver/aspects/retry";
import {
  afterCommit,
  afterRollback,
  currentTransaction,
  Transactional,
  withTransaction,
} from "aspect-weaver/aspects/transactional";
import { MemoryDatabase } from "./memory-database.mjs";
import { failureOf, weave } from "./woven.mjs";

const OPTIONS = {
  required: { noRollbackFor: ["RangeError"] },
  anew: { propagation: "requiresNew" },
  nested: { propagation: "nested", rollbackForResult: { ok: false } },
  mandatory: { propagation: "mandatory" },
  never: { propagation: "never" },
  serializable: { isolation: "serializable" },
  strict: { rollbackOnly: true },
  checked: { rollbackForResult: { ok: false } },
};
const { Work, Payments } = weave(
  [
    { use: "retry", pointcut: "execution(* Work.retried(..)) || within(Payments)", order: 1, options: { delayMs: 0 } },
    { use: "transactional", pointcut: "execution(* Payments.charge(..))", order: 2 },
    ...Object.entries(OPTIONS).map(([name, options]) => ({
      use: "transactional",
      pointcut: `execution(* Work.${name}(..))`,
      options,
    })),
  ],
  `export class Work {
    ${[...Object.keys(OPTIONS), "retried"].map((name) => `static async ${name}(work: () => any) { return work(); }`).join("\n")}
  }
  export class Payments {
    runs = 0;
    store?: { insert(row: string): Promise<void> };
    static insert: (row: string) => Promise<void>;
    async charge() { await Payments.insert("charge"); if (++this.runs < 3) throw new Error("declined"); }
    async note(options?: { tx: Payments["store"] }) {
      await (options?.tx ?? this.store)?.insert("note");
      if (++this.runs < 3) throw new Error("declined");
    }
  }`,
);
const { required, anew, nested, mandatory, never, serializable, strict, checked, retried } = Work;

let database;
const insert = async (row) => (currentTransaction() ?? database.pool).insert(row);
const fail = () => Promise.reject(new Error("failed"));
const turn = () => new Promise(setImmediate);
const turns = () => turn().then(turn).then(turn);
Payments.insert = insert;

function useAdapter(adapterOf) {
  database = new MemoryDatabase();
  provideAspect(Transactional, (options) => new Transactional({ ...options, transaction: adapterOf(database) }));
}
const usePlain = () => useAdapter(({ plain }) => plain);
test.beforeEach(() => useAdapter(({ full }) => full));

/** Work that writes the number of its run, and fails twice. */
function flaky(name = "run") {
  let runs = 0;
  return async () => {
    await insert(`${name} ${++runs}`);
    if (runs < 3) await fail();
  };
}

for (const kind of ["plain", "full"]) {
  const rule = (title, run) =>
    test.serial(`${title} (${kind} adapter)`, (t) => {
      useAdapter((db) => db[kind]);
      return run(t);
    });

  rule("a transactional call that is left over from a rollback is refused", async (t) => {
    const late = [required, nested, mandatory, never].map(
      (call) => () => turns().then(() => call(() => insert("late"))),
    );
    let results;
    await failureOf(() =>
      required(() => Promise.all([fail(), (results = Promise.allSettled(late.map((run) => run())))])),
    );
    for (const { reason } of await results) t.is(reason.code, "TRANSACTION_ENDED");
    t.deepEqual(database.rows, []);
  });

  rule("left-over work is not set free by a commit that fails", async (t) => {
    database.refusesCommits = true;
    let results;
    const late = () => Promise.allSettled([insert("plain"), required(() => insert("transactional"))]);
    await failureOf(() => required(() => void (results = turn().then(late))));
    for (const { reason } of await results) t.is(reason.code, "TRANSACTION_ENDED");
    t.deepEqual(database.log, ["begin", "rollback"]);
  });

  rule("a joined call that outlives its transaction can write no more, and is named", async (t) => {
    let moving;
    const move = () => turns().then(() => Promise.allSettled([insert("late"), required(() => insert("later"))]));
    await required(() => void (moving = mandatory(move)));
    for (const { reason } of await moving) t.regex(reason.message, /Work\.mandatory was still running/);
    t.deepEqual(database.rows, []);
  });

  rule("an attempt that has committed is not repeated", async (t) => {
    await failureOf(() => retried(() => required(() => insert("first step")).then(fail)));
    await failureOf(() => retried(() => required(() => insert("kept").then(() => new Array(-1)))));
    t.deepEqual(database.rows, ["first step", "kept"]);
  });

  rule("each attempt has its own transaction, and requiresNew outlasts it", async (t) => {
    const write = flaky();
    await retried(() => required(() => anew(() => insert("audit")).then(write)));
    t.deepEqual(database.rows, ["audit", "audit", "audit", "run 3"]);
  });

  rule("a call that does not use the transaction is retried in it", async (t) => {
    const payments = new Payments();
    await required(() => insert("order").then(() => payments.note()));
    t.deepEqual([payments.runs, database.rows], [3, ["order"]]);
  });

  rule("rollbackOnly turns a caught failure of a joined call into a rollback", async (t) => {
    for (const [outer, inner] of [
      [strict, required],
      [required, strict],
    ]) {
      const error = await failureOf(() => outer(() => inner(() => insert("half").then(fail)).catch(Boolean)));
      t.like(error, { code: "UNEXPECTED_ROLLBACK", cause: { message: "failed" } });
    }
    await failureOf(() => strict(() => checked(() => insert("half").then(() => ({ ok: false })))));
    await strict(() => required(() => insert("excused").then(() => new Array(-1))).catch(Boolean));
    t.deepEqual(database.rows, ["excused"]);
  });

  rule("a failure that is returned rolls back, and reaches the caller", async (t) => {
    const place = (ok) => checked(() => insert(ok).then(() => (afterCommit(() => database.log.push("sent")), { ok })));
    t.deepEqual([await place(false), await place(true)], [{ ok: false }, { ok: true }]);
    t.deepEqual([database.rows, database.log], [[true], ["begin", "rollback", "begin", "commit", "sent"]]);
  });

  rule("mandatory needs a transaction, and never refuses one", async (t) => {
    await t.throwsAsync(mandatory(t.fail), { code: "ILLEGAL_TRANSACTION_STATE", message: /Work\.mandatory/ });
    await t.throwsAsync(
      required(() => never(t.fail)),
      { code: "ILLEGAL_TRANSACTION_STATE", message: /Work\.never/ },
    );
    t.is(await never(currentTransaction), undefined);
    t.true(await required(async () => (await mandatory(currentTransaction)) === currentTransaction()));
  });

  rule("a lazy query that the body returns starts inside the transaction", async (t) => {
    const query = { then: (resolve) => resolve(currentTransaction() !== undefined) };
    t.true(await required(() => query));
  });
}

test.serial("a failed attempt is undone by its savepoint, with its hooks and its left-over work", async (t) => {
  const [write, sent, late] = [flaky(), [], []];
  await required(async () => {
    await insert("before");
    await new Payments().charge();
    await retried(() => {
      const number = late.length + 1;
      late.push(
        turn()
          .then(() => insert(`late ${number}`))
          .catch((error) => error.code),
      );
      afterCommit(() => sent.push(number));
      return write();
    });
    t.deepEqual(await Promise.all(late), ["TRANSACTION_ENDED", "TRANSACTION_ENDED", undefined]);
  });
  t.deepEqual([database.rows, sent], [["before", "charge", "run 3", "late 3"], [3]]);
});

test.serial("without savepoints, an attempt that may have written is not repeated", async (t) => {
  usePlain();
  const calls = [
    (payments) => payments.charge(),
    (payments) => payments.note({ tx: currentTransaction() }),
    (payments) => Object.assign(payments, { store: currentTransaction() }).note(),
    (payments, tx = currentTransaction()) => retried(() => tx.insert(++payments.runs).then(fail)),
  ];
  for (const call of calls) {
    const payments = new Payments();
    await failureOf(() => required(() => call(payments)));
    t.is(payments.runs, 1);
  }
  t.deepEqual(database.rows, []);
  await t.throwsAsync(
    required(() => nested(t.fail)),
    { message: /needs an adapter that can take savepoints/ },
  );
  await t.throwsAsync(serializable(t.fail), { message: /"isolation" needs an adapter/ });
});

test.serial("an idempotent body is repeated although its writes stay", async (t) => {
  usePlain();
  provideAspect(Retry, (options) => new Retry({ ...options, idempotent: true }));
  t.teardown(() => provideAspect(Retry, (options) => new Retry(options)));
  await required(() => retried(flaky()));
  t.deepEqual(database.rows, ["run 1", "run 2", "run 3"]);
});

test.serial("a serialization failure is left to a retry of the whole transaction", async (t) => {
  let runs = 0;
  const conflict = () => insert(++runs).then(() => runs > 1 || Promise.reject({ cause: { code: "40001" } }));
  await retried(() => required(() => retried(conflict)));
  t.deepEqual([database.rows, database.log.filter((line) => line === "begin").length], [[2], 2]);
});

test.serial("a nested call is undone alone, for an error or a returned failure", async (t) => {
  await strict(async () => {
    await nested(() => insert("kept").then(() => nested(() => insert("inner").then(fail)).catch(Boolean)));
    await nested(() => required(() => insert("joined").then(fail))).catch(Boolean);
    await nested(() => insert("refused").then(() => ({ ok: false })));
  });
  await nested(() => insert("alone"));
  t.deepEqual(database.rows, ["kept", "alone"]);
});

test.serial("calls that run side by side take their savepoints in turn", async (t) => {
  const item = (name) =>
    nested(() =>
      turn()
        .then(() => insert(name))
        .then(name === "b" ? fail : turn),
    );
  await required(() => Promise.allSettled([item("a"), item("b"), item("c"), retried(flaky("d")), retried(flaky("e"))]));
  t.deepEqual(database.rows, ["a", "c", "d 3", "e 3"]);
});

test.serial("a savepoint is not rolled back to over the writes of other work", async (t) => {
  const beside = (call) => () => {
    const tx = currentTransaction();
    return Promise.allSettled([call(() => insert("failing").then(turn).then(fail)), tx.insert("beside")]);
  };
  await t.throwsAsync(required(beside(nested)), { code: "UNEXPECTED_ROLLBACK", message: /Work\.nested failed/ });
  t.deepEqual(database.rows, []);
  await required(beside(retried));
  t.deepEqual(database.rows, ["beside", "failing"]);
});

test.serial("a nested call that is still running at the commit is undone", async (t) => {
  let running;
  await required(async () => {
    await insert("outer");
    await new Promise((resolve) => (running = failureOf(() => nested(() => insert("half").then(resolve).then(turns)))));
  });
  t.deepEqual([(await running).code, database.rows], ["TRANSACTION_ENDED", ["outer"]]);
});

test.serial("nested calls that wait for each other do not hang", async (t) => {
  mock.timers.enable({ apis: ["setTimeout"] });
  t.teardown(() => mock.timers.reset());
  let signal;
  const second = new Promise((resolve) => (signal = resolve));
  const both = required(() => Promise.all([nested(() => second), nested(() => insert("second").then(signal))]));
  await turn();
  mock.timers.tick(5000);
  await both;
  t.deepEqual(database.rows, ["second"]);
});

test.serial("the isolation level goes to the adapter, and a weaker transaction is not joined", async (t) => {
  await serializable(() => required(() => serializable(Number)));
  t.deepEqual(database.log, ["begin serializable", "commit"]);
  await t.throwsAsync(
    required(() => serializable(t.fail)),
    { message: /needs a transaction that is serializable/ },
  );
  t.throws(() => new Transactional({ transaction: database.full, isolation: "x; drop" }), { message: /is one of/ });
  t.throws(() => new Transactional({ transaction: database.pool }), { message: /needs an adapter/ });
});

test.serial("the body runs in its caller's async context, and keeps what the adapter adds", async (t) => {
  const user = new AsyncLocalStorage();
  const queue = [];
  useAdapter(() => (work) => new Promise((resolve) => queue.push(() => resolve(work(1)))));
  const seen = user.run("ada", () => required(() => user.getStore()));
  await turn();
  user.run("bob", queue.pop());
  t.is(await seen, "ada");

  useAdapter(() => (work) => user.run("the library's own", work, 1));
  t.is(await required(() => user.getStore()), "the library's own");
});

test.serial("a commit that may have gone through is not repeated", async (t) => {
  const lost = [{ cause: { code: "ECONNRESET" } }, new Error("Connection terminated unexpectedly")];
  for (const error of [...lost, { code: "40001" }]) {
    let runs = 0;
    useAdapter(() => (work) => work(1).then(() => Promise.reject(error)));
    await failureOf(() => retried(() => required(() => ++runs)));
    t.is(runs, lost.includes(error) ? 1 : 3);
  }
});

test.serial("work that an adapter has given up on is not committed", async (t) => {
  for (const delay of [Number, turns]) {
    let transaction;
    useAdapter(({ plain }) => (work) => {
      transaction = Promise.resolve(delay()).then(() => plain(work));
      return turn().then(fail);
    });
    await failureOf(() => required(() => insert("late").then(turns)));
    await failureOf(() => transaction);
    t.deepEqual(database.rows, []);
  }
});

test.serial("an attempt whose transaction has been rolled back is not repeated", async (t) => {
  let attempts;
  let runs = 0;
  const late = () => turns().then(() => fail(++runs));
  await failureOf(() => required(() => ((attempts = failureOf(() => retried(late))), turn().then(fail))));
  t.deepEqual([(await attempts).message, runs], ["failed", 1]);
});

test.serial(
  "only the server's refusal of a commit is retried, and a doubt not even if the body is idempotent",
  async (t) => {
    provideAspect(Retry, (options) => new Retry({ ...options, idempotent: true }));
    t.teardown(() => provideAspect(Retry, (options) => new Retry(options)));
    const refusals = [
      { code: "23505" },
      { sqlState: "40001" },
      { meta: { driverAdapterError: { cause: { originalCode: "40P01" } } } },
    ];
    for (const error of [
      ...refusals,
      new Error("Query read timeout"),
      { code: "40003" },
      { code: "57014" },
      undefined,
    ]) {
      const log = [];
      useAdapter(() => (work) => work(1).then(() => Promise.reject(error)));
      await failureOf(() => retried(() => required(() => (log.push("run"), afterRollback(() => log.push("undone"))))));
      t.is(log.join(), refusals.includes(error) ? "run,undone,run,undone,run,undone" : "run");
    }
  },
);

test.serial("afterRollback runs for a savepoint that was rolled back to, once the transaction has ended", async (t) => {
  const hook = (name) => afterRollback(() => database.log.push(`${name} in ${currentTransaction()}`));
  await required(async () => {
    await nested(() => hook("kept"));
    await failureOf(() => nested(() => fail(hook("undone"))));
  });
  t.deepEqual(database.log.slice(-2), ["commit", "undone in undefined"]);
  t.false(database.log.join().includes("kept"));
});

test.serial(
  "withTransaction with rollback undoes its work inside a transaction too, whatever the other options",
  async (t) => {
    const options = { rollback: true, noRollbackFor: ["Error"], transaction: database.full };
    await required(async () => {
      await insert("kept");
      t.is(await withTransaction(() => insert("returned").then(() => "result"), options), "result");
      await failureOf(() => withTransaction(() => insert("thrown").then(fail), options));
    });
    t.deepEqual(database.rows, ["kept"]);
  },
);

test.serial("a call deep inside others is stopped when one far out is undone", async (t) => {
  const deep = (depth, last) => (depth === 0 ? last() : retried(() => required(() => deep(depth - 1, last))));
  let late;
  await required(async () => {
    await failureOf(() =>
      nested(() =>
        deep(100, () =>
          insert("early").then(() => void (late = failureOf(() => turns().then(() => insert("late"))))),
        ).then(fail),
      ),
    );
    t.is((await late).code, "TRANSACTION_ENDED");
    await deep(100, () => insert("kept"));
  });
  t.deepEqual(database.rows, ["kept"]);
});
