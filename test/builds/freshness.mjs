// The cases of stale output, for any compiler. `build` runs it once, and `watch` starts it.
import fs from "node:fs";
import { advising, base, CHANGES, LISTING_CONFIGS, LOG, SERVICES, singleProject, twoProjects } from "./layouts.mjs";
import { settled } from "./processes.mjs";

const CLEAN = { status: 0, stdout: "" };
const BROKEN = { "aspects.config.json": advising("execution(* work()))") };
const MENDED = { "aspects.config.json": advising(SERVICES, "other") };

/** When each JavaScript file was written. */
export function writeTimes(project, folder = "dist") {
  const names = fs.readdirSync(project.path(folder)).filter((name) => name.endsWith(".js"));
  return Object.fromEntries(names.map((name) => [name, fs.statSync(project.path(folder, name)).mtimeMs]));
}

export const BUILDS = {
  "--incremental": { args: [], files: singleProject({ incremental: true }) },
  "-b": { args: ["-b"], files: singleProject({ composite: true }, LISTING_CONFIGS) },
  "-b without incremental": { args: ["-b"], files: singleProject({}, LISTING_CONFIGS) },
};

export function checkBuilds(t, project, build) {
  t.like(build(), CLEAN);
  t.deepEqual(project.run(), ["note", "body"]);
  for (const [what, files, printed] of CHANGES) {
    project.write(files);
    t.like(build(), CLEAN, what);
    t.deepEqual(project.run(), printed, what);
  }

  const times = writeTimes(project);
  t.like(build(), CLEAN);
  t.deepEqual(writeTimes(project), times, "no change emits nothing");

  project.write({ ...BROKEN, "src/main.ts": `${project.read("src/main.ts")} console.log("edited");` });
  for (const failed of [build(), build()]) {
    t.not(failed.status, 0);
    t.regex(failed.stdout, /^aspects\.config\.json\(\d+,\d+\): error TS97010: [^\n]*\n$/);
    t.notRegex(project.read("dist/main.js"), /edited/, "an error emits nothing");
  }
  project.write({ "aspects.config.json": advising(SERVICES, "nte") });
  t.regex(build().stdout, /^[^\n]*error TS97022: [^\n]*\n$/, "the earlier error is gone");

  project.write(MENDED);
  t.like(build(), CLEAN);
  t.deepEqual(project.run(), ["other", "body", "edited"]);
}

const LATE_LOG = LOG.replace("function note() {", "async function note() { await null; await null;");

const REFERENCE_CHANGES = [
  ["the aspect turns async", { "lib/src/log.ts": LATE_LOG }, ["note", "body"]],
  ["a type in the referenced project", { "lib/src/base.ts": base("") }, ["body"]],
  [
    "the config",
    { "app/aspects.config.json": advising("within(Orders)", "other", "../lib/src/log.ts") },
    ["other", "body"],
  ],
];

export function checkReferences(t, project, build) {
  project.write(twoProjects());
  t.like(build(), CLEAN);
  t.deepEqual(project.run("app/dist/main.js"), ["note", "body"]);
  for (const [what, files, printed] of REFERENCE_CHANGES) {
    project.write(files);
    t.like(build(), CLEAN, what);
    t.deepEqual(project.run("app/dist/main.js"), printed, what);
  }
  const times = writeTimes(project, "app/dist");
  t.like(build(), CLEAN);
  t.deepEqual(writeTimes(project, "app/dist"), times);
}

export const WATCHES = {
  "--watch": { args: ["--watch"], files: singleProject() },
  "-b --watch": { args: ["-b", "--watch"], files: singleProject({ composite: true }, LISTING_CONFIGS) },
};

const SUCCESS = /Found 0 errors/;

async function checkRound(t, project, watcher, [what, files, printed], entry) {
  project.write(files);
  await watcher.until(SUCCESS);
  t.deepEqual(await settled(() => project.run(entry), printed), printed, what);
}

export async function checkWatch(t, project, watcher) {
  for (const change of [["the start", {}, ["note", "body"]], ...CHANGES]) await checkRound(t, project, watcher, change);

  project.write(BROKEN);
  await watcher.until(/TS97010[^]*Found 1 error/);
  await checkRound(t, project, watcher, ["a mended pointcut", MENDED, ["other", "body"]]);

  project.write({ "aspects.config.json": '{ "aspects": [' });
  await watcher.until(/aspects\.config\.json[^]*Found [1-9]\d* error/);
  await checkRound(t, project, watcher, ["mended JSON", { "aspects.config.json": {} }, ["body"]]);

  fs.rmSync(project.path("aspects.config.json"));
  await watcher.until(/Found [1-9]\d* error/);
  await checkRound(t, project, watcher, ["a config that is back", MENDED, ["other", "body"]]);
}

export async function checkWatchedReferences(t, project, watcher) {
  for (const change of [["the start", {}, ["note", "body"]], ...REFERENCE_CHANGES])
    await checkRound(t, project, watcher, change, "app/dist/main.js");
}
