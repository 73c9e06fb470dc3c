import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT } from "../support/project.mjs";
import { checkWatch, checkWatchedReferences, WATCHES } from "./freshness.mjs";
import { advising, projectOf, SERVICES, singleProject, SOURCES, twoProjects } from "./layouts.mjs";
import { Running } from "./processes.mjs";

const TSPC = path.join(CHECKOUT, "node_modules/ts-patch/bin/tspc.js");

for (const [mode, { args, files }] of Object.entries(WATCHES)) {
  test(`${mode} leaves no stale output, and recovers from a broken config`, async (t) => {
    const project = projectOf(files);
    await checkWatch(t, project, new Running(t, project, TSPC, ...args));
  });
}

test("-b --watch follows aspects and types in a referenced project", async (t) => {
  const project = projectOf(twoProjects());
  await checkWatchedReferences(t, project, new Running(t, project, TSPC, "-b", "--watch"));
});

test("a plain source transformer survives an error under --watch, and writes nothing meanwhile", async (t) => {
  const project = projectOf(singleProject({ plugins: [{ transform: "aspect-weaver/transformer" }] }));
  project.write({ "base.json": advising("execution(* work()))") });
  const watcher = new Running(t, project, TSPC, "--watch");
  await watcher.until(/TS97010[^]*Watching for file changes/);
  t.false(fs.existsSync(project.path("dist")));

  project.write({ "base.json": advising(SERVICES), "src/main.ts": `${SOURCES["src/main.ts"]}\n` });
  await watcher.until(/Watching for file changes/);
  t.deepEqual(project.run(), ["note", "body"]);
});
