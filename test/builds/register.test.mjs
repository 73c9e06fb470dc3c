// aspect-weaver/register on this Node. test/hosts/runtimes.test.mjs has other versions, runners and watchers.
import fs from "node:fs";
import test from "ava";
import { CHECKOUT } from "../support/project.mjs";
import { advising, LOG, SERVICES, tsconfig } from "./layouts.mjs";
import { ASPECT, checkRuns, nodeApp, nodeAppFiles, REGISTER } from "./node-app.mjs";

const WAYS = {
  alone: REGISTER,
  "before tsx": [...REGISTER, "--import", "tsx"],
  "after tsx": ["--import", "tsx", ...REGISTER],
};

for (const type of ["commonjs", "module"]) {
  test(`${type}: advice runs and stack traces hold, whatever compiles`, (t) => {
    const project = nodeApp(type);
    for (const [way, flags] of Object.entries(WAYS)) checkRuns(t, project.node(...flags, "src/main.ts"), way);
  });
}

const working = (name) => `class ${name} { work() { console.log("${name}"); } }`;

test("JSX, JavaScript, both formats, linked folders and workers are woven, from any current folder", (t) => {
  const files = {
    ...nodeAppFiles("module", { allowJs: true, jsx: "react", lib: ["es5"] }),
    "aspects.config.json": advising("execution(* work())", "note", "./src/log.cts"),
    "src/log.cts": 'export function note() { console.log("note"); }',
    "src/view.tsx": `/** @jsx h */\nconst h = (tag: string) => tag;\nexport ${working("View")}\nexport const view = <p />;`,
    "src/script.js": `export ${working("Script")}`,
    "src/legacy.cts": `export ${working("Legacy")}`,
    "shared/linked.ts": `export ${working("Linked")}`,
    "src/worker.ts": `export ${working("Threaded")}\nnew Threaded().work();`,
    "src/main.ts": `
      import { Worker } from "node:worker_threads";
      import { View } from "./view.js";
      import { Script } from "./script.js";
      import { Legacy } from "./legacy.cjs";
      import { Linked } from "./lib/linked.js";
      for (const type of [View, Script, Legacy, Linked]) new type().work();
      if (process.argv[2]) new Worker(new URL("./worker.ts", import.meta.url));`,
  };
  const project = nodeApp("module");
  fs.rmSync(project.path("aspects.config.json"));
  project.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`C# what?/${name}`, text])));
  fs.symlinkSync(project.path("C# what?/shared"), project.path("C# what?/src/lib"), "junction");

  const noted = (...more) => ["View", "Script", "Legacy", "Linked", ...more].flatMap((name) => ["note", name]);
  checkRuns(t, project.node(...WAYS.alone, "C# what?/src/main.ts", "threads"), "alone", noted("Threaded"));
  fs.renameSync(project.path("C# what?"), project.path("C# 1"));
  fs.rmSync(project.path("C# 1/src/lib"));
  fs.symlinkSync(project.path("C# 1/shared"), project.path("C# 1/src/lib"), "junction");
  checkRuns(t, project.node(...WAYS["after tsx"], "C# 1/src/main.ts"), "with tsx", noted());
});

test("packages of a workspace that are imported as sources run, each by its own config if it has one", (t) => {
  const packageOf = (name, more) => {
    const files = { "package.json": { name, type: "module", exports: "./src/index.ts" }, ...more };
    const all = Object.entries({ ...files, "src/index.ts": `export ${working(name)}` });
    return Object.fromEntries(all.map(([file, text]) => [`packages/${name}/${file}`, text]));
  };
  const project = nodeApp("module", {
    ...packageOf("Plain"),
    ...packageOf("Woven", {
      "tsconfig.json": tsconfig({ lib: ["es5"] }),
      "aspects.config.json": advising("execution(* work())", "other"),
      "src/log.ts": LOG,
    }),
    "src/main.ts":
      'import { Plain } from "Plain"; import { Woven } from "Woven"; new Plain().work(); new Woven().work();',
  });
  for (const name of ["Plain", "Woven"])
    fs.symlinkSync(project.path("packages", name), project.path("node_modules", name), "junction");
  for (const way of ["alone", "after tsx"])
    checkRuns(t, project.node(...WAYS[way], "src/main.ts"), way, ["Plain", "other", "Woven"]);
});

test("the plugin entry counts where it names the transformer by a path, and a folder's name means nothing", (t) => {
  const plugins = [{ transform: "../weaver/dist/transformer/index.js", config: "other.json" }];
  const files = {
    ...nodeAppFiles(undefined, { module: "esnext", lib: ["es5"], plugins }),
    "other.json": advising("execution(* work())", "other", ASPECT),
    "src/main.ts": `export ${working("Module")}\nnew Module().work();\nconsole.log(typeof import.meta);`,
  };
  const project = nodeApp("module");
  project.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`ts-node-starter/${name}`, text])));
  fs.rmSync(project.path("aspects.config.json"));
  fs.symlinkSync(CHECKOUT, project.path("weaver"), "junction");
  checkRuns(t, project.node(...REGISTER, "ts-node-starter/src/main.ts"), "alone", ["other", "Module", "object"]);
});

test("an error stops the run before the program starts, with no stack trace", (t) => {
  const project = nodeApp("commonjs", { "aspects.config.json": advising(SERVICES, "nope", ASPECT) });
  const { status, stdout, stderr } = project.node(...REGISTER, "-e", "console.log(1)");
  t.deepEqual([status, stdout], [1, ""]);
  t.regex(stderr, /^aspects\.config\.json\(\d+,\d+\): error TS97022: .*\n$/);
});
