// Builds the TypeScript sources that zod ships, and runs its own tests on the output.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build, tsc } from "../native/project.mjs";
import { CHECKOUT, filesUnder, Project } from "../support/project.mjs";

const ZOD = filesUnder("node_modules/zod/src");
const MANIFEST = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "node_modules/zod/package.json"), "utf8"));

export const KINDS = ["before", "after", "afterReturning", "afterThrowing", "around"];

/** Counts each advice by its kind and that of its join point, and does nothing else. */
const ASPECT = `
  import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";

  const counts: Record<string, Record<string, number>> = (globalThis as any)[Symbol.for("advice counts")];

  export class Counter {
    before(jp: JoinPoint) { counts[jp.kind].before++; }
    after(jp: JoinPoint) { counts[jp.kind].after++; }
    afterReturning(jp: JoinPoint) { counts[jp.kind].afterReturning++; }
    afterThrowing(jp: JoinPoint) { counts[jp.kind].afterThrowing++; }
    around(jp: ProceedingJoinPoint) { counts[jp.kind].around++; return jp.proceed(); }
  }`;

/** Runs before each test file, and leaves a line with its counts. */
const SETUP = `
  import fs from "node:fs";
  import { afterAll } from "vitest";

  const zeros = () => Object.fromEntries(${JSON.stringify(KINDS)}.map((kind) => [kind, 0]));
  const counts = (globalThis[Symbol.for("advice counts")] = {});
  for (const joinPoint of ["execution", "call", "handler", "get", "set"]) counts[joinPoint] = zeros();
  afterAll(() => fs.appendFileSync("counts.jsonl", JSON.stringify(counts) + "\\n"));
  // Around advice adds frames, and one test looks for its own in a stack.
  Error.stackTraceLimit = 200;`;

/** Stand-ins for two packages that zod's tests import in passing, and that it does not ship. */
const STAND_INS = {
  "node_modules/@web-std/file/index.js": `exports.File = require("node:buffer").File;`,
  "node_modules/@seriousme/openapi-schema-validator/index.js": `exports.Validator = class { validate() { return { valid: true }; } };`,
};

const VITEST = {
  test: {
    include: ["dist/**/*.test.ts"],
    // These run other tools over zod: esbuild, to weigh bundles, and recheck, to analyse regular expressions.
    exclude: ["**/{treeshake,polyfill-collision,redos}.test.ts"],
    pool: "threads",
    maxWorkers: "100%",
    setupFiles: ["setup.mjs"],
    testTimeout: 300_000,
  },
};

/** The package's entries lead to the output, so that the tests find it when they import "zod". */
function manifest() {
  const entries = Object.entries(MANIFEST.zshy.exports).map(([entry, source]) => [
    entry,
    source.replace("./src/", "./dist/").replace(/\.ts$/, ".js"),
  ]);
  return { name: "zod", version: MANIFEST.version, type: "module", exports: Object.fromEntries(entries) };
}

const under = (folder, files) => Object.fromEntries(files.map(([name, text]) => [`${folder}/${name}`, text]));

/** Gives the project and what the compiler wrote. Without `advice`, the weaver takes no part. */
export function buildZod(advice, { native = false } = {}) {
  const library = Object.entries(ZOD).filter(([name]) => !/\b(?:tests|benchmarks)\//.test(name));
  const project = new Project({
    files: {
      ...under("src", library),
      // The tests stand beside the output as they stood beside the sources, some of which they read.
      ...under("dist", Object.entries(ZOD)),
      ...STAND_INS,
      "src/counter.ts": ASPECT,
      "package.json": manifest(),
      "setup.mjs": SETUP,
      "vitest.config.mjs": `export default ${JSON.stringify(VITEST)};`,
    },
    config: { aspects: [{ module: "./src/counter.ts", class: "Counter", advice }] },
    options: { declaration: true, target: "es2020", lib: ["esnext", "dom"], types: ["node"] },
    packages: ["vitest", "@types/node", "@standard-schema/spec"],
    native,
  });
  return { project, written: native ? buildNatively(project, advice) : project.build({ woven: advice !== undefined }) };
}

/** With `aspect-weaver build`, or else with the native `tsc`. */
function buildNatively(project, advice) {
  const { status, stdout, stderr } = advice ? build(project) : tsc(project);
  if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`);
  const names = fs
    .readdirSync(project.path("dist"), { recursive: true })
    .filter((name) => /\.(?:d\.ts|js)$/.test(name));
  return Object.fromEntries(names.map((name) => [`dist/${name}`, project.read(`dist/${name}`)]));
}

/** Gives the outcome of each test by its name, why those failed that did, and how often each advice ran. */
export function runZodTests(project) {
  const vitest = path.join(CHECKOUT, "node_modules/vitest/vitest.mjs");
  const { stderr } = spawnSync(process.execPath, [vitest, "run", "--reporter=json", "--outputFile=report.json"], {
    cwd: project.folder,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: Infinity,
  });
  if (!fs.existsSync(project.path("report.json"))) throw new Error(`vitest wrote no report:\n${stderr}`);
  const results = JSON.parse(project.read("report.json")).testResults.flatMap((file) => resultsOf(project, file));
  return { results: new Map(results), counts: totalCounts(project) };
}

function resultsOf(project, { name, status, message, assertionResults }) {
  const file = path.relative(project.path("dist"), name);
  if (assertionResults.length === 0) return [[file, { status, reason: message }]];
  const seen = new Map();
  return assertionResults.map((test) => {
    const repeat = seen.get(test.fullName) ?? 0;
    seen.set(test.fullName, repeat + 1);
    const title = `${file}: ${test.fullName}${repeat > 0 ? ` (${repeat + 1})` : ""}`;
    return [title, { status: test.status, reason: test.failureMessages[0] }];
  });
}

function totalCounts(project) {
  const perFile = project
    .read("counts.jsonl")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const total = (joinPoint, kind) => perFile.reduce((sum, counts) => sum + counts[joinPoint][kind], 0);
  const totalsAt = (joinPoint) => Object.fromEntries(KINDS.map((kind) => [kind, total(joinPoint, kind)]));
  return Object.fromEntries(Object.keys(perFile[0]).map((joinPoint) => [joinPoint, totalsAt(joinPoint)]));
}
