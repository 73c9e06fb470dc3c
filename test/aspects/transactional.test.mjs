// The manager on adapters that are plain functions, and the suite of the libraries on PGlite.
import { PGlite } from "@electric-sql/pglite";
import test from "ava";
import { configureAspects } from "aspect-weaver/annotations";
import {
  afterCommit,
  afterRollback,
  beforeCommit,
  currentTransaction,
  releaseDatabase,
  useDatabase,
  withTransaction,
} from "aspect-weaver/aspects/transactional";
import * as orm from "drizzle-orm";
import * as core from "drizzle-orm/pg-core";
import { drizzle } from "drizzle-orm/pglite";
import * as kysely from "kysely";
import { byDrizzle, byKysely, byQuery, transactional } from "./database-libraries.mjs";
import {
  declareSuite,
  EVERYWHERE,
  fail,
  ON_ONE_CONNECTION,
  ON_POSTGRES,
  transfers,
  useAdapter,
  Work,
} from "./database-suite.mjs";
import { captureConsole, failureOf, recordingLogger } from "./woven.mjs";

const { lenient: required, anew, audit } = Work;
const tick = () => new Promise(setImmediate);

const db = new PGlite();
test.after.always(() => db.close());
const insert = (item) => (currentTransaction() ?? db).query("insert into orders values ($1)", [item]);
const items = async () => (await db.query("select item from orders order by item")).rows.map(({ item }) => item);

async function usePGlite() {
  await db.exec("drop table if exists orders; create table orders (item text unique deferrable initially deferred)");
  useAdapter((work) =>
    db.transaction(async (tx) => {
      await work(tx);
      await tx.query("select 1");
    }),
  );
}

/** Stands for a pool, which PGlite with its one connection cannot. Handles are numbers. */
function usePool() {
  const log = [];
  let count = 0;
  useAdapter(async (work) => {
    const handle = ++count;
    try {
      await work(handle);
      log.push(`commit ${handle}`);
    } catch (error) {
      log.push(`rollback ${handle}`);
      throw error;
    }
  });
  return log;
}

