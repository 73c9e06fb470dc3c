// Times one program in this process: node time-calls.mjs <main.js> <milliseconds of warm-up> <milliseconds of timing>
import { pathToFileURL } from "node:url";
import { median } from "../repeat.mjs";

/** Short, so that most slices pass without the process being put aside. Long enough to hold garbage collections. */
const SLICE_MS = 5;
const FEWEST_SLICES = 3;

const [file, warmUpMs, timingMs] = process.argv.slice(2);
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

/** The milliseconds per batch of each slice. It goes by CPU time, so that a busy machine cuts no warm-up short. */
async function timeSlices(cpuMs) {
  const run = first instanceof Promise ? runAsync : runSync;
  const startUsage = process.cpuUsage();
  const slices = [];
  let batches = 1;
  while (slices.length < FEWEST_SLICES || process.cpuUsage(startUsage).user < cpuMs * 1000) {
    const start = performance.now();
    await run(batches);
    slices.push((performance.now() - start) / batches);
    batches = Math.ceil(SLICE_MS / slices.at(-1));
  }
  return slices;
}

await timeSlices(Number(warmUpMs));
const nanoseconds = (median(await timeSlices(Number(timingMs))) * 1e6) / callsPerBatch;

// Failures come last: they would throw the optimised code away.
console.log(JSON.stringify({ nanoseconds, checksum: `${checksum}/${await failingBatch()}` }));
