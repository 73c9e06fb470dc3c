// What `useDatabase` adds to each library, on real servers. The libraries and servers are those of test/databases.
import { fork } from "node:child_process";
import { once } from "node:events";
import { install } from "../../test/databases/install.mjs";
import { LIBRARIES } from "../../test/databases/libraries.mjs";
import { startMysql, startPostgres } from "../../test/databases/servers.mjs";
import { BenchError } from "../project.mjs";
import { atMost, figure, paragraphs, progress, table, times } from "../report.mjs";

const WORKLOADS = [
  { name: "transaction", title: "Five statements", batch: 8, bound: 1.1 },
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
        runs.push(await compare(name, servers[dialects[0]], quick ? 30 : 120));
      const cells = WORKLOADS.flatMap(({ bound }, index) => {
        const of = (key) => median(runs.map((run) => run[index][key]));
        return [`${figure(of("microseconds"))} µs`, times(of("storage")), atMost(of("useDatabase"), bound)];
      });
      rows.push([name, ...cells]);
    }
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()));
  }
  return paragraphs(
    "## Transactions",
    "The time that the library takes by itself, for a transaction of five updates and for a query outside one. Then the " +
      "ratio in a process that only has an `AsyncLocalStorage` in use, which `useDatabase` cannot go below, and the ratio " +
      "with `useDatabase`. The servers are on loopback, and do not wait for the disk. mysql2 is on MariaDB, and the " +
      "others on PostgreSQL.",
    table(["Library", ...WORKLOADS.flatMap(({ title }) => [title, "A storage", "`useDatabase`"])], rows),
  );
}

const SIDES = ["plain", "storage", "useDatabase"];

/**
 * Each side has a process of its own, since an `AsyncLocalStorage` slows every promise of its process. They take turns
 * with short batches, so that all meet the same load.
 */
async function compare(name, { dialect, address }, rounds) {
  const processes = [];
  const time = (side, workload, count) => (side.send({ workload, count }), answerOf(side));
  try {
    for (const side of SIDES) {
      processes.push(fork(new URL("side.mjs", import.meta.url), [JSON.stringify({ name, dialect, address, side })]));
      await answerOf(processes.at(-1));
    }
    const results = [];
    for (const { name: workload, batch } of WORKLOADS) {
      for (const side of processes) await time(side, workload, 2 * batch * rounds);
      const samples = [];
      for (let round = 0; round < rounds; round++) {
        const sample = [];
        for (const turn of SIDES.keys()) {
          const index = (round + turn) % SIDES.length;
          sample[index] = await time(processes[index], workload, batch);
        }
        samples.push(sample);
      }
      const ratioOf = (index) => median(samples.map((sample) => sample[index] / sample[0]));
      results.push({
        microseconds: median(samples.map(([plain]) => plain)),
        storage: ratioOf(1),
        useDatabase: ratioOf(2),
      });
    }
    return results;
  } finally {
    await Promise.all(processes.map((side) => side.kill() && once(side, "exit")));
  }
}

function answerOf(side) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new BenchError("A process of the benchmark of transactions has failed."));
    side.once("exit", fail).once("message", (answer) => (side.off("exit", fail), resolve(answer)));
  });
}

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];
