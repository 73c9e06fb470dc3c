// One suite for every library, with `useDatabase` and with its adapter. transactional.test.mjs runs it on PGlite, and
// test/databases on servers.
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import {
  afterCommit,
  afterRollback,
  beforeCommit,
  currentTransaction,
  outsideTransaction,
  releaseDatabase,
  Transactional,
  useDatabase,
  withTransaction,
} from "aspect-weaver/aspects/transactional";
import { failureOf, weave } from "./woven.mjs";

const OPTIONS = {
  required: {},
  nested: { propagation: "nested" },
  anew: { propagation: "requiresNew" },
  mandatory: { propagation: "mandatory" },
  never: { propagation: "never" },
  supports: { propagation: "supports" },
  notSupported: { propagation: "notSupported" },
  readUncommitted: { isolation: "read uncommitted" },
  readCommitted: { isolation: "read committed" },
  repeatableRead: { isolation: "repeatable read" },
  serializable: { isolation: "serializable" },
  readOnly: { readOnly: true, isolation: "read committed" },
  lenient: { noRollbackFor: ["RangeError"] },
  audit: { database: "audit" },
};

/** A method for each set of options, and `retried` and `timed`. Each runs the function that it is given. */
export const { Work } = weave(
  [
    { use: "retry", pointcut: "execution(* Work.retried(..))", options: { attempts: 50, delayMs: 1, maxDelayMs: 50 } },
    { use: "timeout", pointcut: "execution(* Work.timed(..))", options: { ms: 100 } },
    ...Object.entries(OPTIONS).map(([name, options]) => ({
      use: "transactional",
      pointcut: `execution(* Work.${name}(..))`,
      options,
    })),
  ],
  `export class Work {
    ${[...Object.keys(OPTIONS), "retried", "timed"].map((name) => `static ${name}(work: () => Promise<unknown>) { return work(); }`).join("\n")}
  }`,
);
const { required, nested, anew, mandatory, never, supports, notSupported, serializable, readOnly, retried } = Work;

const ACQUIRE_TIMEOUT_MS = 300;

export const fail = () => Promise.reject(new Error("failed"));

export const useAdapter = (transaction) =>
  provideAspect(Transactional, (options) => new Transactional({ ...options, transaction }));

/** What the tests do with the table, through one library. */
export function bankOf(library, hasAdapter) {
  const on = () => (hasAdapter && currentTransaction()) || library.outside;
  const rows = async (sql) => library.rows(on(), sql);
  const accounts = async () => (await library.accounts(on())).toSorted((left, right) => left.id - right.id);
  return {
    library,
    on,
    rows,
    open: async (id, balance = 0) => void (await library.open(on(), id, balance)),
    add: async (id, amount) => void (await library.add(on(), id, amount)),
    valueOf: async (sql) => String((await rows(`select (${sql}) as v`))[0].v),
    ids: async () => (await accounts()).map(({ id }) => id),
    balances: async () => (await accounts()).map(({ balance }) => balance),
  };
}

/**
 * Declares the tests for one library. A test's `only` names the one mode that it is about, and `needs` a member that
 * not every library has.
 */
export function declareSuite(name, library, tests, after) {
  for (const mode of library.adapter ? ["useDatabase", "adapter"] : ["useDatabase"]) {
    for (const [title, { run, only = mode, needs }] of Object.entries(tests)) {
      if (only !== mode || (needs && !library[needs])) continue;
      test.serial(`${name}, ${mode}: ${title}`, async (t) => {
        t.timeout(60_000);
        const bank = bankOf(library, mode === "adapter");
        await bank.rows("create table if not exists accounts (id int primary key, balance int not null)");
        await bank.rows("delete from accounts");
        useAdapter(mode === "adapter" ? library.adapter() : undefined);
        if (mode === "useDatabase") {
          useDatabase(library.db, { acquireTimeoutMs: ACQUIRE_TIMEOUT_MS });
          t.teardown(() => releaseDatabase(library.db));
        }
        await run(t, bank);
        await after?.(t);
      });
    }
  }
}

