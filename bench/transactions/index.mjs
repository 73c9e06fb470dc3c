// What `useDatabase` adds to each library, on real servers. The libraries and servers are those of test/databases.
import { fork } from "node:child_process";
import { once } from "node:events";
import { install } from "../../test/databases/install.mjs";
import { LIBRARIES } from "../../test/databases/libraries.mjs";
import { startMysql, startPostgres } from "../../test/databases/servers.mjs";
import { BenchError } from "../project.mjs";
import { atMost, figure, paragraphs, progress, table } from "../report.mjs";

const WORKLOADS = [
  { name: "transaction", title: "Five statements", batch: 4, bound: 1.1 },
  { name: "statement", title: "One outside", batch: 25, bound: 1.02 },
];

/** The newest version of each. */
const MEASURED = ["pg", "mysql2", "drizzle", "kysely 0.29", "knex", "typeorm 1", "prisma"];

export async function measure(_workspace, { quick, repeats = 3 }) {
  install();
  const servers = { postgres: await startPostgres(), mysql: await startMysql() };
  const rows = [];
  try {
    for (const { name, dialects } of LIBRARIES.filter((library) => MEASURED.includes(library.name))) {
      progress(`transactions, ${name}`);
      const runs = [];
      for (let repeat = 0; repeat < repeats; repeat++)
        runs.push(await compare(name, servers[dialects[0]], quick ? 60 : 200));
      const cells = WORKLOADS.flatMap(({ bound }, index) => {
        const of = (key) => median(runs.map((run) => run[index][key]));
        return [`${figure(of("microseconds"))} µs`, atMost(of("ratio"), bound)];
      });
      rows.push([name, ...cells]);
    }
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()));
  }
  return paragraphs(
    "## Transactions",
    "The time that the library takes by itself, and the ratio with `useDatabase`: for a transaction of five updates, " +
      "and for a query outside one. The servers are on loopback and do not wait for the disk. mysql2 is on MariaDB, " +
      "and the others on PostgreSQL.",
    table(["Library", ...WORKLOADS.flatMap(({ title }) => [title, "Ratio"])], rows),
  );
}

/**
 * Each side has a process of its own, since an `AsyncLocalStorage` slows every promise of its process. They take turns
 * with short batches, so that both meet the same load.
 */
async function compare(name, { dialect, address }, rounds) {
  const sides = [];
  try {
    for (const isJoined of [false, true]) {
      const side = fork(new URL("side.mjs", import.meta.url), [JSON.stringify({ name, dialect, address, isJoined })]);
      sides.push(side);
      await answerOf(side);
    }
    const results = [];
    for (const { name: workload, batch } of WORKLOADS) {
      const time = (side, count) => (side.send({ workload, count }), answerOf(side));
      for (const side of sides) await time(side, batch * rounds);
      const pairs = [];
      for (let round = 0; round < rounds; round++) {
        const pair = [];
        for (const index of round % 2 ? [0, 1] : [1, 0]) pair[index] = await time(sides[index], batch);
        pairs.push(pair);
      }
      results.push({
        microseconds: median(pairs.map(([own]) => own)),
        ratio: median(pairs.map(([own, joined]) => joined / own)),
      });
    }
    return results;
  } finally {
    await Promise.all(sides.map((side) => side.kill() && once(side, "exit")));
  }
}

function answerOf(side) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new BenchError("A process of the benchmark of transactions has failed."));
    side.once("exit", fail).once("message", (answer) => (side.off("exit", fail), resolve(answer)));
  });
}

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];
