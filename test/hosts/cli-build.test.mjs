// `aspect-weaver init` and `build` from the packed package, beside real compilers.
import fs from "node:fs";
import test from "ava";
import { startWatch } from "../cli/command-line.mjs";
import { withoutDurations } from "../support/markdown.mjs";
import { shell } from "../support/package.mjs";
import { appWith, Installation, LESS_ADVICE, linesOf, SHORT_TRACE, TRACE } from "./installed.mjs";

const COMPILERS = [
  ["typescript@7.1", /^Using TypeScript 7\.1\.\d+ \(the project's\)/],
  [
    "typescript@7.0",
    /^Using TypeScript 6\.[\d.]+ \(aspect-weaver's own, as the project's 7\.0\.\d+ has no JavaScript API\)/,
  ],
  ["typescript@5.9", /^Using TypeScript 5\.9\.\d+ \(the project's\)/],
  ["typescript@5.0", /^Using TypeScript 5\.0\.\d+ \(the project's\)/],
];
const GREETED = /greet called .*"Ada".*\n.*greet returned .*\nHello, Ada\n$/;

const installations = new Map();
function beside(...packages) {
  const key = packages.join(" ");
  if (!installations.has(key)) installations.set(key, new Installation(...packages));
  return installations.get(key);
}

/** A project with these files alone. */
function folderWith(installation, files) {
  const project = installation.project({});
  for (const name of ["tsconfig.json", "globals.d.ts"]) fs.rmSync(project.path(name));
  return project.write(files);
}

/** Runs `init`, then the commands that it prints, and gives what the last of them prints. */
function followInit({ folder }) {
  const commands = shell("npx aspect-weaver init", folder).match(/(?<=^ {2}).+/gm);
  return commands.map((command) => shell(command, folder)).at(-1);
}

for (const [compiler, announcement] of COMPILERS) {
  test.serial(`${compiler}: build weaves with no plugin entry, says with what, and stays fresh`, (t) => {
    const project = beside(compiler).project(appWith({ plugins: undefined, incremental: true }));
    t.regex(shell("npx aspect-weaver build", project.folder), announcement);
    t.deepEqual(project.run(), TRACE);

    shell("npx tsc", project.folder);
    shell("npx aspect-weaver build", project.folder);
    t.deepEqual(project.run(), TRACE, "a run of plain tsc in between leaves nothing unwoven");

    shell("npx aspect-weaver build", project.write(LESS_ADVICE).folder);
    t.deepEqual(project.run(), SHORT_TRACE);
  });

  test.serial(`${compiler}: tsc is still the project's own`, (t) => {
    const { folder } = beside(compiler).project({});
    t.true(shell("npx tsc --version", folder).startsWith(`Version ${compiler.split("@")[1]}.`));
  });

  test.serial(`${compiler}: build --watch follows the config`, async (t) => {
    const project = beside(compiler).project(appWith({ plugins: undefined }));
    const watcher = startWatch(t, project.folder, project.path("node_modules/aspect-weaver/dist/cli/index.js"));
    const isDone = (output) => output.includes("Found 0 errors");
    await watcher.until(isDone);
    t.deepEqual(project.run(), TRACE);
    project.write(LESS_ADVICE);
    await watcher.until(isDone);
    t.deepEqual(project.run(), SHORT_TRACE);
  });

  test.serial(`${compiler}: after tsc --init and init, every command works`, (t) => {
    const project = folderWith(beside(compiler), {});
    const aspectWeaver = (args) => shell(`npx aspect-weaver ${args}`, project.folder);
    shell("npx tsc --init", project.folder);
    t.regex(followInit(project), GREETED);
    t.regex(aspectWeaver("list"), /around +Logging\.log/);
    t.regex(aspectWeaver('match "execution(* *(string))"'), /1 join point in 1 file/);
    t.regex(aspectWeaver("why greet"), /yes +around +Logging\.log +@Logged/);
    const [example] = fs.readdirSync(project.path("src/aspects")).filter((name) => /^example\.m?ts$/.test(name));
    t.regex(aspectWeaver(`why ${example}:7`), /yes +around/);
    t.regex(aspectWeaver(`show ${example}`), /^\+.*aspect-weaver\/runtime/m);
    t.regex(aspectWeaver("report"), /1 advised join point/);
  });
}

// TypeScript 5 derives rootDir from the list of files, so that listing the config would move the output.
const LAYOUTS = {
  "outDir alone": { "tsconfig.json": { compilerOptions: { outDir: "dist" } } },
  "an incremental build": {
    "tsconfig.json": { compilerOptions: { outDir: "dist", incremental: true }, include: ["src"] },
  },
  "a tsconfig.build.json that leaves out the tests": {
    "tsconfig.json": { compilerOptions: { outDir: "dist" } },
    "tsconfig.build.json": { extends: "./tsconfig.json", exclude: ["test", "dist"] },
    "test/app.ts": "export {};",
  },
  "sources in a subfolder of src": { "tsconfig.json": { compilerOptions: { outDir: "dist" }, include: ["src/app"] } },
};

for (const [name, files] of Object.entries(LAYOUTS)) {
  test.serial(`typescript@5.9: init moves no output, with ${name}`, (t) => {
    const base = { ...files["tsconfig.json"] };
    base.compilerOptions = { ...base.compilerOptions, target: "es2020", module: "commonjs", listEmittedFiles: true };
    const project = folderWith(beside("typescript@5.9"), {
      ...files,
      "tsconfig.json": base,
      "src/app/main.ts": "export {};",
      ...(!name.includes("subfolder") && { "src/index.ts": "export {};" }),
    });
    const tsconfig = "tsconfig.build.json" in files ? "tsconfig.build.json" : "tsconfig.json";
    const emitted = () => {
      const lines = linesOf(shell(`npx tsc -p ${tsconfig}`, project.folder));
      fs.rmSync(project.path("dist"), { recursive: true });
      return lines.filter((line) => !/aspects\//.test(line)).sort();
    };
    const before = emitted();
    shell("npx aspect-weaver init", project.folder);
    t.deepEqual(emitted(), before);
  });
}

for (const compiler of ["typescript@4.9", ...COMPILERS.map(([name]) => name)]) {
  test.serial(`${compiler}: init makes a bare folder a project that builds`, (t) => {
    t.regex(followInit(folderWith(beside(compiler), {})), GREETED);
  });
}

test.serial("with ts-patch, init says tspc; and a patched compiler does not make build weave twice", (t) => {
  const project = folderWith(beside("typescript@5.9", "ts-patch@3.3"), {});
  const once = followInit(project);
  t.regex(once, GREETED);
  shell("npx ts-patch install", project.folder);
  shell("npx aspect-weaver build", project.folder);
  t.is(withoutDurations(shell("node dist/aspects/example.js", project.folder)), withoutDurations(once));
});
