// The commands write a file whole or not at all.
import fs from "node:fs";
import test from "ava";
import { run, runOnFullDisk } from "./command-line.mjs";
import { orders } from "./orders.mjs";
import { contents, folderWith, init, QUICK, statuses } from "./packages.mjs";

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

const member = (folder) => ({
  [`${folder}/package.json`]: {
    dependencies: { "aspect-weaver": "*" },
    scripts: { dev: "tsx src/a.ts", test: "vitest" },
  },
  [`${folder}/tsconfig.json`]: { compilerOptions: { ...QUICK, noEmit: true } },
  [`${folder}/src/a.ts`]: "export {};",
});

/** Runs `init`, with the calls of a function of `fs` that `fails` selects failing. Tells whether any did. */
function initFailing(project, name, fails) {
  const original = fs[name];
  let [calls, hasFailed] = [0, false];
  fs[name] = (...args) => {
    if (!fails(calls++)) return original(...args);
    hasFailed = true;
    if (name === "writeFileSync") original(args[0], "{");
    throw Object.assign(new Error("EIO: i/o error, write"), { syscall: "write" });
  };
  try {
    return { ...run(project.folder, ["init"]), hasFailed };
  } finally {
    fs[name] = original;
  }
}

test("whichever write or rename of init fails, the whole workspace is as it was", (t) => {
  const project = folderWith({ "package.json": { workspaces: ["a", "b"] }, ...member("a"), ...member("b") });
  const before = contentsOf(project);
  const FILES = 10;
  for (const name of ["writeFileSync", "renameSync"]) {
    for (let first = 0; first < FILES; first++) {
      // Every other time the fault stays, and hits the undoing too.
      const { status, stdout, stderr } = initFailing(project, name, (call) =>
        first % 2 ? call >= first : call === first,
      );
      t.deepEqual([status, stdout, contentsOf(project)], [1, "", before], `${name} ${first}`);
      t.regex(stderr, /^error: Cannot write '.*\/[ab]\/[^']*\.(?:json|ts|mjs)': EIO: i\/o error\.\n$/);
    }
  }
  t.like(
    initFailing(project, "renameSync", (call) => call >= FILES),
    { status: 0, hasFailed: false },
  );
  t.false(contentsOf(project).some(([name]) => name.endsWith(".tmp")));
});

test("after a run that was killed, init ends where a first run does", (t) => {
  const files = { "package.json": { scripts: { dev: "tsx src/a.ts", test: "vitest" } }, "src/a.ts": "export {};" };
  const first = folderWith(files);
  init(t, first);
  const wanted = contents(first);
  const created = Object.keys(wanted).filter((name) => !(name in files));
  const abandoned = ".aspect-weaver-99999999-00000000-0000-0000-0000-000000000000.tmp";
  for (const left of [
    Object.fromEntries(created.map((name) => [name, ""])),
    { "src/aspects/example.ts": wanted["src/aspects/example.ts"], [abandoned]: "{" },
  ]) {
    const project = folderWith({ ...files, ...left });
    init(t, project);
    t.deepEqual(contents(project), wanted);
  }
});

onPosix("init leaves alone a file that is linked from outside the project, and prints the lines to add", (t) => {
  const shared = { "tsconfig.json": `{\n  "include": ["src"]\n}\n`, "vite.config.ts": "export default {};\n" };
  const other = folderWith(shared);
  const project = folderWith({ "package.json": { scripts: { build: "tsc", dev: "vite" } }, "src/a.ts": "export {};" });
  for (const name of Object.keys(shared)) fs.symlinkSync(other.path(name), project.path(name));
  const { stdout } = run(project.folder, ["init"]);
  t.like(contents(other), shared);
  t.regex(stdout, /tsconfig\.json is a link to a file outside[^]*"transform": "aspect-weaver\/transformer"/);
  t.regex(stdout, /vite\.config\.ts is linked from outside[^]*by hand[^]*plugins: \[aspectWeaver\(\)\]/);
  t.deepEqual(statuses(project), { build: "weaves", dev: "unwoven" });
});
