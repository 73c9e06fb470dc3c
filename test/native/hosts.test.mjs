// The command line, the bundlers' plans and `register`, on TypeScript 7.1.
import { createRequire } from "node:module";
import test from "ava";
import { base, singleProject, SOURCES, tsconfig, twoProjects } from "../builds/layouts.mjs";
import { checkRuns, nodeAppFiles, REGISTER, TSX } from "../builds/node-app.mjs";
import { BIN, json, run } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";
import { killingAt, nativeProject } from "./project.mjs";

const require = createRequire(import.meta.url);
const { NativeCompilation } = require("../../dist/project/compilers/native.js");
const { TARGETS } = require("../../dist/project/plans/targets.js");
const { WovenFiles } = require("../../dist/project/plans/woven-files.js");

function wovenFiles(t, project) {
  const files = new WovenFiles(project.folder, {}, TARGETS.bundler);
  t.teardown(() => files.main.release());
  const isWoven = (name) => (files.refresh(), !!files.load(project.path(name), t.fail)?.isWoven);
  const isNative = () => files.main.workspace.snapshot.planned[0].compilation instanceof NativeCompilation;
  return { files, isWoven, isNative };
}

test("list and why say what they do on TypeScript 6, and show has the native compiler's JavaScript", (t) => {
  const files = { ...singleProject(), "src/tax.ts": "/**\n * Rounds.\n */\nexport function round() {}" };
  const [native, classic] = [nativeProject(files), new Project({ files })];
  t.regex(run(native.folder, ["why", "src/tax.ts:2"]).stdout, /round\(\)/);
  for (const args of [["list"], ["why", "Orders.work"], ["why", "src/tax.ts:2"]])
    t.deepEqual(json(native.folder, args), json(classic.folder, args));
  t.regex(run(native.folder, ["show", "src/orders.ts"]).stdout, /^\+.*\.note\(\)/m);
});

for (const type of ["commonjs", "module"]) {
  test(`register weaves a ${type} program, alone and beside tsx`, (t) => {
    const project = nativeProject(nodeAppFiles(type), { packages: ["tsx"] });
    checkRuns(t, project.node("--enable-source-maps", ...REGISTER, "src/main.ts"), "alone");
    checkRuns(t, project.node(TSX, ...REGISTER, "src/main.ts"), "beside tsx");
  });
}

test("a bundler's plans are native, and follow a type in another file and a file that comes to exist", (t) => {
  const project = nativeProject(singleProject());
  const { isWoven, isNative } = wovenFiles(t, project);
  t.true(isWoven("src/orders.ts") && isNative());
  project.write({ "src/base.ts": base("") });
  t.false(isWoven("src/orders.ts"));
  project.write({ "src/middle.ts": SOURCES["src/middle.ts"].replace("./base", "../vendor/base") });
  t.false(isWoven("src/orders.ts"));
  project.write({
    "vendor/base.d.ts":
      "export interface Service { work(): void }\nexport class Base implements Service { work(): void }",
  });
  t.true(isWoven("src/orders.ts"));
});

test("a dev server whose native process is gone starts another at the next edit", (t) => {
  const project = nativeProject(singleProject());
  const { files, isWoven } = wovenFiles(t, project);
  t.true(isWoven("src/orders.ts"));
  files.main.workspace.snapshot.close();
  project.write({ "src/orders.ts": SOURCES["src/orders.ts"].replace("body", "edited") });
  t.true(isWoven("src/orders.ts"));
});

test("a tsconfig with an option that TypeScript 7 passes over is planned by the classic compiler", (t) => {
  const project = nativeProject({
    ...singleProject(),
    "tsconfig.json": tsconfig({ baseUrl: "src" }),
    "src/middle.ts": SOURCES["src/middle.ts"].replace("./base", "base"),
  });
  const { isWoven, isNative } = wovenFiles(t, project);
  t.true(isWoven("src/orders.ts"));
  t.false(isNative());
});

test("a referenced project that is not built is an error", (t) => {
  const files = twoProjects();
  const project = nativeProject({ ...files, "app/src/main.ts": files["app/src/main.ts"].replace("dist", "src") });
  const woven = new WovenFiles(project.path("app"), {}, TARGETS.bundler);
  t.teardown(() => woven.main.release());
  t.throws(() => woven.load(project.path("app/src/main.ts"), t.fail), { message: /Build its declarations first/ });
});

for (const [host, args] of [
  ["register", [...REGISTER, "src/main.ts"]],
  ["list", [BIN, "list"]],
  ["weave", [BIN, "weave", "--out", ".woven"]],
]) {
  for (const moment of ["createSnapshot", "getSymbolAtLocation"]) {
    test(`${host} ends with an error if the native process is killed at ${moment}`, (t) => {
      const project = nativeProject(nodeAppFiles("commonjs"));
      const { status, stdout, stderr } = project.node(...killingAt(project, moment), ...args);
      t.deepEqual([status, stdout], [1, ""]);
      t.regex(stderr, /error.*native process has crashed or was killed/);
      t.notRegex(stderr, /\n +at |This is a bug/);
    });
  }
}
