// Preloaded into the compiler: prints what the process used, as its last line.
const { writeSync } = require("node:fs");

/** The timed plugin adds to these. */
const weaverMs = { load: 0, plan: 0, weave: 0 };

process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const usage = { wallMs: performance.now(), cpuMs: (userCPUTime + systemCPUTime) / 1000, peakKiB: maxRSS };
  writeSync(1, `\n${JSON.stringify({ ...usage, ...weaverMs })}\n`);
});

module.exports = { weaverMs };
