import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";
import { json, run, runBin, SMALL_LIBRARY, startWatch } from "./command-line.mjs";

const ASPECT = `export class Log { a() { console.log("a"); } b() { console.log("b"); } }`;
const MAIN = `export function greet() { console.log("greet"); }\ngreet();`;
const logging = (method, module = "./src/log.ts") => ({
  aspects: [{ module, class: "Log", advice: [{ kind: "before", pointcut: "execution(* greet())", method }] }],
});

/** With no plugin entry, and the config not among its inputs. */
function app({ options, files, config = logging("a") } = {}) {
  const sources = { "src/log.ts": ASPECT, "src/main.ts": MAIN, ...files };
  return new Project({ config, files: sources, options: { ...SMALL_LIBRARY, plugins: undefined, ...options } });
}

/** `web` refers to `lib`, and takes its aspect from there. `tools` has no aspects. */
function workspace() {
  const tsconfig = (...references) => ({
    compilerOptions: {
      ...SMALL_LIBRARY,
      composite: true,
      module: "nodenext",
      rootDir: "src",
      outDir: "dist",
      types: [],
    },
    include: ["src", "../globals.d.ts"],
    references: references.map((path) => ({ path })),
  });
  return new Project({
    files: {
      "tsconfig.json": { files: [], references: [{ path: "web" }, { path: "tools" }] },
      "lib/tsconfig.json": tsconfig(),
      "lib/aspects.config.json": logging("a"),
      "lib/src/log.ts": ASPECT,
      "lib/src/greet.ts": `export function greet() { console.log("lib"); }`,
      "web/tsconfig.json": tsconfig("../lib"),
      "web/aspects.config.json": logging("a", "../lib/src/log.ts"),
      "web/src/main.ts": `import * as lib from "../../lib/dist/greet.js";\nlib.greet();\n${MAIN}`,
      "tools/tsconfig.json": tsconfig(),
      "tools/src/main.ts": MAIN,
    },
  });
}

const build = ({ folder }) => run(folder, ["build"]);

test("weaves without ts-patch or a plugin entry, and says which compiler it uses", (t) => {
  const project = app();
  const { status, stdout, stderr } = runBin(project.folder, ["build"]);
  t.deepEqual([status, stderr], [0, ""]);
  t.regex(
    stdout,
    /^Using TypeScript [\d.]+ \(aspect-weaver's own, as the project has none\)\nBuilding tsconfig\.json\n$/,
  );
  t.deepEqual(project.run(), ["a", "greet"]);
});

test("writes what the plugin writes, with the config that the plugin entry names", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true, config: "other.json" }];
  const project = app({
    options: { plugins, declaration: true, sourceMap: true },
    files: { "other.json": logging("b") },
  });
  t.is(build(project).status, 0);
  t.deepEqual(project.run(), ["b", "greet"]);
  const outputs = fs.readdirSync(project.path("dist")).map((name) => [`dist/${name}`, project.read(`dist/${name}`)]);
  t.deepEqual(Object.fromEntries(outputs), project.build());
});

test("a weaving error writes no JavaScript; a type error fails too; a warning does not", (t) => {
  for (const incremental of [false, true]) {
    const project = app({ config: logging("c"), options: { incremental } });
    const { status, stdout } = build(project);
    t.is(status, 1);
    t.regex(stdout, /aspects\.config\.json\(\d+,\d+\): error TS97022.*\nFound 1 error in tsconfig\.json/);
    t.false(fs.existsSync(project.path("dist/main.js")));
  }
  const mistyped = build(app({ files: { "src/bad.ts": "export const n: number = '';" } }));
  t.is(mistyped.status, 1);
  t.regex(mistyped.stdout, /src\/bad\.ts\(1,14\): error TS2322/);

  const unmatched = runBin(app({ files: { "src/main.ts": "export {};" } }).folder, ["build"]);
  t.is(unmatched.status, 0);
  t.regex(unmatched.stdout, /warning TS97013/);
});

test("an incremental build follows the config and a deleted output folder, and else emits nothing", (t) => {
  const project = app({ options: { incremental: true } });
  build(project);
  fs.appendFileSync(project.path("dist/main.js"), "// kept");
  build(project);
  t.true(project.read("dist/main.js").endsWith("// kept"));

  build(project.write({ "aspects.config.json": logging("b") }));
  t.deepEqual(project.run(), ["b", "greet"]);
  fs.rmSync(project.path("dist"), { recursive: true });
  build(project);
  t.deepEqual(project.run(), ["b", "greet"]);
  build(project.write({ "aspects.config.json": {} }));
  t.deepEqual(project.run(), ["greet"]);
});

