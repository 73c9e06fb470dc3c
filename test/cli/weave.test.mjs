import fs from "node:fs";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import test from "ava";
import { advising, base, SERVICES, tsconfig } from "../builds/layouts.mjs";
import { ASPECT, checkRuns, nodeApp, TSX } from "../builds/node-app.mjs";
import { Running } from "../builds/processes.mjs";
import { BIN, run } from "./command-line.mjs";

const weave = (project, out = "out") => run(project.folder, ["weave", "--out", out]);
const listing = (project) => fs.readdirSync(project.path("out"), { recursive: true }).sort();

test("weave writes a copy that runs woven, with its aliases, assets and files from outside", (t) => {
  const project = nodeApp("module", {
    "src/size.ts": `
      import data from "./data/size.json" with { type: "json" };
      import manifest from "../package.json" with { type: "json" };
      export const Size = { Large: manifest.name === "app" && data.large };`,
    "src/data/size.json": { large: 2 },
    "src/data/page.html": "<p>",
  });
  t.deepEqual(weave(project), { status: 0, stdout: "Wove 2 of 7 files into out\n", stderr: "" });
  t.is(project.read("out/src/main.ts"), project.read("src/main.ts"));
  t.is(project.read("out/src/data/page.html"), "<p>");

  const woven = project.read("out/src/orders.ts");
  t.regex(woven, /^\/\/ @ts-nocheck\n[^]*from "\.\/size\.js"[^]*private readonly size[^]*orders\.ts\.map\n$/);
  const column = woven.split("\n")[9].indexOf("new Error");
  const map = new TraceMap(project.read("out/src/orders.ts.map"));
  t.like(originalPositionFor(map, { line: 10, column }), { source: "../../src/orders.ts", line: 10, column: 21 });

  fs.rmSync(project.path("src"), { recursive: true });
  checkRuns(t, project.node(TSX, "out/src/main.ts"));
});

test("weave replaces and deletes only what it wrote, and writes nothing on an error", (t) => {
  const project = nodeApp("commonjs", {
    "src/old/gone.ts": "export {};",
    "src/kept.ts": "export {};",
    "out/mine.txt": "mine",
  });
  project.write({ "tsconfig.json": { ...JSON.parse(project.read("tsconfig.json")), include: undefined } });
  weave(project);
  for (const name of ["src/old", "src/kept.ts"]) fs.rmSync(project.path(name), { recursive: true });
  project.write({ "out/src/kept.ts": "// edited" });
  t.like(weave(project), { status: 0, stderr: "" });
  t.deepEqual(
    listing(project).filter((name) => /mine|old|kept|^out/.test(name)),
    ["mine.txt", "src/kept.ts"],
  );
  fs.rmSync(project.path("out/src/kept.ts"));

  const before = project.read("out/src/orders.ts");
  project.write({ "out/src/main.ts": "// edited", "aspects.config.json": advising(SERVICES, "other", ASPECT) });
  t.regex(weave(project).stderr, /would overwrite what it did not write: '.*out\/src\/main\.ts'/);
  project.write({ "aspects.config.json": advising("within(", "other", ASPECT) });
  t.like(weave(project), { status: 1, stdout: "" });
  t.deepEqual([project.read("out/src/main.ts"), project.read("out/src/orders.ts")], ["// edited", before]);
});

test("weave refuses a folder that holds the project's sources, also through a link", (t) => {
  const project = nodeApp("commonjs", { "tsconfig.json": tsconfig({ lib: ["es5"] }) });
  fs.symlinkSync(project.path("src"), project.path("link"), "junction");
  for (const out of [".", "link"]) t.regex(weave(project, out).stderr, /--out holds the project's own/);
});

test("weave refuses a folder among the sources, unless the tsconfig leaves it out", (t) => {
  const project = nodeApp("commonjs");
  t.regex(weave(project, "src/gen").stderr, /'tsconfig\.json' would take the copies in --out for sources/);
  t.false(fs.existsSync(project.path("src/gen")));
  project.write({ "tsconfig.json": { ...JSON.parse(project.read("tsconfig.json")), exclude: ["src/gen"] } });
  t.like(weave(project, "src/gen"), { status: 0, stderr: "" });
});

test("weave --watch follows the config, other files' types and new files, and recovers", async (t) => {
  const project = nodeApp("commonjs");
  const watcher = new Running(t, project, BIN, "weave", "--out", "out", "--watch");
  await watcher.until(/Wove 2 of 5/);
  project.write({ "aspects.config.json": advising("within(", "other", ASPECT) });
  await watcher.until(/TS97010/);
  project.write({ "aspects.config.json": { ...advising(SERVICES, "other", ASPECT), unmatched: "ignore" } });
  await watcher.until(/Wove 2 of 5/);
  t.regex(project.read("out/src/orders.ts"), /\.other\(/);
  project.write({ "src/base.ts": base(""), "src/new/file.ts": "export {};" });
  await watcher.until(/Wove 0 of 6/);
});
