// One suite for every adapter of the transactional aspect, on a real PostgreSQL and on PGlite.
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { failureOf } from "../aspects/woven.mjs";
import { shell } from "../support/package.mjs";
import { filesUnder } from "../support/project.mjs";
import { Installation } from "./installed.mjs";
import { startPostgres } from "./postgres.mjs";

const PACKAGES = `pg@8 @types/pg@8 @types/node@20 @electric-sql/pglite@0.6 drizzle-orm@0.45 kysely@0.28 typeorm@1
  prisma@7 @prisma/client@7 @prisma/adapter-pg@7`;
// Prisma's scripts would download an engine for migrations, which `generate` does not run.
const installation = new Installation("--ignore-scripts", ...PACKAGES.split(/\s+/));
const project = installation.project(filesUnder("test/hosts/bank"), { options: { types: ["node"] } });
shell("CHECKPOINT_DISABLE=1 PRISMA_SCHEMA_ENGINE_BINARY=/bin/true node_modules/.bin/prisma generate", project.folder);
project.build();

const libraries = project.require("dist/libraries.js");
const { Work, afterCommit, currentTransaction, useAdapter } = project.require("dist/work.js");
const { required, nested, anew, serializable, retried } = Work;
const postgres = await startPostgres();
const opened = [];
test.after.always(() => Promise.all(opened.map((library) => library.close())).finally(postgres.stop));

const fail = () => Promise.reject(new Error("failed"));

let library;
const on = () => currentTransaction() ?? library.outside;
const open = (id, balance = 0) => library.open(on(), id, balance);
const opening = async (id) => void (await open(id));
const add = async (id, amount) => void (await library.add(on(), id, amount));
const valueOf = async (sql) => (await library.rows(on(), `select (${sql})::text as value`))[0].value;
const ids = async () => (await library.accounts(on())).map(({ id }) => id).sort((left, right) => left - right);
const total = async () => Number(await valueOf("select sum(balance) from accounts"));

const EVERYWHERE = {
  async "commits, and rolls back"(t) {
    await required(() => open(1));
    await t.throwsAsync(
      required(() => required(() => open(2)).then(fail)),
      { message: "failed" },
    );
    t.deepEqual(await ids(), [1]);
  },

  async "fails after an SQL error that was caught, unless a savepoint has undone it"(t) {
    const broken = () => valueOf("1 / 0").catch(Boolean);
    await failureOf(() =>
      required(() =>
        opening(1)
          .then(broken)
          .then(() => afterCommit(t.fail)),
      ),
    );
    await required(async () => {
      await failureOf(() => nested(() => opening(2).then(() => valueOf("1 / 0"))));
      await failureOf(() => nested(() => opening(3).then(broken)));
      await open(4);
    });
    t.deepEqual(await ids(), [4]);
  },

  async "undoes nested calls and attempts that start side by side, each alone"(t) {
    let runs = 0;
    await required(() =>
      Promise.allSettled([
        ...[1, 2, 3].map((id) => nested(() => opening(id).then(id === 2 ? fail : undefined))),
        retried(() => required(() => opening(10 + ++runs).then(runs < 3 ? fail : undefined))),
      ]),
    );
    t.deepEqual(await ids(), [1, 3, 13]);
  },

  async "does not lose a write that a savepoint would take with it"(t) {
    const mixed = async () => {
      const handle = currentTransaction();
      await Promise.allSettled([
        nested(() =>
          opening(1)
            .then(() => sleep(50))
            .then(fail),
        ),
        library.open(handle, 2, 0),
      ]);
    };
    await t.throwsAsync(required(mixed), { code: "UNEXPECTED_ROLLBACK" });
    t.deepEqual(await ids(), []);
  },

  async "refuses a handle that is kept, and sends nothing after a rollback"(t) {
    let handle, unawaited;
    await failureOf(() =>
      required(() => {
        handle = currentTransaction();
        unawaited = Promise.allSettled([1, 2, 3].map(opening));
        return fail();
      }),
    );
    await unawaited;
    for (const use of [
      () => library.open(handle, 4, 0),
      () => library.accounts(handle),
      () => library.rows(handle, "select 1"),
    ]) {
      t.true((await failureOf(use)) instanceof Error);
    }
    t.deepEqual(await ids(), []);
  },

  async "sets the isolation level"(t) {
    const level = () => valueOf("current_setting('transaction_isolation')");
    t.deepEqual([await serializable(level), await required(level)], ["serializable", "read committed"]);
  },

  async "keeps the sum through 200 concurrent transfers"(t) {
    for (let id = 0; id < 10; id++) await open(id, 1000);
    const expected = new Array(10).fill(1000);
    const transfer = async (number) => {
      // The lower account is locked first, so that no two transfers wait for each other.
      const [from, to] = [number % 5, 5 + (Math.floor(number / 5) % 5)];
      let runs = 0;
      const credit = () => required(() => add(to, number).then(++runs < 2 && number % 3 === 0 ? fail : undefined));
      await required(async () => {
        await add(from, -number);
        if (number % 7 === 0) await Promise.all([fail(), sleep(1).then(credit)]);
        await retried(credit);
      });
      expected[from] -= number;
      expected[to] += number;
    };
    const sums = [];
    const outcomes = await Promise.allSettled(
      Array.from({ length: 200 }, (_, number) => transfer(number).finally(async () => sums.push(await total()))),
    );
    t.is(outcomes.filter(({ status }) => status === "rejected").length, Math.ceil(200 / 7));
    t.deepEqual(sums, new Array(200).fill(10_000));
    const accounts = (await library.accounts(on())).sort((left, right) => left.id - right.id);
    t.deepEqual(
      accounts.map(({ balance }) => balance),
      expected,
    );
  },
};

