// The suite on every library and server that go together, and what is peculiar to one library.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import test, { registerCompletionHandler } from "ava";
import { byKysely, transactional } from "../aspects/database-libraries.mjs";
import {
  bankOf,
  declareSuite,
  EVERYWHERE,
  fail,
  ON_ONE_CONNECTION,
  ON_POSTGRES,
  transfers,
  useAdapter,
  Work,
} from "../aspects/database-suite.mjs";
import { failureOf } from "../aspects/woven.mjs";
import { install, require } from "./install.mjs";
import { LIBRARIES, POOL_SIZE } from "./libraries.mjs";
import { startLossyProxy, startMysql, startPostgres } from "./servers.mjs";

install();
// Where --match selects none of these tests, no hook runs to stop the servers.
registerCompletionHandler(() => process.exit());

const { afterCommit, afterRollback, currentTransaction, outsideTransaction, releaseDatabase, useDatabase } =
  transactional;
const { required, anew, notSupported, serializable, retried } = Work;

const SERVERS = { postgres: await startPostgres(), mysql: await startMysql() };

const connectOf = (name) => LIBRARIES.find((library) => library.name === name).connect;

/** On connections that no test has a hand in. */
const admins = {
  postgres: bankOf(connectOf("pg")(SERVERS.postgres)),
  mysql: bankOf(connectOf("mysql2")(SERVERS.mysql)),
};
admins.postgres.library.db.on("error", () => {});

const SQL = {
  postgres: {
    connectionId: "pg_backend_pid()",
    kill: (id) => `select pg_terminate_backend(${id}, 10000)`,
    openTransactions: "select count(*) from pg_stat_activity where state like 'idle in transaction%'",
  },
  mysql: { connectionId: "connection_id()", kill: (id) => `kill ${id}` },
};

/** Drizzle wraps every error. */
const causeOf = (error) => (error.message.startsWith("Failed query") ? error.cause : error);

/** Gives a function that resolves once it has been called that many times. */
function barrier(count) {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return () => (--count === 0 && open(), opened);
}

/** More than any library buffers. */
const MANY = 20_000;
const openMany = ({ rows }) =>
  rows(`insert into accounts values ${Array.from({ length: MANY }, (_, id) => `(${id + 1}, 0)`)}`);

