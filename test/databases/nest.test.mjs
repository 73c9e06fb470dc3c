// A Nest application on PostgreSQL whose services know nothing of transactions, built from the packed package.
import test from "ava";
import { filesUnder } from "../support/project.mjs";
import { install } from "./install.mjs";
import { installedProject } from "./project.mjs";
import { startPostgres } from "./servers.mjs";

test("nest: a service with an injected repository commits an order, or none of it", async (t) => {
  install();
  const project = installedProject(filesUnder("test/databases/shop"));
  t.like(project.tspc(), { status: 0, stdout: "", stderr: "" });

  const { address, stop } = await startPostgres();
  t.teardown(stop);
  const records = [];
  const logger = Object.fromEntries(
    ["log", "warn", "error"].map((level) => [level, (text) => records.push(`${level}: ${text}`)]),
  );
  const url = `postgres://${address.user}@${address.host}:${address.port}/${address.database}`;
  const { app, source } = await project.require("dist/main.js").start(url, logger);
  t.teardown(() => app.close());
  const orders = `${await app.getUrl()}/orders`;
  const place = () =>
    fetch(orders, { method: "POST", headers: { "content-type": "application/json" }, body: '{ "item": "tea" }' });
  const find = async (id) => (await (await fetch(`${orders}/${id}`)).json()).order;

  await source.query("insert into shelves values ('tea', 3)");
  t.is(await find(1), null);
  t.deepEqual(await (await place()).json(), { id: 1, item: "tea" });

  const answers = await Promise.all(Array.from({ length: 10 }, place));
  t.deepEqual(answers.map(({ status }) => status).sort(), [201, 201, ...new Array(8).fill(409)]);
  const refusal = answers.find(({ status }) => status === 409);
  t.regex(refusal.headers.get("content-type"), /^application\/problem\+json/);
  t.like(await refusal.json(), { detail: "No tea is left" });
  t.deepEqual(await source.query("select count, (select count(*)::int from orders) as orders from shelves"), [
    { count: 0, orders: 3 },
  ]);

  t.deepEqual(await find(1), { id: 1, item: "tea" }, "null is not cached");
  await source.query("delete from orders");
  t.deepEqual(await find(1), { id: 1, item: "tea" }, "an order is");

  t.is(records.filter((record) => /^log: \S*OrderService\.place /.test(record)).length, 11);
  t.deepEqual(
    records.filter((record) => !record.startsWith("log: ")),
    [],
  );
});
