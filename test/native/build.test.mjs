// `aspect-weaver build` on TypeScript 7.1.
import fs from "node:fs";
import test from "ava";
import { checkWatch, checkWatchedReferences, writeTimes } from "../builds/freshness.mjs";
import { advising, base, CHANGES, LISTING_CONFIGS, SERVICES } from "../builds/layouts.mjs";
import { singleProject, SOURCES, tsconfig, twoProjects } from "../builds/layouts.mjs";
import { Running, settled } from "../builds/processes.mjs";
import { BIN } from "../cli/command-line.mjs";
import { build, killingAt, nativeProject, takeOutput, tsc } from "./project.mjs";

const CLEAN = { status: 0, stderr: "" };

const THROWING = `import { Middle } from "./middle";
import { Size, type Unused } from "./size";
import rates from "./rates.json";

export class Orders extends Middle {
  work() {
    const names = ["é😀", Size.Large, rates.vat]
    console.log(...names); throw new Error("failed");
  }
}`;

for (const [kind, options] of [
  ["const enum", { sourceMap: true, declaration: true, declarationMap: true, newLine: "crlf" }],
  ["enum", { inlineSourceMap: true, inlineSources: true, declaration: true, emitBOM: true }],
]) {
  test(`with an imported ${kind}, all but the advised file is byte for byte that of tsc, and stacks are exact`, (t) => {
    const project = nativeProject({
      ...singleProject(options, LISTING_CONFIGS),
      "base.json": advising("within(Orders)"),
      "src/size.ts": `export ${kind} Size { Small = 1, Large }\nexport type Unused = 1;`,
      "src/index.ts":
        'export { Size, Unused } from "./size";\nimport { Size } from "./size";\nconsole.log(Size.Small);',
      "src/rates.json": { vat: 7 },
      "src/orders.ts": `\ufeff${THROWING}`,
    });
    t.like(tsc(project), CLEAN);
    const plain = takeOutput(project);
    const { status, stdout } = build(project);
    t.is(status, 0);
    t.regex(stdout, /^Using TypeScript 7\.[\d.]+ \(the project's\)\nBuilding tsconfig\.json\n$/);

    const ran = project.node("--enable-source-maps", "dist/main.js");
    t.is(ran.stdout, "note\né😀 2 7\n");
    t.regex(ran.stderr, /at Orders\.work \(.*src.orders\.ts:8:34\)/);
    const woven = takeOutput(project);
    t.deepEqual(Object.keys(woven), Object.keys(plain));
    t.deepEqual(
      Object.keys(woven).filter((name) => woven[name] !== plain[name]),
      options.sourceMap ? ["orders.js", "orders.js.map"] : ["orders.js"],
    );
    if (options.inlineSources)
      t.is(JSON.parse(Buffer.from(woven["orders.js"].split("base64,")[1], "base64")).sourcesContent[0], THROWING);
  });
}

test("decorator metadata is that of tsc, also where advice widens a type that it is made from", (t) => {
  const project = nativeProject({
    ...singleProject({ experimentalDecorators: true, emitDecoratorMetadata: true, noEmitOnError: true }),
    "base.json": {
      aspects: [
        { module: "./src/log.ts", advice: [{ kind: "around", method: "again", pointcut: "execution(* *(..))" }] },
      ],
    },
    "src/log.ts": "export function again(jp: any) { try { jp.proceed(); } finally { return jp.proceed(); } }",
    "src/sizes.ts": `
      export function size() { return 1; }
      export type Size = ReturnType<typeof size>;
      export const Column: any = () => {};
      Object.assign(Reflect, { metadata: (key: string, value: unknown) => () => console.log(key, value) });`,
    "src/box.ts": `import { Column } from "./sizes"; export class Box { @Column name = ""; open() {} }`,
    "src/main.ts": `
      import { Column, type Size } from "./sizes";
      import { Box } from "./box";
      class Row { @Column size!: Size; @Column box!: Box; save() { console.log("saved"); } }
      new Row().save();`,
  });
  t.like(tsc(project), CLEAN);
  const plain = project.run();
  t.true(plain.includes("design:type [Function: Number]"));
  t.like(build(project), CLEAN);
  t.deepEqual(project.run(), [...plain, "saved"]);
});

test("the errors are those of tsc, and the output is written in spite of them unless noEmitOnError is set", (t) => {
  const project = nativeProject({
    ...singleProject(),
    "src/wrong.ts": 'export const count: number = "\x1b[2J";\nlost();',
  });
  const { status, stdout } = build(project);
  t.is(status, 1);
  t.true(stdout.endsWith(`${tsc(project, "--noEmit").stdout}Found 2 errors in tsconfig.json.\n`), stdout);
  t.deepEqual(project.run(), ["note", "body"]);

  takeOutput(project);
  t.is(build(project.write({ "tsconfig.json": tsconfig({ noEmitOnError: true }) })).status, 1);
  t.deepEqual(takeOutput(project), {});
});

for (const [what, files, message] of [
  ["a mistake in the config", { "base.json": advising(SERVICES, "nte") }, /base\.json\(\d+,\d+\): error TS97022/],
  ["a syntax error in an advised file", { "src/orders.ts": `${SOURCES["src/orders.ts"]} (` }, /orders\.ts.*TS1109/],
  ["an option that TypeScript 7 has dropped", { "tsconfig.json": tsconfig({ baseUrl: "." }) }, /TS5102.*baseUrl/],
  [
    "an output that would overwrite a source",
    { "tsconfig.json": tsconfig({ allowJs: true, outDir: undefined }), "src/old.js": "exports.old = 1;" },
    /TS5055.*old\.js/,
  ],
  [
    "a type error in an aspect that the tsconfig does not list",
    {
      "tsconfig.json": tsconfig({}, { include: ["src/main.ts", "*.d.ts"] }),
      "src/log.ts": "export function note() { lost(); }",
    },
    /log\.ts\(1,26\): error TS2304/,
  ],
]) {
  test(`${what} is reported once, and nothing is written`, (t) => {
    const project = nativeProject({ ...singleProject(), ...files });
    const { status, stdout, stderr } = build(project);
    t.deepEqual([status, stderr], [1, ""]);
    t.regex(stdout, message);
    t.regex(stdout, /\nFound 1 error in tsconfig\.json\.\n$/);
    t.false(["dist", "src/main.js"].some((name) => fs.existsSync(project.path(name))));
  });
}

for (const moment of ["--noEmit", "createSnapshot", "getSymbolAtLocation", "updateSnapshot", "getDeclarationEmit"]) {
  test(`a native process that is killed at ${moment} ends the build with an error, and no output`, (t) => {
    const project = nativeProject(singleProject({ declaration: true }));
    const { status, stdout, stderr } = project.node(...killingAt(project, moment), BIN, "build");
    t.is(status, 1);
    t.regex(stdout + stderr, /error.*native process has crashed or was killed/);
    t.notRegex(stdout + stderr, /\n +at |This is a bug/);
    t.deepEqual(takeOutput(project), {});
  });
}

test("--no-native compiles with the package's own TypeScript", (t) => {
  const project = nativeProject(singleProject());
  t.regex(
    build(project, "--no-native").stdout,
    /^Using TypeScript 6\..*own, as the project's 7\.[\d.]+ is switched off/,
  );
  t.deepEqual(project.run(), ["note", "body"]);
});

test("an incremental build stays fresh, also after a plain tsc, and starts no compiler when nothing has changed", (t) => {
  const project = nativeProject(singleProject({ incremental: true }));
  const withNoCompiler = killingAt(project, "--api");
  for (const [what, files, printed] of [["the first", {}, ["note", "body"]], ...CHANGES]) {
    t.like(build(project.write(files)), CLEAN, what);
    t.deepEqual(project.run(), printed, what);
  }
  const times = writeTimes(project);
  t.like(project.node(...withNoCompiler, BIN, "build"), CLEAN);
  t.deepEqual(writeTimes(project), times);

  tsc(project, "--incremental", "false");
  t.deepEqual(project.run(), ["body"]);
  t.like(build(project), CLEAN);
  t.deepEqual(project.run(), ["note", "body"]);
});

for (const [where, outDir] of [
  ["in a new folder", "build/app"],
  ["beside the sources", undefined],
]) {
  test(`an incremental build does not take its own output ${where} for a change`, (t) => {
    const project = nativeProject(singleProject({ incremental: true, outDir }, { include: ["."] }));
    const withNoCompiler = killingAt(project, "--api");
    t.like(build(project), CLEAN);
    t.like(project.node(...withNoCompiler, BIN, "build"), CLEAN);

    t.like(build(project.write({ "src/added.ts": "console.log('added');" })), CLEAN);
    t.deepEqual(project.run(`${outDir ?? "src"}/added.js`), ["added"]);
  });
}

test("references are built first, and a type that changes in one weaves the other again", (t) => {
  const project = nativeProject(twoProjects());
  t.regex(build(project).stdout, /\nBuilding lib.tsconfig\.json \(no aspects\)\nBuilding app.tsconfig\.json\n$/);
  t.deepEqual(project.run("app/dist/main.js"), ["note", "body"]);
  t.like(build(project.write({ "lib/src/base.ts": base("") })), CLEAN);
  t.deepEqual(project.run("app/dist/main.js"), ["body"]);
});

test("--watch follows edits, configs and new files, and carries on after errors", async (t) => {
  const project = nativeProject(singleProject());
  const watcher = new Running(t, project, BIN, "build", "--watch");
  await checkWatch(t, project, watcher);

  // After an edit in a function, that file alone is emitted.
  const saying = (word) => ({ "src/orders.ts": SOURCES["src/orders.ts"].replace('"body"', word) });
  for (const [files, errors, printed] of [
    [saying('"edited"'), 0, "edited"],
    [saying('"held back" ('), 1, "edited"],
    [saying('"mended"'), 0, "mended"],
  ]) {
    project.write(files);
    await watcher.until(new RegExp(`Found ${errors} error`));
    const expected = ["other", printed];
    t.deepEqual(await settled(() => project.run(), expected), expected);
  }
});

test("--watch sees a referenced project's new declarations", async (t) => {
  const project = nativeProject(twoProjects());
  await checkWatchedReferences(t, project, new Running(t, project, BIN, "build", "--watch"));
});