const onAServer = (dialect, connect) => ({
  "requiresNew and notSupported write on a second connection": {
    async run(t, { open, ids }) {
      await failureOf(() =>
        required(async () => {
          await open(1);
          await anew(() => open(2));
          await notSupported(async () => t.deepEqual(await open(3).then(ids), [2, 3]));
          await open(4).then(fail);
        }),
      );
      t.deepEqual(await ids(), [2, 3]);
    },
  },

  "a wait for a second connection ends, and names the call that holds the first": {
    only: "useDatabase",
    async run(t, { open, ids }) {
      const seconds = [anew, notSupported, outsideTransaction, anew];
      const [haveBegun, haveFailed] = [barrier(POOL_SIZE), barrier(POOL_SIZE)];
      const errors = await Promise.all(
        seconds.map((second, id) =>
          required(async () => {
            await haveBegun();
            return failureOf(() => second(() => open(id))).finally(haveFailed);
          }),
        ),
      );
      for (const error of errors) {
        t.is(causeOf(error).code, "ACQUIRE_TIMEOUT");
        t.regex(causeOf(error).message, /waited 300 ms for a connection .* while \S*Work\.required holds one/);
      }
      await sleep(50);
      t.deepEqual(await ids(), []);
    },
  },

  "retries the whole transaction after a serialization failure": {
    async run(t, { open, rows, valueOf, balances }) {
      await open(1);
      let [runs, attempts] = [0, 0];
      const increment = async () => {
        const balance = Number(await valueOf("select balance from accounts"));
        runs++;
        await retried(() => (attempts++, rows(`update accounts set balance = ${balance + 1}`)));
      };
      await Promise.all(Array.from({ length: 8 }, () => retried(() => serializable(increment))));
      t.deepEqual([await balances(), attempts], [[8], runs]);
    },
  },

  "commits no half of a transfer whose deadlock was caught, and retries it": {
    async run(t, { open, add, balances }) {
      for (const id of [1, 2, 3]) await open(id, 100);
      const haveLocked = barrier(2);
      let runs = 0;
      const transfer = (from, other) =>
        required(async () => {
          runs++;
          await add(from, -10);
          await haveLocked();
          await add(other, 1).catch(Boolean);
          await add(3, 9);
        });
      await Promise.all([retried(() => transfer(1, 2)), retried(() => transfer(2, 1))]);
      t.deepEqual(await balances(), [91, 91, 118]);
      t.true(runs > 2);
    },
  },

  "survives a connection that is killed in the middle of a transfer": {
    async run(t, { open, add, valueOf, balances }) {
      for (const id of [1, 2]) await open(id, 100);
      const credit = () => add(2, 50);
      for (const rest of [credit, () => credit().catch(Boolean), () => retried(credit), fail, Number]) {
        const transfer = required(async () => {
          await add(1, -50);
          afterCommit(t.fail);
          await admins[dialect].rows(SQL[dialect].kill(await valueOf(SQL[dialect].connectionId)));
          await sleep(20);
          await rest();
        });
        const error = await failureOf(() => transfer);
        if (rest === fail) t.is(error.message, "failed");
        t.deepEqual(await balances(), [100, 100]);
      }
      await Promise.all(Array.from({ length: 20 }, () => required(() => add(1, -1).then(() => add(2, 1)))));
      t.deepEqual(await balances(), [80, 120]);
    },
  },

  "does not retry a commit whose answer is lost": {
    only: "useDatabase",
    async run(t, { library, open, balances }) {
      await open(1);
      const proxy = await startLossyProxy(SERVERS[dialect]);
      const far = await connect({ dialect, address: proxy.address });
      releaseDatabase(library.db);
      useDatabase(far.db);
      t.teardown(() => (releaseDatabase(far.db), far.close().finally(proxy.stop)));
      const deposit = () => [afterCommit, afterRollback].map((hook) => hook(t.fail)) && bankOf(far).add(1, 10);
      await failureOf(() => retried(() => required(deposit)));
      await required(() => bankOf(far).add(1, 1));
      t.deepEqual(await balances(), [11]);
    },
  },

  "a stream sees the transaction's rows, and the statements after it are part of the transaction": {
    needs: "stream",
    async run(t, bank) {
      const { library, on, open, ids } = bank;
      const read = async () => {
        await openMany(bank);
        const rows = [];
        for await (const row of library.stream(on())) rows.push(row);
        t.is(rows.length, MANY);
        await open(0).then(fail);
      };
      await t.throwsAsync(required(read), { message: "failed" });
      t.deepEqual(await ids(), []);
    },
  },

  "a stream that is left open does not hold up the commit, and its reader is told": {
    needs: "stream",
    async run(t, bank) {
      const { library, on, valueOf } = bank;
      const rows = await required(async () => {
        await openMany(bank);
        const iterator = library.stream(on())[Symbol.asyncIterator]();
        await iterator.next();
        return { [Symbol.asyncIterator]: () => iterator };
      });
      t.is(await valueOf("select count(*) from accounts"), String(MANY));
      const readRest = async () => {
        for await (const row of rows) void row;
      };
      t.regex((await failureOf(readRest)).message, /stream or cursor .* was still open/);
    },
  },

  "a statement that waits for the stream around it fails, and says why": {
    only: "useDatabase",
    needs: "stream",
    async run(t, bank) {
      const { library, on, open, ids } = bank;
      const error = await failureOf(() =>
        required(async () => {
          await openMany(bank);
          for await (const row of library.stream(on())) await open(0, row && 1);
        }),
      );
      t.regex(causeOf(error).message, /which a stream or cursor of \S*Work\.required keeps/);
      t.deepEqual(await ids(), []);
    },
  },
});

