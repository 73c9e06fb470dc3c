import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import test from "ava";
import { CHECKOUT } from "../support/project.mjs";
import { BUILDS, checkBuilds, checkReferences, writeTimes } from "./freshness.mjs";
import { advising, LISTING_CONFIGS, projectOf, SERVICES, singleProject } from "./layouts.mjs";

const ts = createRequire(import.meta.url)("ts-patch/compiler");

/** The patched compiler's own command line, in this process. */
function tspc(project, ...args) {
  const result = { status: undefined, stdout: "" };
  Object.assign(ts.sys, {
    args,
    getCurrentDirectory: () => project.folder,
    write: (text) => (result.stdout += text),
    writeOutputIsTTY: () => false,
    exit: (status) => (result.status = status),
  });
  ts.executeCommandLine(ts.sys, () => {}, args);
  return result;
}

for (const [mode, { args, files }] of Object.entries(BUILDS)) {
  test(`${mode} leaves no stale output`, (t) => {
    const project = projectOf(files);
    checkBuilds(t, project, () => tspc(project, ...args));
  });
}

test("-b follows aspects and types in a referenced project", (t) => {
  const project = projectOf({});
  checkReferences(t, project, () => tspc(project, "-b"));
});

const changedSince = (project, times) =>
  Object.entries(writeTimes(project)).flatMap(([name, time]) => (time === times[name] ? [] : name));

test("a change of the config emits only the files whose weaving changes", (t) => {
  const project = projectOf(singleProject({ incremental: true, declaration: true }));
  tspc(project);
  const times = writeTimes(project);
  project.write({ "base.json": advising(`${SERVICES} && within(Orders)`) });
  tspc(project);
  t.deepEqual(changedSince(project, times), ["base.js"]);
});

test("a new version of the weaver emits the woven files again", (t) => {
  const project = projectOf(singleProject({ incremental: true, declaration: true }));
  tspc(project);
  const times = writeTimes(project);

  // Node remembers where it found the first version, so the second is named by its path.
  fs.cpSync(path.join(CHECKOUT, "dist"), project.path("upgrade/dist"), { recursive: true });
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), project.path("upgrade/node_modules"), "junction");
  project.write({
    "upgrade/package.json": { name: "aspect-weaver", version: "99.0.0" },
    "tsconfig.json": project
      .read("tsconfig.json")
      .replace("aspect-weaver/transformer", "./upgrade/dist/integrations/tsc"),
  });
  t.like(tspc(project), { status: 0, stdout: "" });
  t.deepEqual(changedSince(project, times), ["base.js", "orders.js"]);
});

test("an incremental build weaves what a plain tsc has left unwoven", (t) => {
  const project = projectOf(singleProject({ incremental: true, plugins: [] }));
  tspc(project);
  t.deepEqual(project.run(), ["body"]);
  tspc(project.write(singleProject({ incremental: true })));
  t.deepEqual(project.run(), ["note", "body"]);
});

test("-b warns of each config and aspect that the tsconfig does not list", (t) => {
  const project = projectOf(singleProject({}, { include: ["src/main.ts", "globals.d.ts", "base.json"] }));
  const { status, stdout } = tspc(project, "-b");
  const [config, aspect, ...rest] = stdout.trimEnd().split("\n");
  t.regex(
    config,
    /^warning TS97041: .*'aspects\.config\.json'.*Add it to "include" in tsconfig\.json.*resolveJsonModule/,
  );
  t.regex(aspect, /^warning TS97041: .*'src\/log\.ts'.*Add it to "include"/);
  t.deepEqual([status, rest], [0, []]);
  t.deepEqual(project.run(), ["note", "body"]);
});

test("a plain source transformer warns that an incremental build goes stale", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer" }];
  const project = projectOf(singleProject({ incremental: true, plugins }, LISTING_CONFIGS));
  const { status, stdout } = tspc(project);
  t.regex(stdout, /^warning TS97041: [^\n]*"transformProgram": true[^\n]*\n$/);
  t.is(status, 0);
  t.deepEqual(project.run(), ["note", "body"]);
});
