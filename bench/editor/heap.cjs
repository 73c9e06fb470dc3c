// Loaded into each thread of the server. On SIGUSR2, each appends the bytes that a full collection leaves to a file.
const fs = require("node:fs");
const { BroadcastChannel, isMainThread } = require("node:worker_threads");

const channel = new BroadcastChannel("heap");

function report() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  fs.appendFileSync(process.env.HEAP_LOG, `${heapUsed + external}\n`);
}

if (isMainThread) {
  process.on("SIGUSR2", () => {
    channel.postMessage("report");
    report();
  });
} else channel.onmessage = report;
channel.unref();
