// The benchmark. Tables go to standard output as Markdown, progress to standard error.
import { installPeers } from "./install.mjs";
import { readOptions, USAGE } from "./options.mjs";
import { BenchError, openWorkspace } from "./project.mjs";
import { describeMachine } from "./report.mjs";

const PARTS = {
  calls: "./calls/index.mjs",
  aspects: "./ready-made/index.mjs",
  load: "./ready-made/load.mjs",
  transactions: "./transactions/index.mjs",
  flows: "./flows.mjs",
  fields: "./fields.mjs",
  build: "./builds/index.mjs",
  native: "./native/index.mjs",
  starts: "./starts/index.mjs",
  size: "./size.mjs",
  memory: "./memory.mjs",
  editor: "./editor/index.mjs",
};

const WITHOUT_PEERS = ["aspects", "load", "transactions", "memory"];

async function main() {
  const options = readOptions(process.argv.slice(2), Object.keys(PARTS));
  if (options.help) return console.log(USAGE);
  if (options.parts.some((name) => !WITHOUT_PEERS.includes(name))) installPeers();
  const workspace = openWorkspace(options.keep);
  console.log(describeMachine(options));
  for (const name of options.parts) {
    const { measure } = await import(PARTS[name]);
    console.log(`\n${await measure(workspace, options)}`);
  }
}

try {
  await main();
} catch (error) {
  if (!(error instanceof BenchError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
