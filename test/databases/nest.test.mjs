// A Nest application on PostgreSQL whose services know nothing of transactions, built from the packed package.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { pack, shell } from "../support/package.mjs";
import { CHECKOUT, filesUnder, Project } from "../support/project.mjs";
import { FOLDER, install, prismaClientFolder } from "./install.mjs";
import { startPostgres } from "./servers.mjs";

/** The package is unpacked beside links to its dependencies and to the libraries, which are installed already. */
function installInto(project) {
  const home = project.path("node_modules", "aspect-weaver");
  fs.rmSync(home);
  fs.mkdirSync(home);
  shell(`tar --extract --gzip --strip-components=1 --file "${pack()}"`, home);
  const link = (target, name) => {
    fs.mkdirSync(path.dirname(project.path("node_modules", name)), { recursive: true });
    fs.symlinkSync(target, project.path("node_modules", name), "junction");
  };
  const dependenciesOf = (folder) =>
    Object.keys(JSON.parse(fs.readFileSync(path.join(folder, "package.json"))).dependencies);
  for (const name of [...dependenciesOf(home), "ts-patch"]) link(path.join(CHECKOUT, "node_modules", name), name);
  for (const name of dependenciesOf(FOLDER)) link(path.join(FOLDER, "node_modules", name), name);
  link(prismaClientFolder("postgresql"), "prisma-client");
}

test("nest: a service with an injected repository commits an order, or none of it", async (t) => {
  install();
  const options = { types: ["node"], experimentalDecorators: true, emitDecoratorMetadata: true };
  const project = new Project({ files: filesUnder("test/databases/shop"), options });
  installInto(project);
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
