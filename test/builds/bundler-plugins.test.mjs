// What the plugins for bundlers share, through the hooks of the one for Rollup. test/hosts has the real bundlers.
import fs from "node:fs";
import test from "ava";
import esbuild from "esbuild";
import forEsbuild from "aspect-weaver/esbuild";
import aspectWeaver from "aspect-weaver/rollup";
import { TARGETS } from "../../dist/project/plans/targets.js";
import { WovenFiles } from "../../dist/project/plans/woven-files.js";
import { advising, audit, base, projectOf, SERVICES, singleProject, tsconfig, twoProjects } from "./layouts.mjs";

function bundlerOf(project, options = {}) {
  const plugin = aspectWeaver({ tsconfig: project.path("tsconfig.json"), ...options });
  const warnings = [];
  const context = { warn: (message) => warnings.push(message) };
  return {
    warnings,
    load: (name) => plugin.load.handler.call(context, project.path(name))?.code,
    restart: () => plugin.buildStart.call(context),
  };
}

const IMPORTS_ASPECT = /^import \* as \S+ from "\.\/log\.ts";$/m;

test("a woven file becomes an ES module, although the project is CommonJS; other files are left alone", (t) => {
  const { load } = bundlerOf(projectOf(singleProject()));
  t.regex(load("src/orders.ts"), IMPORTS_ASPECT);
  t.regex(load("src/orders.ts"), /^export class Orders/m);
  t.regex(load("src/orders.ts?worker_file&type=module"), IMPORTS_ASPECT);
  for (const id of ["src/main.ts", "src/orders.ts?raw", "src/orders.ts?worker", "src/none.ts", "base.json"])
    t.is(load(id), undefined, id);
});

test("a new build sees a changed type, a new file and a changed tsconfig", (t) => {
  const project = projectOf(singleProject());
  const { load, restart } = bundlerOf(project);
  t.truthy(load("src/orders.ts"));

  project.write({ "src/base.ts": base("") });
  restart();
  t.is(load("src/orders.ts"), undefined);

  project.write({ "src/extra.ts": 'import { Service } from "./base";\nclass Extra implements Service { work() {} }' });
  restart();
  t.truthy(load("src/extra.ts"));

  project.write({ "src/audit.ts": audit("execution(* Orders.work())") });
  restart();
  t.truthy(load("src/orders.ts"));

  project.write({ "tsconfig.json": tsconfig({}, { exclude: ["src/audit.ts"] }) });
  restart();
  t.is(load("src/orders.ts"), undefined);
});

test("a file that was saved after the plan was made is planned again", (t) => {
  const project = projectOf(singleProject());
  const { load } = bundlerOf(project);
  load("src/orders.ts");
  project.write({ "src/orders.ts": project.read("src/orders.ts").replace("body", "a longer body") });
  t.regex(load("src/orders.ts"), /note[^]*a longer body/);
});

test("a file behind a link is woven under its real name", (t) => {
  const project = projectOf(singleProject());
  fs.renameSync(project.path("src"), project.path("elsewhere"));
  fs.symlinkSync(project.path("elsewhere"), project.path("src"), "junction");
  t.regex(bundlerOf(project).load("elsewhere/orders.ts"), IMPORTS_ASPECT);
});

test("a ready-made aspect is imported from the package, and a warning is given once", (t) => {
  const aspects = [{ use: "timing", pointcut: SERVICES }, ...advising("execution(* wrok())").aspects];
  const { load, warnings } = bundlerOf(projectOf({ ...singleProject(), "aspects.config.json": { aspects } }));
  t.regex(load("src/orders.ts"), /from "aspect-weaver\/aspects\/timing"/);
  load("src/base.ts");
  t.is(warnings.length, 1);
  t.regex(warnings[0], /warning TS97013/);
});

