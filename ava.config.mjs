import { fileURLToPath } from "node:url";

const SHORT_PROCESS = fileURLToPath(new URL("test/support/short-process.cjs", import.meta.url));

export default {
  files: ["test/**/*.test.mjs", "!test/{real,hosts,databases}/**"],
  timeout: "5m",
  // Tests start many processes, and a fork costs less from a small one.
  workerThreads: false,
  // A compiler makes many objects that soon die, so it needs a large young heap.
  environmentVariables: { NODE_OPTIONS: `--max-semi-space-size=64 --require ${JSON.stringify(SHORT_PROCESS)}` },
};
