import v8 from "node:v8";
import { fileURLToPath } from "node:url";

const SHORT_PROCESS = fileURLToPath(new URL("test/support/short-process.cjs", import.meta.url));

// A compiler makes many objects that soon die. The workers are threads of this process, and get its flags.
const YOUNG_HEAP = "--max-semi-space-size=64";
v8.setFlagsFromString(YOUNG_HEAP);

export default {
  files: ["test/**/*.test.mjs", "!test/{real,hosts,databases}/**"],
  timeout: "5m",
  require: [SHORT_PROCESS],
  environmentVariables: { NODE_OPTIONS: `${YOUNG_HEAP} --require ${JSON.stringify(SHORT_PROCESS)}` },
};