const ON_MYSQL = {
  "goes on after an SQL error that was caught": {
    async run(t, { open, rows, ids }) {
      await required(() =>
        open(1)
          .then(() => failureOf(() => rows("select * from nowhere")))
          .then(() => open(2)),
      );
      t.deepEqual(await ids(), [1, 2]);
    },
  },

  "refuses a statement before which the server would commit": {
    async run(t, { open, rows, ids }) {
      const error = await failureOf(() => required(() => open(1).then(() => rows("create table other (id int)"))));
      t.regex(causeOf(error).message, /MySQL commits the transaction before CREATE/);
      t.deepEqual(await ids(), []);
    },
  },

  "sets each isolation level": {
    async run(t, { open, balances }) {
      await open(1);
      const other = admins.mysql.library;
      /** How much of another transaction's deposit is seen, before its commit and after. */
      const seen = async () => {
        const [before] = await balances();
        const { on, commit } = await other.manual();
        await other.add(on, 1, 1);
        const [uncommitted] = await balances();
        await commit();
        return [uncommitted - before, (await balances())[0] - before];
      };
      t.deepEqual(await Work.readUncommitted(seen), [1, 1]);
      t.deepEqual(await Work.readCommitted(seen), [0, 1]);
      t.deepEqual(await Work.readOnly(seen), [0, 1]);
      t.deepEqual(await Work.repeatableRead(seen), [0, 0]);
      const lock = () => admins.mysql.rows("select * from accounts for update nowait");
      await serializable(() => balances().then(() => failureOf(lock)));
    },
  },
};

/** Every connection is back in the pool, and none is in a transaction. */
async function checkPool(t, library, dialect) {
  for (let tries = 0; library.busy?.() > 0 && tries < 100; tries++) await sleep(10);
  t.is(library.busy?.() ?? 0, 0, "connections that are out of the pool");
  const { openTransactions } = SQL[dialect];
  if (openTransactions) t.is(await admins[dialect].valueOf(openTransactions), "0");
  else await admins[dialect].rows("select count(*) from accounts for update nowait");
  if (library.busy) return;
  const haveBegun = barrier(POOL_SIZE);
  await Promise.all(Array.from({ length: POOL_SIZE }, () => library.own(library.db, haveBegun)));
}

const pairs = [];
for (const { name, connect, dialects } of LIBRARIES) {
  for (const dialect of dialects) {
    pairs.push({ name: `${name} on ${dialect}`, dialect, connect, library: await connect(SERVERS[dialect]) });
  }
}
const opened = new Map(pairs.map(({ name, library }) => [name, library]));
const sqlite = await kyselyOnSqlite();

/** Stands for a client that has no driver, such as that of Neon. */
const onOtherClient = connectOf("drizzle")(SERVERS.postgres);
onOtherClient.db.session.constructor = { [Symbol.for("drizzle:entityKind")]: "NeonSession" };

test.after.always(async () => {
  const closed = Promise.all(
    [...pairs, ...Object.values(admins), { library: onOtherClient }].map(({ library }) => library.close()),
  );
  // A pool waits for a connection that a failed test has left out.
  await Promise.race([closed, sleep(2000, undefined, { ref: false })]);
  await Promise.all(Object.values(SERVERS).map(({ stop }) => stop()));
});

for (const { name, dialect, connect, library } of pairs) {
  const tests = {
    ...EVERYWHERE,
    ...(dialect === "mysql" ? ON_MYSQL : ON_POSTGRES),
    ...onAServer(dialect, connect),
    ...transfers(200),
  };
  declareSuite(name, library, tests, (t) => checkPool(t, library, dialect));
}

const declareFor = (name, tests) => declareSuite(name, opened.get(name), tests);

