// Times one program in this process: node time-calls.mjs <main.js> [milliseconds of timing]
import { pathToFileURL } from "node:url";
import { median } from "../repeat.mjs";

/** Short, so that most slices pass without the process being put aside. Long enough to hold garbage collections. */
const SLICE_MS = 5;
const FEWEST_SLICES = 3;

/** Enough for V8 to have optimised every method. The slowest contenders stop at the limit of CPU time. */
const WARM_UP_CALLS = 2_000_000;
const WARM_UP_LIMIT_MS = 600;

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

/** It goes by CPU time, so that a busy machine cuts no warm-up short. */
async function warmUp() {
  const batches = 4;
  const start = process.cpuUsage();
  for (let calls = 0; calls < WARM_UP_CALLS; calls += batches * callsPerBatch) {
    await run(batches);
    if (process.cpuUsage(start).user > WARM_UP_LIMIT_MS * 1000) return;
  }
}

/** The milliseconds per batch of each slice. */
async function timeSlices() {
  const end = performance.now() + Number(timingMs);
  const slices = [];
  let batches = 1;
  while (slices.length < FEWEST_SLICES || performance.now() < end) {
    const start = performance.now();
    await run(batches);
    slices.push((performance.now() - start) / batches);
    batches = Math.ceil(SLICE_MS / slices.at(-1));
  }
  return slices;
}

await warmUp();
const nanoseconds = (median(await timeSlices()) * 1e6) / callsPerBatch;

// Failures come last: they would throw the optimised code away.
console.log(JSON.stringify({ nanoseconds, checksum: `${checksum}/${await failingBatch()}` }));
