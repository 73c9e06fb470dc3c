// One library, as one side of the comparison. It answers each message with the microseconds that one run took.
import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { transactional } from "../../test/aspects/database-libraries.mjs";
import { LIBRARIES } from "../../test/databases/libraries.mjs";

const { Transactional, useDatabase } = transactional;
const { name, side, ...server } = JSON.parse(process.argv[2]);
const library = await LIBRARIES.find((known) => known.name === name).connect(server);
const { db, outside } = library;

async function five(on) {
  for (let count = 0; count < 5; count++) await library.add(on, 1, 1);
}

async function byHand() {
  const { on, commit } = await library.manual();
  await five(on);
  await commit();
}

const aspect = new Transactional();
const joinPoint = { signature: { declaringType: "Bank", name: "five" }, args: [], proceed: () => five(outside) };
const own = library.own ? () => library.own(outside, five) : byHand;
const WORKLOADS = {
  transaction: side === "useDatabase" ? () => aspect.transact(joinPoint) : own,
  statement: () => library.accounts(outside),
};

await library.rows(outside, "drop table if exists accounts");
await library.rows(outside, "create table accounts (id int primary key, balance int not null)");
await library.open(outside, 1, 0);
if (side === "useDatabase") useDatabase(db);
if (side === "storage") new AsyncLocalStorage().run({}, () => {});
await WORKLOADS.transaction();
assert.equal((await library.accounts(outside))[0].balance, 5);

process.on("message", async ({ workload, count }) => {
  const start = performance.now();
  for (let run = 0; run < count; run++) await WORKLOADS[workload]();
  process.send(((performance.now() - start) * 1000) / count);
});
process.send("ready");
