// The annotations and the Nest module, from the packed package, under each tool that a Nest application meets.
import test from "ava";
import { filesUnder } from "../support/project.mjs";
import { Installation, linesOf } from "./installed.mjs";

const TRACE = [
  ...["logged Orders.find", "1", "logged Orders.find", "1"],
  ...["begin", "ledger place", "begin", "ledger place", "3", "logged Orders.find", "2"],
  ...["ValidationError: Invalid arguments", "StockError: no supplier", "CircuitOpenError"],
  ...["3", "begin", "mock place", "StockError: out of stock"],
  ...["4", "refused"],
];

const CONFIG = { "aspects.config.json": { extends: "aspect-weaver/presets/annotations" } };
const WEAVER = "node_modules/aspect-weaver/dist/cli/index.js";
const VITE = "node_modules/vite/bin/vite.js";

const VITE_CONFIG = {
  "vite.config.mjs": `import aspectWeaver from "aspect-weaver/vite";
    export default { plugins: [aspectWeaver()], logLevel: "error", build: { ssr: "src/main.ts", rolldownOptions: { output: { entryFileNames: "main.mjs" } } } };`,
};

const tsconfig = (options) => ({
  "tsconfig.json": {
    compilerOptions: {
      module: "nodenext",
      target: "es2023",
      rootDir: "src",
      outDir: "dist",
      types: ["node"],
      strict: true,
      skipLibCheck: true,
      ...options,
    },
    include: ["src"],
  },
});

const filesFor = (isEsm) => ({
  ...filesUnder("test/hosts/nest-shop", "src/"),
  ...CONFIG,
  ...VITE_CONFIG,
  ...tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true, isolatedModules: true }),
  "nest-cli.json": { sourceRoot: "src", compilerOptions: { deleteOutDir: true, plugins: ["aspect-weaver/nest"] } },
  ".swcrc": { module: { type: isEsm ? "es6" : "commonjs" } },
  "jest.config.cjs": `module.exports = ${JSON.stringify({
    transform: { "\\.ts$": ["aspect-weaver/ts-jest", { useESM: isEsm }] },
    testRegex: "src/shop\\.spec\\.ts$",
    moduleNameMapper: { "^\\./shop\\.js$": "./shop" },
    extensionsToTreatAsEsm: isEsm ? [".ts"] : [],
  })};`,
  "src/main.ts": `import { tour } from "./shop.js";\nvoid tour().then((trace) => console.log(trace.join("\\n")));`,
  "src/shop.spec.ts": `import { tour } from "./shop.js";
    declare const test: (name: string, run: () => Promise<unknown>) => void;
    test("tour", async () => void process.stdout.write((await tour()).join("\\n")));`,
});

/** The commands of each, the last of which prints the trace. */
const HOSTS = {
  tsc: [["node_modules/@nestjs/cli/bin/nest.js", "build"], ["dist/main.js"]],
  SWC: [[WEAVER, "nest", "start", "-b", "swc"]],
  Jest: [["--experimental-vm-modules", "node_modules/jest/bin/jest.js", "--no-cache"]],
  tsx: [["--import", "aspect-weaver/register", "--import", "tsx", "src/main.ts"]],
  "Vite 8": [[VITE, "build"], ["dist/main.mjs"]],
};

function prints(t, project, commands, trace) {
  const results = commands.map((command) => project.node(...command));
  for (const { status, stdout, stderr } of results) t.is(status, 0, stdout + stderr);
  t.deepEqual(linesOf(results.at(-1).stdout).slice(-trace.length), trace);
}

const TOOLS = "@swc/cli @swc/core chokidar jest@30 ts-jest@29 tsx vite@8 @types/node@20 @opentelemetry/api@1";
const installations = new Map();

function installation(major) {
  const nest = ["cli", "common", "core", "testing"].map((name) => `@nestjs/${name}@${major}`);
  if (!installations.has(major)) installations.set(major, new Installation(...nest, TOOLS, "typescript@5.9"));
  return installations.get(major);
}

for (const major of [11, 12]) {
  for (const [host, commands] of Object.entries(HOSTS)) {
    test.serial(`Nest ${major} under ${host}: annotations advise, and each application has its own aspects`, (t) => {
      const esm = major === 12;
      prints(t, installation(major).project(filesFor(esm), { esm }), commands, TRACE);
    });
  }
}

test.serial("Nest 12 from CommonJS", (t) => {
  prints(t, installation(12).project(filesFor(false)), HOSTS.tsc, TRACE);
});

for (const host of ["tsx", "Vite 8"]) {
  test.serial(`standard decorators run under ${host}, those of an aspect too`, (t) => {
    const main = `
      import { Aspect, Before } from "aspect-weaver";
      import { Retryable } from "aspect-weaver/annotations";
      @Aspect() export class Note { @Before("execution(* Orders.*(..))") note() { console.log("before"); } }
      let calls = 0;
      class Orders { @Retryable({ on: [Error], delayMs: 0 }) async find() { if (++calls < 3) throw new Error(); return calls; } }
      console.log(await new Orders().find());`;
    const files = { ...CONFIG, ...VITE_CONFIG, ...tsconfig({}), "src/main.ts": main };
    prints(t, installation(12).project(files, { esm: true }), HOSTS[host], ["before", "3"]);
  });
}
