// Times one program of programs.mjs in this process: node time-concern.mjs <main.js>
import { pathToFileURL } from "node:url";

/** A round is long enough to hold its share of garbage collection. */
const ROUND_MS = 40;
const ROUNDS = 14;
const BATCH = 256;

const { orders, orderOf, seen } = await import(pathToFileURL(process.argv[2]).href);
const batch = Array.from({ length: BATCH }, (_, id) => orderOf(id));

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function placeBatch() {
  for (const order of batch) {
    const receipt = await orders.place(order, "leave it at the door");
    if (receipt.id !== order.id) throw new Error(`Order ${order.id} got the receipt of ${receipt.id}.`);
  }
}

let [best, calls] = [Infinity, 0];
for (let round = 0; round < ROUNDS; round++) {
  const [start, callsBefore] = [cpuMs(), calls];
  for (; cpuMs() - start < ROUND_MS; calls += BATCH) await placeBatch();
  best = Math.min(best, (cpuMs() - start) / (calls - callsBefore));
  await new Promise(setImmediate);
}
console.log(JSON.stringify({ nanoseconds: best * 1e6, isDone: seen(calls) }));
