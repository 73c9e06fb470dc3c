// The plans on disk. Each `WovenFiles` here stands for a new process.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import test from "ava";
import { advising, audit, base, projectOf, SERVICES, singleProject, tsconfig } from "./layouts.mjs";
import { REGISTER } from "./node-app.mjs";

const require = createRequire(import.meta.url);
const { TARGETS } = require("../../dist/project/plans/targets.js");
const { WovenFiles } = require("../../dist/project/plans/woven-files.js");

/** The smallest library that the compiler takes, for speed. */
const TINY = { lib: ["es5"] };
const CACHE = "node_modules/.cache/aspect-weaver";

function start(project, name = "src/orders.ts") {
  const warnings = [];
  const woven = new WovenFiles(project.folder, {}, TARGETS.compiler).load(project.path(name), (one) =>
    warnings.push(one),
  );
  return { advice: woven?.code.match(/(?<=\.)(?:note|other)(?=\()/)?.[0], warnings };
}

test("no change to what a plan was made from leaves it stale", (t) => {
  const project = projectOf(singleProject(TINY));
  const library = (heritage) =>
    `export interface Service { work(): void }\nexport declare class Base ${heritage} { work(): void }`;
  const link = (folder) => {
    fs.rmSync(project.path("node_modules/lib"), { force: true });
    fs.symlinkSync(project.path(folder), project.path("node_modules/lib"), "junction");
  };
  const keepingTimes = (name, text) => {
    const { atime, mtime } = fs.statSync(project.path(name));
    project.write({ [name]: text });
    fs.utimesSync(project.path(name), atime, mtime);
  };
  const merging =
    'import { Service } from "./base";\ndeclare module "./middle" { interface Middle extends Service {} }';
  project.write({ "v1/index.d.ts": library("implements Service"), "v2/index.d.ts": library("") });

  for (const [change, make, advice] of [
    ["nothing", {}, "note"],
    ["an extended config", { "base.json": advising(SERVICES, "other") }, "other"],
    ["a type, with the same size and time", () => keepingTimes("src/base.ts", base(" ".repeat(18))), undefined],
    ["a new file that nothing imports", { "src/deep/merge.ts": merging.replaceAll("./", "../") }, "other"],
    ["the tsconfig", { "tsconfig.json": tsconfig(TINY, { exclude: ["src/deep"] }) }, undefined],
    [
      "an import of a missing package",
      { "src/middle.ts": 'import { Base } from "lib";\nexport class Middle extends Base {}' },
      undefined,
    ],
    ["an install", () => link("v1"), "other"],
    ["a link to another version", () => link("v2"), undefined],
  ]) {
    if (typeof make === "function") make();
    else project.write(make);
    t.is(start(project).advice, advice, change);
  }
});

test("a file is woven anew when only a file that imports it changes", (t) => {
  const routes = (call) => `import { list } from "./controller";\nclass App { get(_: unknown) {} }\n${call}`;
  const project = projectOf({
    ...singleProject(TINY),
    "base.json": advising("passedto(* App.get(..))"),
    "src/controller.ts": "export function list() {}",
  });
  const adviceWith = (call) => start(project.write({ "src/routes.ts": routes(call) }), "src/controller.ts").advice;
  t.deepEqual(["", "new App().get(list);", ""].map(adviceWith), [undefined, "note", undefined]);
});

test("a damaged cache, a lock that was left behind and a folder that cannot be made do no harm", (t) => {
  const project = projectOf(singleProject(TINY));
  start(project);
  const [name] = fs.readdirSync(project.path(CACHE));
  project.write({
    [`${CACHE}/${name}`]: project.read(`${CACHE}/${name}`).slice(0, 99),
    [`${CACHE}/${name}.lock`]: "4194999",
  });
  t.is(start(project).advice, "note");
  t.deepEqual(fs.readdirSync(project.path(CACHE)), [name]);

  const stored = JSON.parse(project.read(`${CACHE}/${name}`));
  for (const content of [undefined, {}, { ...stored.content, projects: [] }])
    t.is(start(project.write({ [`${CACHE}/${name}`]: JSON.stringify({ ...stored, content }) })).advice, "note");

  fs.rmSync(project.path(CACHE), { recursive: true });
  t.is(start(project.write({ [CACHE]: "a file" })).advice, "note");
});

const onLinux = process.platform === "linux" ? test : test.skip;

onLinux("nobody waits for a lock whose process id has gone to another process", (t) => {
  const project = projectOf(singleProject(TINY));
  start(project);
  const [name] = fs.readdirSync(project.path(CACHE));
  project.write({ [`${CACHE}/${name}`]: "", [`${CACHE}/${name}.lock`]: `${process.ppid} 1` });
  const { wait } = Atomics;
  Atomics.wait = () => t.fail("It waits for the lock.");
  try {
    t.is(start(project).advice, "note");
  } finally {
    Atomics.wait = wait;
  }
});

test("of processes that start together one plans, and a warm start loads no compiler but still warns", async (t) => {
  const project = projectOf({
    ...singleProject(TINY),
    "aspects.config.json": { extends: "./base.json", ...advising("execution(* wrok())") },
    "probe.cjs": `require("./src/main.ts");
      console.log(Object.keys(require.cache).some((name) => name.endsWith("typescript.js")) ? "cold" : "warm");`,
  });
  const run = () => promisify(execFile)(process.execPath, [...REGISTER, "probe.cjs"], { cwd: project.folder });
  const runs = await Promise.all([run(), run(), run()]);
  t.deepEqual(
    runs.map(({ stdout }) => stdout).sort(),
    ["cold", "warm", "warm"].map((how) => `note\nbody\n${how}\n`),
  );
  for (const { stderr } of runs) t.is(stderr.match(/warning TS97013/g).length, 1);
});

test("a file that no project has is woven, but not twice, and a package's own config counts", (t) => {
  const service = (from) => `import { Base } from "${from}/base";\nexport class Seed extends Base { work() {} }`;
  const own = Object.entries(singleProject(TINY)).map(([name, text]) => [`packages/lib/${name}`, text]);
  const project = projectOf({
    ...singleProject(TINY),
    ...Object.fromEntries(own),
    "packages/lib/base.json": advising(SERVICES, "other"),
    "scripts/seed.ts": service("../src"),
    "scripts/audit.ts": audit("execution(* Orders.work())"),
    ".woven/seed.ts": service("../src"),
    ".woven/.aspect-weaver.json": { woven: {} },
    "test/orders.test.ts": 'import { Orders } from "../src/orders";\nnew Orders().work();',
  });
  t.deepEqual(start(project, "scripts/seed.ts"), { advice: "note", warnings: [] });
  t.regex(start(project, "scripts/audit.ts").warnings.join(), /TS97040: '.*audit\.ts' gives no advice to .*"include"/);
  t.deepEqual(start(project, ".woven/seed.ts"), { advice: undefined, warnings: [] });
  t.deepEqual(start(project, "test/orders.test.ts").warnings, []);
  t.deepEqual(start(project, "packages/lib/src/orders.ts"), { advice: "other", warnings: [] });

  project.write({ "scripts/audit.ts": audit("execution(") });
  t.regex(start(project, "scripts/seed.ts").warnings.join(), /seed\.ts' gets no advice until[^]*audit\.ts.*TS97010/);
  t.deepEqual(start(project, "test/orders.test.ts").warnings, []);
});

test("a running host sees a file that is saved or made later, and refuses text that is not the file's", (t) => {
  const project = projectOf(singleProject(TINY));
  const files = new WovenFiles(project.folder, {}, TARGETS.compiler);
  const load = (name, text) => files.load(project.path(name), t.fail, text)?.code;
  t.is(load("src/main.ts"), undefined);
  const orders = project.read("src/orders.ts");
  project.write({ "src/main.ts": orders });
  t.regex(load("src/main.ts"), /\.note\(/);
  project.write({ "src/later.ts": orders });
  t.regex(load("src/later.ts", `\ufeff${orders}`), /\.note\(/);
  t.throws(() => load("src/later.ts", `${orders};`), { message: /later\.ts is not as it is on disk/ });
});
