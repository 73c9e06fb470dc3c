// Times one program in this process: node time-calls.mjs <main.js> [milliseconds of timing]
import { pathToFileURL } from "node:url";
import { median } from "../repeat.mjs";

/** Long enough to hold its share of garbage collection. */
const SLICE_MS = 5;
const FEWEST_SLICES = 3;

/** Enough for V8 to have optimised every method. The slowest contenders stop at the limit of CPU time. */
const WARM_UP_CALLS = 2_000_000;
const WARM_UP_LIMIT_MS = 400;

const [file, timingMs = 50] = process.argv.slice(2);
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

/** The time on the clock, or the CPU time if the process was put aside meanwhile. A coarse CPU clock may read zero. */
async function timeBatches(batches) {
  const [cpuStart, start] = [cpuMs(), performance.now()];
  await run(batches);
  return Math.min(performance.now() - start, cpuMs() - cpuStart || Infinity);
}

async function warmUp() {
  const batches = 4;
  let spentMs = 0;
  for (let calls = 0; calls < WARM_UP_CALLS && spentMs < WARM_UP_LIMIT_MS; calls += batches * callsPerBatch) {
    spentMs += await timeBatches(batches);
  }
}

/** The milliseconds per batch of each slice. */
async function timeSlices() {
  const slices = [];
  let [batches, spentMs] = [1, 0];
  while (slices.length < FEWEST_SLICES || spentMs < Number(timingMs)) {
    const ms = await timeBatches(batches);
    spentMs += ms;
    slices.push(ms / batches);
    batches = Math.ceil(SLICE_MS / slices.at(-1));
  }
  return slices;
}

await warmUp();
const nanoseconds = (median(await timeSlices()) * 1e6) / callsPerBatch;

// Failures come last: they would throw the optimised code away.
console.log(JSON.stringify({ nanoseconds, checksum: `${checksum}/${await failingBatch()}` }));
