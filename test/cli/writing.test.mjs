// The commands write a file whole or not at all.
import fs from "node:fs";
import test from "ava";
import { run, runOnFullDisk } from "./command-line.mjs";
import { orders } from "./orders.mjs";

const onPosix = process.platform === "win32" ? test.skip : test;

/** Each file with its text, and each folder. */
function contentsOf(project) {
  const names = fs.readdirSync(project.folder).filter((name) => name !== "node_modules");
  const below = (name) =>
    fs.statSync(project.path(name)).isFile()
      ? [[name, project.read(name)]]
      : [[name], ...fs.readdirSync(project.path(name)).flatMap((child) => below(`${name}/${child}`))];
  return names.flatMap(below);
}

onPosix("on a full disk a command names the file, changes nothing, and works once there is room", (t) => {
  const scripts = { start: "tsx src/main.ts" };
  const project = orders({ files: { "package.json": { description: "long ".repeat(300), scripts } } });
  for (const [args, name] of [
    [["report", "--out", "build/map.html"], "build/map.html"],
    [["init"], "package.json"],
  ]) {
    const before = contentsOf(project);
    const { status, stderr } = runOnFullDisk(project.folder, args);
    t.deepEqual([status, stderr], [1, `error: Cannot write '${name}': EFBIG: file too large.\n`]);
    t.deepEqual(contentsOf(project), before);
    t.is(run(project.folder, args).status, 0);
  }

  const weave = ["weave", "--out", "out"];
  t.regex(runOnFullDisk(project.folder, weave).stderr, /^error: Cannot write 'out\/.*': EFBIG/);
  t.deepEqual(
    contentsOf(project).filter(([name]) => /^out\/src|\.tmp$/.test(name)),
    [],
  );
  t.is(run(project.folder, weave).status, 0);
});

onPosix("a file keeps its mode, and a link stays a link, also one whose target is missing", (t) => {
  const project = orders();
  fs.symlinkSync("pages/map.html", project.path("aspects-report.html"));
  t.is(run(project.folder, ["report"]).status, 0);
  fs.truncateSync(project.path("pages/map.html"));
  fs.chmodSync(project.path("pages/map.html"), 0o660);

  t.is(run(project.folder, ["report"]).status, 0);
  t.true(fs.lstatSync(project.path("aspects-report.html")).isSymbolicLink());
  t.regex(project.read("pages/map.html"), /<\/html>\n$/);
  t.is(fs.statSync(project.path("pages/map.html")).mode & 0o777, 0o660);
});