declareFor("pg on postgres", {
  "calls back inside the transaction": {
    only: "useDatabase",
    async run(t, { library: { db }, ids }) {
      const write = (resolve) =>
        db.query("insert into accounts values (1, 0)", () =>
          db.connect((_, client, done) =>
            client.query({ text: "insert into accounts values ($1, 0)" }, [2], () => {
              done();
              db.query("select * from accounts", (_, { rows }) => resolve(t.is(rows.length, 2)));
            }),
          ),
        );
      await failureOf(() => required(() => new Promise(write).then(fail)));
      t.deepEqual(await ids(), []);
    },
  },

  "reads a cursor, whose callback is inside the transaction": {
    only: "useDatabase",
    async run(t, { library: { db }, open, ids }) {
      const read = async () => {
        await open(1);
        const client = await db.connect();
        const cursor = client.query(new (require("pg-cursor"))("select id from accounts"));
        await new Promise((resolve) => cursor.read(10, (_, [{ id }]) => resolve(open(id + 1))));
        client.release();
        t.deepEqual(await ids(), [1, 2]);
      };
      await failureOf(() => required(() => read().then(fail)));
      t.deepEqual(await ids(), []);
    },
  },

  "keeps BEGIN, statements and ROLLBACK in order when none is awaited": {
    only: "useDatabase",
    async run(t, { library: { db }, ids }) {
      const own = async (id, end) => {
        const client = await db.connect();
        await Promise.all(["begin", `insert into accounts values (${id}, 0)`, end].map((sql) => client.query(sql)));
        client.release();
      };
      await required(() => Promise.all([own(1, "commit"), own(2, "rollback"), own(3, "commit")]));
      t.deepEqual(await ids(), [1, 3]);
    },
  },

  "keeps its client from being released early": {
    async run(t) {
      await required(async () =>
        t.throws(() => currentTransaction().release(), { message: /released when that ends/ }),
      );
    },
  },

  "does not retry a commit that query_timeout gave up on": {
    only: "adapter",
    async run(t, { rows, valueOf }) {
      await rows(`drop table if exists slow; create table slow (id int);
        create or replace function nap() returns trigger language plpgsql as $$ begin perform pg_sleep(0.4); return null; end $$;
        create constraint trigger nap after insert on slow initially deferred for each row execute function nap()`);
      const pool = new (require("pg").Pool)({ ...SERVERS.postgres.address, query_timeout: 250 });
      useAdapter(transactional.pgAdapter(pool));
      const insert = () => currentTransaction().query("insert into slow values (1)");
      await t.throwsAsync(
        retried(() => required(insert)),
        { message: "Query read timeout" },
      );
      await pool.end();
      await rows("begin; lock table slow; commit");
      t.is(await valueOf("select count(*) from slow"), "1");
    },
  },

  "has a second database beside it": {
    only: "useDatabase",
    async run(t, { open, ids }) {
      const other = bankOf(opened.get("mysql2 on mysql"));
      await other.rows("create table if not exists accounts (id int primary key, balance int not null)");
      await other.rows("delete from accounts");
      t.throws(() => useDatabase(other.library.db), { message: /another database is in use as "default"/ });
      useDatabase(other.library.db, { name: "audit" });
      t.teardown(() => releaseDatabase(other.library.db));
      await failureOf(() => required(() => Work.audit(() => Promise.all([open(1), other.open(1)])).then(fail)));
      await required(() => failureOf(() => Work.audit(() => Promise.all([open(2), other.open(2)]).then(fail))));
      t.deepEqual([await ids(), await other.ids()], [[2], [1]]);
    },
  },
});

