// Times one program in this process: node time-calls.mjs <main.js>
import { pathToFileURL } from "node:url";

/** Long enough to hold its share of garbage collection. */
const SLICE_MS = 3;
/** V8 optimises on other threads, at no fixed time. So timing goes on until this many slices have brought no gain. */
const STEADY_SLICES = 30;
const GAIN = 0.97;
/** CPU time of the process, which counts those threads too. */
const [LEAST_MS, MOST_MS] = [350, 1000];

const [file] = process.argv.slice(2);
const { batch, failingBatch, callsPerBatch } = await import(pathToFileURL(file).href);
const first = batch();
const checksum = await first;

function check(sum) {
  if (sum !== checksum) throw new Error(`The checksum went from ${checksum} to ${sum}.`);
}

function runSync(batches) {
  for (let done = 0; done < batches; done++) check(batch());
}

async function runAsync(batches) {
  for (let done = 0; done < batches; done++) check(await batch());
}

const run = first instanceof Promise ? runAsync : runSync;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The milliseconds that a batch takes in the best slice: one that ran optimised code, and was not put aside. */
async function bestSlice() {
  const start = cpuMs();
  let [best, steady] = [Infinity, 0];
  while (cpuMs() - start < (steady < STEADY_SLICES ? MOST_MS : LEAST_MS)) {
    const batches = Math.ceil(SLICE_MS / best) || 1;
    const began = performance.now();
    await run(batches);
    const ms = (performance.now() - began) / batches;
    steady = ms < best * GAIN ? 0 : steady + 1;
    best = Math.min(best, ms);
  }
  return best;
}

const nanoseconds = ((await bestSlice()) * 1e6) / callsPerBatch;

// Failures come last: they would throw the optimised code away.
console.log(JSON.stringify({ nanoseconds, checksum: `${checksum}/${await failingBatch()}` }));