export const EVERYWHERE = {
  "commits, and rolls back": {
    async run(t, { library, on, open, ids }) {
      await required(() => library.open(on(), 1, 0));
      const failing = required(() =>
        required(() => open(2))
          .then(ids)
          .then((seen) => t.deepEqual(seen, [1, 2]))
          .then(fail),
      );
      await t.throwsAsync(failing, { message: "failed" });
      t.deepEqual(await ids(), [1]);
    },
  },

  "mandatory and supports join, and supports and never run without a transaction": {
    async run(t, { open, ids }) {
      await failureOf(() =>
        required(() =>
          mandatory(() => open(1))
            .then(() => supports(() => open(2)))
            .then(fail),
        ),
      );
      await failureOf(() => supports(() => open(3).then(fail)));
      await failureOf(() => never(() => open(4).then(fail)));
      t.deepEqual(await ids(), [3, 4]);
    },
  },

  "a read-only transaction refuses writes, and its connection takes them again afterwards": {
    async run(t, { open, ids }) {
      await open(1);
      t.deepEqual(await readOnly(ids), [1]);
      const error = await failureOf(() => readOnly(() => open(2)));
      t.regex(`${error.message} ${error.cause?.message}`, /read.only/i);
      await Promise.all([3, 4, 5, 6].map((id) => required(() => open(id))));
      t.deepEqual(await ids(), [1, 3, 4, 5, 6]);
    },
  },

  "goes on after an SQL error that a savepoint has undone": {
    async run(t, { open, rows, ids }) {
      await required(async () => {
        await failureOf(() => nested(() => open(1).then(() => rows("select * from nowhere"))));
        await open(2);
      });
      t.deepEqual(await ids(), [2]);
    },
  },

  "undoes nested calls and attempts that start side by side, each alone": {
    async run(t, { open, ids }) {
      let runs = 0;
      await required(() =>
        Promise.allSettled([
          ...[1, 2, 3].map((id) => nested(() => open(id).then(id === 2 ? fail : undefined))),
          retried(() => required(() => open(10 + ++runs).then(runs < 3 ? fail : undefined))),
        ]),
      );
      t.deepEqual(await ids(), [1, 3, 13]);
    },
  },

  "does not lose a write that a savepoint would take with it": {
    async run(t, { open, ids }) {
      const mixed = () => {
        const failing = nested(() =>
          open(1)
            .then(() => beside)
            .then(fail),
        );
        const beside = open(2);
        return Promise.allSettled([failing, beside]);
      };
      await t.throwsAsync(required(mixed), { code: "UNEXPECTED_ROLLBACK" });
      t.deepEqual(await ids(), []);
    },
  },

  "refuses a handle that is kept": {
    only: "adapter",
    async run(t, { library, ids }) {
      const handle = await required(async () => currentTransaction());
      for (const use of [
        () => library.open(handle, 4, 0),
        () => library.accounts(handle),
        () => library.rows(handle, "select 1"),
      ]) {
        const error = await failureOf(use);
        t.regex((error.cause ?? error).message, /belongs to has ended|already (committed|released)/);
      }
      t.deepEqual(await ids(), []);
    },
  },

  "refuses work that is left over from a rollback, unless it has left the transaction": {
    async run(t, { open, ids }) {
      let unawaited, late, apart;
      const ended = failureOf(() =>
        required(async () => {
          unawaited = Promise.allSettled([1, 2, 3].map((id) => open(id)));
          await sleep(0);
          late = failureOf(() => ended.then(() => open(4)));
          apart = outsideTransaction(() => ended.then(() => open(5)));
          await fail();
        }),
      );
      await ended;
      const [error] = await Promise.all([late, unawaited, apart]);
      t.regex((error.cause ?? error).message, /has been rolled back.*outsideTransaction/);
      t.deepEqual(await ids(), [5]);
    },
  },

  "a call that times out gives up its transaction at once, and its body writes no more": {
    async run(t, { open, ids }) {
      let goOn, late;
      const stuck = () =>
        (late = open(1)
          .then(() => new Promise((resolve) => (goOn = resolve)))
          .then(() => open(2)));
      await t.throwsAsync(
        Work.timed(() => required(stuck)),
        { code: "TIMEOUT" },
      );
      await required(() => open(1, 5));
      goOn?.();
      if (late) await failureOf(() => late);
      t.deepEqual(await ids(), [1]);
    },
  },

  "runs beforeCommit inside the transaction, and the other hooks outside it": {
    async run(t, { open, ids }) {
      const withHooks = (id, last) =>
        required(async () => {
          beforeCommit(() => open(id).then(last));
          afterCommit(() => open(id + 10));
          afterRollback(() => open(id + 20));
        });
      await withHooks(1);
      await t.throwsAsync(withHooks(2, fail), { message: "failed" });
      t.deepEqual(await ids(), [1, 11, 22]);
    },
  },

  "the library's own transaction is a savepoint, which covers all that its callback does": {
    only: "useDatabase",
    needs: "own",
    async run(t, { library, on, open, ids }) {
      const sent = [];
      const own = (id, last) =>
        library.own(on(), async (tx) => {
          await library.open(tx, id, 0);
          await nested(() => open(id + 10));
          afterCommit(() => sent.push(id));
          return last();
        });
      const outcomes = await required(() => Promise.allSettled([own(1, () => "done"), own(2, fail), own(3, Number)]));
      t.deepEqual(
        outcomes.map(({ value, reason }) => value ?? reason.message),
        ["done", "failed", 0],
      );
      await failureOf(() => required(() => own(4, Number).then(fail)));
      t.deepEqual(
        [await ids(), sent.sort()],
        [
          [1, 3, 11, 13],
          [1, 3],
        ],
      );
    },
  },

  "a transaction on the library's handle is a savepoint too": {
    needs: "nests",
    async run(t, { library, on, ids }) {
      const inner = (tx, id, last) =>
        library.own(tx, async (handle) => {
          await library.open(handle, id, 0);
          afterCommit(id === 1 ? t.fail : t.pass);
          await last();
        });
      await required(() => library.own(on(), (tx) => Promise.allSettled([inner(tx, 1, fail), inner(tx, 2, Number)])));
      t.deepEqual(await ids(), [2]);
    },
  },

  "a transaction that the application ends itself is a savepoint": {
    only: "useDatabase",
    needs: "manual",
    async run(t, { library, ids }) {
      const manual = async (id, end) => {
        const transaction = await library.manual();
        await library.open(transaction.on, id, 0);
        await transaction[end]();
      };
      await required(() => manual(1, "rollback").then(() => manual(2, "commit")));
      await failureOf(() => required(() => manual(3, "commit").then(fail)));
      t.deepEqual(await ids(), [2]);
    },
  },

  "SQL cannot commit half of it": {
    async run(t, { open, rows, ids }) {
      for (const sql of ["commit", "/* done */ COMMIT AND CHAIN", "select ';'; commit"]) {
        const error = await failureOf(() =>
          required(() =>
            open(1)
              .then(() => rows(sql))
              .then(fail),
          ),
        );
        t.regex((error.cause ?? error).message, /cannot run inside a transaction|^failed$/);
      }
      t.deepEqual(await ids(), []);
    },
  },

  "a left join with no match gives null": {
    needs: "withNext",
    async run(t, { library, on, open }) {
      await open(1);
      t.deepEqual(await required(() => library.withNext(on())), [{ accounts: { id: 1, balance: 0 }, next: null }]);
    },
  },

  "withTransaction rolls a test back, and releaseDatabase spares a transaction in progress": {
    only: "useDatabase",
    async run(t, { library, open, ids }) {
      t.is(useDatabase(library.db), library.db);
      t.deepEqual(await withTransaction(() => required(() => open(1)).then(ids), { rollback: true }), [1]);
      await failureOf(() => withTransaction(() => (releaseDatabase(library.db), open(2).then(fail))));
      await t.throwsAsync(required(t.fail), { message: /needs an adapter or a database/ });
      t.deepEqual(await ids(), []);
    },
  },
};