declareFor("mysql2 on mysql", {
  "calls back, emits and runs a prepared statement inside the transaction": {
    async run(t, { library: { pool, db }, ids }) {
      const write = async () => {
        await new Promise((resolve) =>
          pool.getConnection((_, connection) =>
            connection.execute("insert into accounts values (?, 0)", [1], () => {
              connection.release();
              pool
                .query("select id from accounts")
                .on("result", ({ id }) => pool.query("insert into accounts values (?, 0)", [id + 1], resolve));
            }),
          ),
        );
        await once(pool.query("insert into accounts values (3, 0)"), "end");
        const statement = await (await db.getConnection()).prepare("insert into accounts values (?, 0)");
        await statement.execute([4]);
        t.deepEqual(await ids(), [1, 2, 3, 4]);
        return statement;
      };
      const kept = await transactional.withTransaction(write, { rollback: true });
      await t.throwsAsync(kept.execute([5]), { code: "TRANSACTION_ENDED" });
      t.deepEqual(await ids(), []);
    },
  },

  "does not call a waiting request back inside the transaction of another": {
    async run(t, { library: { pool, db } }) {
      const held = await Promise.all(Array.from({ length: POOL_SIZE - 1 }, () => db.getConnection()));
      const hasBegun = barrier(2);
      const isWaiting = barrier(2);
      const releasing = required(async () => {
        await hasBegun();
        await isWaiting();
        held.forEach((connection) => connection.release());
        await waiting;
      });
      await hasBegun();
      const waiting = new Promise((resolve) =>
        pool.getConnection((_, connection) => (resolve(currentTransaction()), connection.release())),
      );
      await Promise.all([isWaiting(), releasing]);
      t.is(await waiting, undefined);
    },
  },
});

for (const name of ["typeorm 1 on postgres", "typeorm 0.3 on mysql"]) {
  const subscribe = (t, { db }, subscriber) => {
    db.subscribers.push(subscriber);
    t.teardown(() => db.subscribers.pop());
  };
  declareFor(name, {
    "a subscriber sees one query runner, and writes inside the transaction": {
      async run(t, { library, open, ids }) {
        const runners = [];
        const note = ({ queryRunner }) => void runners.push(queryRunner);
        const insert =
          (id) =>
          ({ manager }) =>
            manager.query(`insert into accounts values (${id}, 0)`);
        const beforeQuery = (event) => (/^select 42/.test(event.query) ? insert(3)(event) : undefined);
        subscribe(t, library, {
          afterTransactionStart: note,
          beforeInsert: note,
          afterInsert: insert(2),
          beforeQuery,
          beforeTransactionCommit: insert(4),
          afterTransactionCommit: note,
        });
        await required(async () => {
          await open(1);
          await currentTransaction().query("select 42");
          note(currentTransaction());
        });
        t.deepEqual([runners.length, new Set(runners).size, await ids()], [4, 1, [1, 2, 3, 4]]);
      },
    },

    "a subscriber gets the data of save": {
      only: "useDatabase",
      async run(t, { library }) {
        subscribe(t, library, {
          beforeInsert: ({ queryRunner }) => void t.deepEqual(queryRunner.data, { user: "ada" }),
        });
        await required(() =>
          library.db.getRepository("accounts").save({ id: 1, balance: 0 }, { data: { user: "ada" } }),
        );
      },
    },

    "does not retry when a subscriber throws after the commit": {
      async run(t, { library, open, add, balances }) {
        await open(1);
        subscribe(t, library, {
          afterTransactionCommit: () => Promise.reject(Object.assign(new Error("late"), { code: "23505" })),
        });
        await t.throwsAsync(
          retried(() => required(() => add(1, 10))),
          { message: "late" },
        );
        t.deepEqual(await balances(), [10]);
      },
    },
  });
}

for (const dialect of ["postgres", "mysql"]) {
  declareFor(`prisma on ${dialect}`, {
    "a list of queries is a savepoint, also where an extension makes it": {
      async run(t, { library: { db }, on, ids }) {
        const create = (client, id) => client.accounts.create({ data: { id, balance: 0 } });
        const $allOperations = async ({ args, query }) =>
          (await db.$transaction([db.$queryRaw`select 1`, query(args)]))[1];
        const secured = db.$extends({ query: { $allModels: { $allOperations } } });
        await required(async () => {
          await failureOf(() => db.$transaction([create(db, 1), create(db, 1)]));
          t.like(await db.$transaction([create(db, 2), create(on(), 3)]), [{ id: 2 }, { id: 3 }]);
        });
        await failureOf(() => required(() => create(secured, 4).then(fail)));
        t.deepEqual(await ids(), [2, 3]);
      },
    },
  });
}