const ON_A_SERVER = {
  async "commits requiresNew on a second connection"(t) {
    await failureOf(() =>
      required(() =>
        opening(1)
          .then(() => anew(() => open(2)))
          .then(fail),
      ),
    );
    t.deepEqual(await ids(), [2]);
  },

  async "retries the whole transaction after a serialization failure"(t) {
    await open(1);
    const increment = () => serializable(() => total().then(() => retried(() => add(1, 1))));
    await Promise.all(Array.from({ length: 8 }, () => retried(increment)));
    t.is(await total(), 8);
  },

  async "survives a connection that is killed in the middle of a transfer"(t) {
    await open(1, 100);
    await open(2, 100);
    const [killer] = opened;
    for (const rest of [
      () => add(2, 50),
      () => add(2, 50).catch(Boolean),
      () => retried(() => add(2, 50)),
      fail,
      Number,
    ]) {
      const transfer = required(async () => {
        await add(1, -50);
        afterCommit(t.fail);
        await killer.rows(killer.outside, `select pg_terminate_backend(${await valueOf("pg_backend_pid()")}, 10000)`);
        await sleep(20);
        await rest();
      });
      const error = await failureOf(() => transfer);
      if (rest === fail) t.is(error.message, "failed");
      t.is(await total(), 200);
    }
    await Promise.all(Array.from({ length: 20 }, () => required(() => add(1, -1).then(() => add(2, 1)))));
    t.is(await valueOf("select balance from accounts where id = 2"), "120");
    t.is(await valueOf("select count(*) from pg_stat_activity where state like 'idle in transaction%'"), "0");
  },
};

const IN_PROCESS = {
  async "refuses requiresNew in a transaction, where it would wait for ever"(t) {
    await t.throwsAsync(
      required(() => anew(t.fail)),
      { message: /only connection/ },
    );
  },
};

const SUITES = [
  ...["pg", "drizzle", "kysely", "typeorm", "prisma"].map((name) => [name, ON_A_SERVER]),
  ...["pglite", "drizzlePglite"].map((name) => [name, IN_PROCESS]),
];

for (const [name, further] of SUITES) {
  let own;
  for (const [title, run] of Object.entries({ ...EVERYWHERE, ...further })) {
    test.serial(`${name} ${title}`, async (t) => {
      if (!own) opened.push((own = await libraries[name](postgres.url)));
      library = own;
      useAdapter(library.adapter);
      await library.rows(on(), "drop table if exists accounts");
      await library.rows(on(), "create table accounts (id int primary key, balance int not null)");
      await run(t);
    });
  }
}

test.serial("pg takes a callback, and keeps its client from being released early", async (t) => {
  useAdapter(opened[0].adapter);
  await required(async () => {
    const client = currentTransaction();
    t.like(await new Promise((resolve) => client.query("select 1 as one", (_, { rows }) => resolve(rows))), [
      { one: 1 },
    ]);
    t.throws(() => client.release(), { message: /released when that ends/ });
  });
});

test.serial("drizzle on a single client is refused", async (t) => {
  opened.push(await libraries.drizzleOnOneClient(postgres.url));
  useAdapter(opened.at(-1).adapter);
  await t.throwsAsync(required(t.fail), { message: /needs a pool/ });
});
