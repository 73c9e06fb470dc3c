// The examples of the guide that need a database library or Nest, from the text of their pages.
import test from "ava";
import { examplesOf, filesOf } from "../support/markdown.mjs";
import { install, require } from "./install.mjs";
import { installedProject } from "./project.mjs";
import { startMysql, startPostgres } from "./servers.mjs";

const LIBRARIES = ["pg", "mysql2", "typeorm", "drizzle", "kysely", "knex", "prisma"];
const BANKS = filesOf("docs/guide/05-transactions.md");
const NEST_PAGE = "docs/guide/08-nest.md";

let project;
const servers = {};

test.before(async () => {
  install();
  project = installedProject({
    ...Object.fromEntries(LIBRARIES.map((library) => [`src/${library}.ts`, BANKS[`src/${library}.ts`]])),
    ...filesOf(NEST_PAGE),
    "src/generated/prisma/client.ts": 'export { PrismaClient } from "prisma-client";',
    "aspects.config.json": { extends: "aspect-weaver/presets/annotations" },
  });
  const { status, stdout, stderr } = project.tspc();
  if (status !== 0 || stdout + stderr !== "") throw new Error(`The build was not clean:\n${stdout}${stderr}`);
  servers.postgres = await startPostgres();
  servers.mysql = await startMysql();
});
test.after.always(() => Promise.all(Object.values(servers).map(({ stop }) => stop())));

/** Makes the guide's two transfers in a process of its own. `openBank` is an expression for a promise of the bank. */
async function checkTransfers(t, { dialect, address }, openBank) {
  const url = `${dialect}://${address.user}@${address.host}:${address.port}/${address.database}`;
  const pool = dialect === "mysql" ? require("mysql2/promise").createPool(url) : new (require("pg").Pool)(address);
  t.teardown(() => pool.end());
  await pool.query("drop table if exists accounts");
  await pool.query("create table accounts (id integer primary key, balance integer check (balance >= 0))");
  await pool.query("insert into accounts values (1, 100), (2, 0)");

  project.write({
    "transfers.cjs": `
      process.env.DATABASE_URL = ${JSON.stringify(url)};
      (async () => {
        const bank = await ${openBank};
        await bank.transfer(1, 2, 30);
        await bank.transfer(1, 2, 500).catch(() => console.log("refused"));
        process.exit();
      })();`,
  });
  t.deepEqual(project.run("transfers.cjs"), ["refused"]);
  const result = await pool.query("select balance from accounts order by id");
  t.deepEqual(result.rows ?? result[0], [{ balance: 70 }, { balance: 30 }]);
}

for (const library of LIBRARIES) {
  test.serial(`guide: the transfer on ${library} is committed whole, or not at all`, async (t) => {
    const module = `require("./dist/${library}.js")`;
    const ready = library === "typeorm" ? `${module}.db.initialize()` : "Promise.resolve()";
    await checkTransfers(
      t,
      servers[library === "mysql2" ? "mysql" : "postgres"],
      `${ready}.then(() => new (${module}.Bank)())`,
    );
  });
}

test.serial("guide: so is the transfer in Nest, on an injected repository", async (t) => {
  const module = 'require("./dist/bank.module.js")';
  const app = `require("@nestjs/core").NestFactory.createApplicationContext(${module}.BankModule, { logger: false })`;
  await checkTransfers(t, servers.postgres, `${app}.then((app) => app.get(${module}.Bank))`);
});

test.serial("guide: the Nest application prints what its page says", (t) => {
  t.deepEqual(
    examplesOf(NEST_PAGE).map(({ printed }) => printed),
    [`${project.run().join("\n")}\n`],
  );
});
