import { PGlite } from "@electric-sql/pglite";
import test from "ava";
import { provideAspect } from "aspect-weaver";
import { afterCommit, currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
import { captureConsole, failureOf, weave } from "./woven.mjs";

const { Work } = weave(
  [
    { use: "transactional", pointcut: "execution(* Work.required(..))", options: { noRollbackFor: ["RangeError"] } },
    { use: "transactional", pointcut: "execution(* Work.anew(..))", options: { propagation: "requiresNew" } },
    { use: "transactional", pointcut: "execution(* Work.audit(..))", options: { database: "audit" } },
  ],
  `export class Work {
    static async required(work: () => unknown) { return work(); }
    static async anew(work: () => unknown) { return work(); }
    static audit(work: () => Promise<unknown>): Promise<unknown> { return work(); }
  }`,
);
const { required, anew, audit } = Work;
const useAdapter = (transaction) =>
  provideAspect(Transactional, (options) => new Transactional({ ...options, transaction }));
const fail = () => Promise.reject(new Error("failed"));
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
  await t.throwsAsync(required(Number), { message: /needs an adapter.*provideAspect\(Transactional/ });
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