test.serial("without an adapter, the first call says what to do", async (t) => {
  const { message } = await t.throwsAsync(required(Number), {
    message: /needs an adapter.*provideAspect\(Transactional/,
  });
  t.regex(message, /useDatabase\(db\)/);
  t.teardown(() => configureAspects({ transactional: { transaction: undefined } }));
  new Function("configureAspects", message.split("In a unit test with mocks: ")[1])(configureAspects);
  t.is(await required(() => "mocked"), "mocked");
});

test.serial("a return commits, and hooks run after the commit, outside the transaction", async (t) => {
  await usePGlite();
  const seen = [];
  const result = await required(async () => {
    afterCommit(async () => seen.push(currentTransaction(), await items()));
    await required(() => insert("tea"));
    return "placed";
  });
  t.deepEqual([result, seen], ["placed", [undefined, ["tea"]]]);
});

test.serial("an escaping error rolls back joined calls too, and drops the queued messages", async (t) => {
  await usePGlite();
  const placing = required(async () => {
    await required(() => insert("tea").then(() => afterCommit(() => t.fail("The message was sent."))));
    await fail();
  });
  await t.throwsAsync(placing, { message: "failed" });
  t.deepEqual(await items(), []);
});

test.serial("an error that is caught inside does not roll back", async (t) => {
  await usePGlite();
  await required(async () => {
    await required(() => insert("cups").then(fail)).catch(Boolean);
    await insert("tea");
  });
  t.deepEqual(await items(), ["cups", "tea"]);
});

test.serial("noRollbackFor commits, and the error goes on", async (t) => {
  await usePGlite();
  const messages = [];
  const placing = required(async () => {
    await insert("tea");
    afterCommit(() => messages.push("sent"));
    throw new RangeError("only partly in stock");
  });
  await t.throwsAsync(placing, { instanceOf: RangeError });
  t.deepEqual([await items(), messages], [["tea"], ["sent"]]);
});

test.serial("a commit that fails, or that follows a caught SQL error, rejects and drops the hooks", async (t) => {
  await usePGlite();
  const codeAfter = async (work) => {
    const queue = () => afterCommit(() => t.fail("The message was sent."));
    return (await failureOf(() => required(() => insert("tea").then(queue).then(work)))).code;
  };
  t.is(await codeAfter(() => insert("tea")), "23505");
  t.is(await codeAfter(() => currentTransaction().query("select nothing").catch(Boolean)), "25P02");
  t.deepEqual(await items(), []);
});

test.serial("concurrent requests never share a transaction", async (t) => {
  await usePGlite();
  const place = (item, index) => required(() => insert(item).then(index % 2 ? fail : tick));
  await Promise.allSettled(["a", "b", "c", "d"].map(place));
  t.deepEqual(await items(), ["a", "c"]);

  usePool();
  const handles = async () => [currentTransaction(), await tick().then(() => required(currentTransaction))];
  t.deepEqual(await Promise.all([required(handles), required(handles)]), [
    [1, 1],
    [2, 2],
  ]);
  t.is(currentTransaction(), undefined);
});

test.serial("work left over from a rollback cannot write outside the transaction", async (t) => {
  await usePGlite();
  let straggler;
  const late = async () => {
    await tick();
    afterCommit(() => t.fail("The message was sent."));
    await insert("late");
  };
  await failureOf(() => required(() => Promise.all([fail(), (straggler = late())])));
  await t.throwsAsync(straggler, { message: /has been rolled back/ });
  t.deepEqual(await items(), []);
});

test.serial("work that outlives a commit starts a transaction of its own", async (t) => {
  usePool();
  let later;
  await required(
    () => void (later = tick().then(async () => [currentTransaction(), await required(currentTransaction)])),
  );
  t.deepEqual(await later, [undefined, 2]);
});

test.serial("requiresNew commits although the outer transaction rolls back", async (t) => {
  const log = usePool();
  const outer = async () => {
    await anew(() => afterCommit(() => log.push("hook of 2")));
    log.push(`back in ${currentTransaction()}`);
    await fail();
  };
  await failureOf(() => required(outer));
  t.deepEqual(log, ["commit 2", "hook of 2", "back in 1", "rollback 1"]);
});

test.serial("a call joins only a transaction of its own database", async (t) => {
  const log = usePool();
  const handles = () => [currentTransaction(), currentTransaction("default"), currentTransaction("audit")];
  t.deepEqual(await required(() => audit(async () => [handles(), await required(handles)])), [
    [2, 1, 2],
    [1, 1, 2],
  ]);
  t.deepEqual(log, ["commit 2", "commit 1"]);
});

test.serial("a hook runs at once outside a transaction, and its failure does not fail the call", async (t) => {
  const reports = captureConsole(t, "error");
  const log = usePool();
  afterCommit(() => log.push("at once"));
  await required(() => [fail, () => log.push("second")].forEach((hook) => afterCommit(hook)));
  t.deepEqual(log, ["at once", "commit 1", "second"]);
  t.is(reports[0][1].message, "failed");
});

test.serial("an adapter may run the work again, and only the last run's hooks are kept", async (t) => {
  useAdapter((work) => work(1).catch(() => work(2)));
  const hooks = [];
  const result = await required(() => {
    const handle = currentTransaction();
    afterCommit(() => hooks.push(handle));
    return handle === 1 ? fail() : "second run";
  });
  t.deepEqual([result, hooks], ["second run", [2]]);
});

test.serial("a faulty adapter cannot turn a failure into a success", async (t) => {
  useAdapter((work) => work().catch(Boolean));
  await t.throwsAsync(required(fail), { message: "failed" });
  useAdapter(async () => {});
  await t.throwsAsync(required(Number), { message: /must call work and wait for it/ });
});

test.serial("hooks that fail after the outcome go to the configured logger", async (t) => {
  const logger = recordingLogger();
  configureAspects({ logging: { logger } });
  t.teardown(() => configureAspects({ logging: { logger: undefined } }));
  usePool();
  await required(async () => afterCommit(fail));
  await t.throwsAsync(
    required(() => (afterRollback(fail), Promise.reject(new Error("declined")))),
    { message: "declined" },
  );
  t.like(logger.records, [
    { level: "error", message: "afterCommit hook failed", error: { message: "failed" } },
    { level: "error", message: "afterRollback hook failed", error: { message: "failed" } },
  ]);
});

test.serial(
  "beforeCommit hooks may add hooks, and outside a transaction only afterRollback does not run",
  async (t) => {
    const log = usePool();
    const hook = (name) => () => log.push(`${name} in ${currentTransaction()}`);
    await required(async () => beforeCommit(() => (hook("first")(), beforeCommit(hook("second")))));
    await failureOf(() => required(() => fail(beforeCommit(t.fail))));
    beforeCommit(hook("third"));
    afterRollback(t.fail);
    t.deepEqual(log, ["first in 1", "second in 1", "commit 1", "rollback 2", "third in undefined"]);
  },
);

test.serial("bad input is refused, and changes nothing", async (t) => {
  const refusals = [
    [() => useDatabase(new Map()), /does not know an instance of Map\. It takes .*a Knex/],
    [() => useDatabase(undefined), /does not know undefined/],
    [() => useDatabase("postgres://ada:secret@localhost"), /does not know a string\./],
    [() => useDatabase(db, { nmae: "main" }), /no option "nmae"/],
    [() => useDatabase(db, { acquireTimeoutMs: 0 }), /"acquireTimeoutMs" is a number above 0/],
    [() => useDatabase(Object.create(db, { _runExclusiveTransaction: {} })), /version of PGlite is not supported/],
    [() => withTransaction({ readOnly: true }, t.fail), /takes a function, then options/],
    [() => withTransaction(t.fail, { rollBack: true }), /no option "rollBack"/],
    [() => withTransaction(t.fail, { rollback: true, propagation: "supports" }), /does not go with/],
    [
      () => withTransaction(t.fail, { readOnly: true, transaction: (work) => work() }),
      /"readOnly", which this adapter/,
    ],
    [() => withTransaction(t.fail), /needs an adapter or a database/],
  ];
  for (const [call, message] of refusals) t.regex((await failureOf(call)).message, message);
});

test.serial("a database has one name, and is as it was once it is released", async (t) => {
  await usePGlite();
  const keys = Reflect.ownKeys(db);
  useDatabase(db, { name: "main" });
  t.throws(() => useDatabase(drizzle(db), { name: "other" }), { message: /in use as "main"/ });
  await t.throwsAsync(withTransaction(t.fail), { message: /needs the database "default".* only "main"/ });
  const onAnotherObject = { database: "main", transaction: (work) => work() };
  await t.throwsAsync(withTransaction(items, onAnotherObject), { message: /did not begin on the object/ });
  releaseDatabase(db);
  releaseDatabase(db);
  t.deepEqual(Reflect.ownKeys(db), keys);
});

/** A pool of the one connection. */
class PGliteDialect extends kysely.PostgresDialect {
  constructor() {
    let free = Promise.resolve();
    const query = async (sql, values) => (values.length > 0 ? db.query(sql, values) : (await db.exec(sql)).at(-1));
    const connect = () =>
      new Promise((resolve) => (free = free.then(() => new Promise((release) => resolve({ query, release })))));
    super({ pool: { connect } });
  }
}

const LIBRARIES = {
  PGlite: {
    ...byQuery,
    db,
    outside: db,
    adapter: () => transactional.pgliteAdapter(db),
    own: (on, work) => on.transaction(work),
  },
  Drizzle: byDrizzle(orm, core, (config) => drizzle(db, config)),
  Kysely: byKysely(kysely, new PGliteDialect()),
};
for (const [name, library] of Object.entries(LIBRARIES)) {
  declareSuite(name, library, { ...EVERYWHERE, ...ON_POSTGRES, ...ON_ONE_CONNECTION, ...transfers(10) });
}

declareSuite("PGlite", LIBRARIES.PGlite, {
  "each method that takes its lock joins": {
    only: "useDatabase",
    async run(t, { ids }) {
      const write = async () => {
        await db.sql`insert into accounts values (${1}, 0)`;
        t.is((await db.describeQuery("select * from accounts")).resultFields.length, 2);
        const undone = (tx) =>
          tx
            .exec("insert into accounts values (2, 0)")
            .then(tx.rollback)
            .then(() => "undone");
        t.is(await db.transaction(undone), "undone");
        await (
          await db.listen("news", Number)
        )();
        return ids();
      };
      t.deepEqual([await withTransaction(write, { rollback: true }), await ids()], [[1], []]);
    },
  },

  "SQL that only looks like the end of the transaction is sent": {
    async run(t, { on, ids }) {
      const script = `insert into accounts values (1, length('; commit')); -- ; rollback
        do $body$ begin insert into accounts values (2, 0); end $body$; select E'\\'; commit' as "; end";
        savepoint own; insert into accounts values (3, 0); rollback to own`;
      await required(() => on().exec(script));
      t.deepEqual(await ids(), [1, 2]);
    },
  },

  "a ROLLBACK of the application's, or a savepoint over other work, is not followed by a commit": {
    async run(t, { rows, open, ids }) {
      await t.throwsAsync(
        required(() => open(1).then(() => failureOf(() => rows("rollback")))),
        { code: "UNEXPECTED_ROLLBACK" },
      );
      const beside = async () => {
        let other;
        const go = new Promise((resolve) => (other = resolve));
        const written = go.then(() => open(2));
        await Work.nested(() =>
          rows("savepoint own")
            .then(other)
            .then(() => written)
            .then(() => rows("rollback to own").catch(Boolean)),
        );
      };
      await t.throwsAsync(required(beside), { code: "UNEXPECTED_ROLLBACK" });
      t.deepEqual(await ids(), []);
    },
  },

  "the library's own transaction cannot ask for more isolation than there is": {
    async run(t, { rows }) {
      const own = () => rows("begin isolation level serializable").then(() => rows("commit"));
      await t.throwsAsync(required(own), { message: /needs a transaction that is serializable/ });
      await Work.serializable(own);
    },
  },
});