test("the option config takes the place of the tsconfig's", (t) => {
  const project = projectOf({ ...singleProject(), "other.json": advising(SERVICES, "other") });
  t.regex(bundlerOf(project, { config: "other.json" }).load("src/orders.ts"), /\.other\(/);
});

test("a referenced project that has not been built is an error, not fewer matches", (t) => {
  const files = twoProjects();
  const project = projectOf({ ...files, "app/src/main.ts": files["app/src/main.ts"].replace("lib/dist", "lib/src") });
  t.throws(() => bundlerOf(project).load("app/src/main.ts"), {
    message: /lib\/tsconfig\.json.*Build its declarations/,
  });
});

const MISTAKES = {
  "a syntax error in a woven file": [
    { "src/base.ts": `${base("implements Service")} let = ;` },
    {},
    /base\.ts.*TS1\d+/,
  ],
  "a broken tsconfig": [{ "tsconfig.json": { extends: "./gone.json" } }, {}, /gone\.json/],
  "a missing tsconfig": [{}, { tsconfig: "gone.json" }, /Cannot read '.*gone\.json'/],
  "a tsconfig without files": [{ "tsconfig.json": { files: [] } }, {}, /includes no files/],
  "a missing config": [{}, { config: "gone.json" }, /TS97001/],
  "a misspelt option": [{}, { tsconfg: "x" }, /Unknown option 'tsconfg'\. Did you mean 'tsconfig'/],
  "an option that is no path": [{}, { tsconfig: {} }, /'tsconfig' must be a path/],
};

for (const [name, [files, options, message]] of Object.entries(MISTAKES)) {
  test(`${name} fails with its cause, and no stack trace`, (t) => {
    const project = projectOf({ ...singleProject(), ...files });
    const error = t.throws(() => bundlerOf(project, options).load("src/base.ts"), { message });
    t.is(error.stack, error.message);
  });
}

test("a component's scripts are left alone, with a warning where advice would apply", (t) => {
  const script = 'import { Base } from "./base";\nclass Own extends Base { work() {} }';
  const project = projectOf({
    ...singleProject(),
    "src/A.vue": `<template><p/></template>\n<script setup lang="ts" generic="T extends Array<1>">${script}</script>`,
    "src/B.svelte": `<script module></script><script>${script}</script>`,
    "src/C.vue": `<!-- <script>${script}</script> --><script>function idle() {}</script>`,
  });
  const { load, warnings } = bundlerOf(project);
  const warned = (...ids) => {
    for (const id of ids) t.is(load(id), undefined);
    return warnings.splice(0).map((text) => /TS97040: '.*src\/(.*)' misses its advice/.exec(text)?.[1]);
  };
  t.deepEqual(warned("src/A.vue", "src/A.vue", "src/B.svelte", "src/C.vue"), ["A.vue", "B.svelte"]);
  project.write({ "src/C.vue": `<script>${script}</script>` });
  t.deepEqual(warned("src/C.vue"), ["C.vue"]);
});

test("without bundling, what esbuild writes imports the output of the aspects", async (t) => {
  const project = projectOf(singleProject());
  const build = (entryPoints, settings) =>
    esbuild.build({
      absWorkingDir: project.folder,
      entryPoints,
      outdir: "dist",
      format: "cjs",
      logLevel: "silent",
      plugins: [forEsbuild()],
      ...settings,
    });
  t.deepEqual((await build(["src/*.ts"])).warnings, []);
  t.deepEqual(project.run("dist/main.js"), ["note", "body"]);

  const { warnings } = await build(["src/orders.ts"], { outExtension: { ".js": ".cjs" } });
  t.regex(project.read("dist/orders.cjs"), /require\("\.\/log\.cjs"\)/);
  t.regex(warnings[0].text, /imports .*log\.ts, which this build does not write/);
});

test("JavaScript that is CommonJS stays so, where the host keeps each file's kind of module", async (t) => {
  const project = projectOf({
    ...singleProject({ allowJs: true }),
    "base.json": advising("execution(* work())"),
    "src/legacy.js": 'function work() { console.log("body"); }\nmodule.exports = { work };',
    "src/start.js": 'require("./legacy.js").work();',
  });
  const settings = {
    entryPoints: ["src/start.js"],
    bundle: true,
    platform: "node",
    outdir: "dist",
    logLevel: "silent",
  };
  const { warnings } = await esbuild.build({ ...settings, absWorkingDir: project.folder, plugins: [forEsbuild()] });
  t.deepEqual([warnings, project.run("dist/start.js")], [[], ["note", "body"]]);
  const woven = new WovenFiles(project.folder, {}, TARGETS.compiler).load(project.path("src/legacy.js"), t.fail);
  t.notRegex(woven.code, /\bimport\b/);
});