test("builds referenced projects first, each with its own config", (t) => {
  const project = workspace();
  t.regex(run(project.path("web"), ["list"]).stderr, /'\.\.\/lib\/tsconfig\.json' is not built/);
  const { status, stdout } = build(project);
  t.is(status, 0);
  t.regex(
    stdout,
    /Building lib\/tsconfig\.json\nBuilding web\/tsconfig\.json\nBuilding tools\/tsconfig\.json \(no aspects\)/,
  );
  t.deepEqual(project.run("web/dist/main.js"), ["a", "lib", "a", "greet"]);
  t.deepEqual(project.run("tools/dist/main.js"), ["greet"]);
  t.like(json(project.path("web"), ["list"]).joinPoints, [{ name: "greet" }]);

  build(project.write({ "lib/aspects.config.json": logging("b") }));
  t.deepEqual(project.run("web/dist/main.js"), ["b", "lib", "a", "greet"]);
});

test("refuses a build that would weave nothing, or whose references are wrong", (t) => {
  const configless = app();
  fs.rmSync(configless.path("aspects.config.json"));
  const refer = (path) => ({ files: [], references: [{ path }] });
  const refusals = [
    [configless, /no aspects\.config\.json beside the tsconfig/],
    [
      app({ files: { "tsconfig.json": refer("src"), "src/tsconfig.json": {} } }),
      /No project uses 'aspects\.config\.json'/,
    ],
    [app({ files: { "tsconfig.json": refer("gone") } }), /refers to 'gone\/tsconfig\.json', which does not exist/],
    [app({ files: { "tsconfig.json": refer("src"), "src/tsconfig.json": refer("..") } }), /references are circular/],
  ];
  for (const [project, message] of refusals) {
    const { status, stderr } = build(project);
    t.is(status, 1);
    t.regex(stderr, message);
    t.false(fs.existsSync(project.path("dist")));
  }
});

test("takes the settings that are new in TypeScript 7, and still refuses a misspelt one", (t) => {
  const options = { checkers: 4, target: "ES2026", lib: ["es2026", "es2026.array"], singleThreaded: true };
  const project = app({ options });
  t.is(build(project).status, 0);
  t.deepEqual(project.run(), ["a", "greet"]);
  const misspelt = '{ "compilerOptions": { "checkers": 4, "chekers": 4, "quiet": true, }, "include": ["src"] }';
  t.regex(
    build(project.write({ "tsconfig.json": misspelt })).stdout,
    /tsconfig\.json\(1,39\): error TS5023.*\nFound 1 error/,
  );
});

test("warns of another transformer, which it does not run", (t) => {
  const { stderr } = build(app({ options: { plugins: [{ transform: "typia/lib/transform" }, { name: "editor" }] } }));
  t.regex(stderr, /^warning: The transformer 'typia\/lib\/transform' in 'tsconfig\.json' is not run.*\n$/);
});

const settled = (name, errors) => (output) => output.includes(`${name}: Found ${errors} error`);

test("--watch follows the config, and survives a broken or missing one", async (t) => {
  const project = app({ config: {}, options: { checkers: 2 } });
  const watcher = startWatch(t, project.folder);
  await watcher.until(settled("tsconfig.json", 0));

  const steps = [
    [() => project.write({ "aspects.config.json": logging("a") }), 0, "a"],
    [() => project.write({ "aspects.config.json": "{ broken" }), 1, "a"],
    [() => fs.rmSync(project.path("aspects.config.json")), 1, "a"],
    [() => project.write({ "aspects.config.json": logging("b") }), 0, "b"],
  ];
  for (const [change, errors, advice] of steps) {
    change();
    await watcher.until(settled("tsconfig.json", errors));
    t.deepEqual(project.run(), [advice, "greet"]);
  }
});

test("--watch follows an aspect in a referenced project, and a project's first config", async (t) => {
  const project = workspace();
  const watcher = startWatch(t, project.folder);
  await watcher.until(settled("(no aspects)", 0));

  const takesJoinPoint = `import type { JoinPoint } from "aspect-weaver";
    export class Log { a(jp: JoinPoint) { console.log(jp.signature.declaringType); } }`;
  project.write({ "lib/src/log.ts": takesJoinPoint });
  await watcher.until(settled("web/tsconfig.json", 0));
  t.deepEqual(project.run("web/dist/main.js"), ["greet", "lib", "main", "greet"]);

  project.write({ "tools/aspects.config.json": logging("b"), "tools/src/log.ts": ASPECT });
  await watcher.until(settled("tools/tsconfig.json", 0));
  t.deepEqual(project.run("tools/dist/main.js"), ["b", "greet"]);
});