for (const version of [3, 4]) {
  declareFor(`drizzle with postgres.js ${version} on postgres`, {
    "the client's own queries and transactions join too": {
      only: "useDatabase",
      async run(t, { library, ids }) {
        const sql = library.db.$client;
        const write = async () => {
          await sql`insert into accounts values (${1}, 0)`;
          await failureOf(() => sql.begin((tx) => tx`insert into accounts values (2, 0)`.then(fail)));
          await sql.begin((tx) => [tx`insert into accounts values (3, 0)`]);
          await t.throwsAsync(sql`select 1`.cursor(Number).then(), { message: /cannot join a transaction/ });
          return ids();
        };
        t.deepEqual([await transactional.withTransaction(write, { rollback: true }), await ids()], [[1, 3], []]);
      },
    },
  });
}

const forAdapter = ([title, { only = "adapter", ...rest }]) => (only === "adapter" ? [[title, { only, ...rest }]] : []);
declareSuite(
  "drizzle on another client",
  onOtherClient,
  Object.fromEntries(
    Object.entries({ ...EVERYWHERE, ...ON_POSTGRES })
      .filter(([title]) => !/read-only|SQL cannot commit/.test(title))
      .flatMap(forAdapter),
  ),
  (t) => checkPool(t, onOtherClient, "postgres"),
);

/** The interface of better-sqlite3, as far as Kysely uses it. */
async function kyselyOnSqlite() {
  const sqlite = new (await require("sql.js")()).Database();
  const prepare = (sql) => ({
    reader: /^select/i.test(sql),
    all: (values) =>
      sqlite
        .exec(sql, values)
        .flatMap(({ columns, values: rows }) =>
          rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]]))),
        ),
    run: (values) => ({ changes: sqlite.run(sql, values).getRowsModified() }),
  });
  const module = await import("kysely");
  return byKysely(module, new module.SqliteDialect({ database: { prepare } }));
}

declareSuite("kysely 0.28 on sqlite", sqlite, {
  ...Object.fromEntries(Object.entries(EVERYWHERE).filter(([title]) => !title.includes("read-only"))),
  ...ON_ONE_CONNECTION,
  "refuses readOnly": {
    run: (t) => t.throwsAsync(Work.readOnly(t.fail), { message: /"readOnly", which .* cannot do/ }),
  },
  "fails when SQLite has rolled back, whatever was caught": {
    async run(t, { open, rows, ids }) {
      const conflict = () => failureOf(() => rows("insert or rollback into accounts values (1, 0)"));
      await t.throwsAsync(
        required(() =>
          open(1)
            .then(conflict)
            .then(() => open(2)),
        ),
        { code: "UNEXPECTED_ROLLBACK" },
      );
      await required(() => open(3).then(() => failureOf(() => open(3))));
      t.deepEqual(await ids(), [3]);
    },
  },
});

test.serial("what is no pool is refused, by name", async (t) => {
  const client = new (require("pg").Client)(SERVERS.postgres.address);
  await client.connect();
  t.teardown(() => client.end());
  const onClient = require("drizzle-orm/node-postgres").drizzle(client);
  const connection = require("mysql2").createConnection(SERVERS.mysql.address);
  t.teardown(() => connection.promise().end());
  t.throws(() => useDatabase(client), { message: /needs a Pool of pg/ });
  t.throws(() => useDatabase(onClient), { message: /needs a Pool of pg/ });
  t.throws(() => useDatabase(connection), { message: /needs a pool of mysql2/ });
  t.throws(() => useDatabase(require("knex")({ client: "mssql" })), {
    message: /Knex on pg or mysql2, and not on mssql/,
  });
  t.throws(() => useDatabase(require("drizzle-orm/pg-proxy").drizzle(t.fail)), { message: /not a PgRemoteSession/ });
  useAdapter(transactional.drizzleAdapter(onClient));
  await t.throwsAsync(required(t.fail), { message: /needs a pool/ });
});