export const ON_POSTGRES = {
  "fails after an SQL error that was caught": {
    async run(t, { open, valueOf, ids }) {
      const broken = () => valueOf("1 / 0").catch(Boolean);
      await failureOf(() =>
        required(() =>
          open(1)
            .then(broken)
            .then(() => afterCommit(t.fail)),
        ),
      );
      await required(() => failureOf(() => nested(() => open(2).then(broken))).then(() => open(3)));
      t.deepEqual(await ids(), [3]);
    },
  },

  "sets each isolation level": {
    async run(t, { valueOf }) {
      const level = () => valueOf("current_setting('transaction_isolation')");
      const levels = [];
      for (const call of [Work.readUncommitted, Work.repeatableRead, serializable, Work.readCommitted, required]) {
        levels.push(await call(level));
      }
      t.deepEqual(levels, ["read uncommitted", "repeatable read", "serializable", "read committed", "read committed"]);
    },
  },

  "a commit that the server refuses is retried": {
    async run(t, { rows, valueOf }) {
      await rows("drop table if exists tickets");
      await rows("create table tickets (id int unique deferrable initially deferred)");
      let runs = 0;
      await retried(() => required(() => rows(`insert into tickets values (1), (${++runs})`)));
      t.deepEqual([runs, await valueOf("select count(*) from tickets")], [2, "2"]);
    },
  },
};

export const ON_ONE_CONNECTION = {
  "refuses requiresNew in a transaction, where it would wait for ever": {
    async run(t) {
      await t.throwsAsync(
        required(() => anew(t.fail)),
        { code: "ILLEGAL_TRANSACTION_STATE", message: /only connection/ },
      );
    },
  },

  "a statement outside the transaction fails if that waits for it, and else waits its turn": {
    only: "useDatabase",
    async run(t, { open, ids }) {
      const messageOf = async (work) => {
        const error = await failureOf(() => required(work));
        return (error.cause ?? error).message;
      };
      t.regex(await messageOf(() => notSupported(() => open(1))), /only connection/);
      t.regex(await messageOf(() => outsideTransaction(() => open(2))), /waited 300 ms.*Work\.required holds one/);
      let later;
      await failureOf(() => required(() => ((later = outsideTransaction(() => open(3))), fail())));
      await later;
      t.deepEqual(await ids(), [3]);
    },
  },
};

/** `count` transfers at once, some of which fail, leave work over or are retried. */
export const transfers = (count) => ({
  [`keeps the sum through ${count} concurrent transfers`]: {
    async run(t, { open, add, valueOf, balances }) {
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
      const noteSum = async () => sums.push(await valueOf("select sum(balance) from accounts"));
      const outcomes = await Promise.allSettled(
        Array.from({ length: count }, (_, number) => transfer(number).finally(noteSum)),
      );
      t.is(outcomes.filter(({ status }) => status === "rejected").length, Math.ceil(count / 7));
      t.deepEqual(sums, new Array(count).fill("10000"));
      t.deepEqual(await balances(), expected);
    },
  },
});
