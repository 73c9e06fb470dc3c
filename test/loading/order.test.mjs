// Cycles that were there before, and the order in which modules run.
import test from "ava";
import { Project } from "../support/project.mjs";
import { AUDIT, audited, built, changedFiles, entry, FORMATS } from "./setting.mjs";

const NOISY_AUDIT = `${AUDIT} console.log("aspect");`;

for (const [format, settings] of Object.entries(FORMATS)) {
  test(`${format}: a hoisted function that is called during a cycle is advised`, (t) => {
    const files = {
      "src/a.ts": `import { early } from "./b.js"; export function f() { return 1; } console.log(early);`,
      "src/b.ts": `import { f } from "./a.js"; export const early = f();`,
    };
    const project = audited({ files, ...settings });
    t.deepEqual(changedFiles(project), ["dist/a.js"]);
    t.deepEqual(project.run("dist/a.js"), ["advice f", "1"]);
  });

  test(`${format}: the file's own imports run before its aspects`, (t) => {
    const files = {
      "src/audit.ts": NOISY_AUDIT,
      "src/polyfill.ts": `console.log("polyfill");`,
      "src/last.ts": `console.log("last"); export {};`,
      "setup.cjs": `console.log("setup");`,
      "setup.d.cts": "export {};",
      "src/main.ts": `import "../setup.cjs"; import "./polyfill.js"; type T = 1; function f() {} export * from "./last.js"; f();`,
    };
    t.deepEqual(built(audited({ files, ...settings })).run(), ["setup", "polyfill", "last", "aspect", "advice f"]);
  });

  test(`${format}: target(Sub) in Base.ts does not import Sub.ts`, (t) => {
    const files = {
      "src/Base.ts": `export class Base { work() {} }`,
      "src/Sub.ts": `import { Base } from "./Base.js"; export default class Sub extends Base {} console.log("Sub loads");`,
      "src/main.ts": `
        import { Base } from "./Base.js";
        new Base().work();
        import("./Sub.js").then((m: any) => new (m.default.default ?? m.default)().work());`,
    };
    const project = audited({ files, pointcut: "execution(* work()) && target(Sub)", ...settings });
    t.deepEqual(built(project).run(), ["Sub loads", "advice work"]);
  });

  test(`${format}: types are still elided, in a file that is woven`, (t) => {
    const files = {
      "src/shapes.ts": `export interface Shape {} export const value = 1;`,
      "src/unused.ts": `export class Unused {} console.log("must not load");`,
      "src/main.ts": `
        import { Shape, value } from "./shapes.js";
        import { Unused } from "./unused.js";
        export { Shape };
        function f(shape?: Shape, unused?: Unused) { console.log(value); }
        f();`,
    };
    t.deepEqual(built(audited({ files, ...settings })).run(), ["advice f", "1"]);
  });

  test(`${format}: a file with no import or export is woven`, (t) => {
    const files = { "src/main.ts": `function f() {} f();` };
    t.deepEqual(built(audited({ files, ...settings })).run(), ["advice f"]);
  });
}

test("CommonJS: configuration between the imports runs before the aspects, in a cycle too", (t) => {
  const files = {
    "src/audit.ts": NOISY_AUDIT,
    "src/dotenv.ts": `export const config = () => console.log("config");`,
    "src/back.ts": `import "./main.js"; console.log("back");`,
    "src/main.ts": `
      import "./back.js";
      import { config } from "./dotenv.js";
      config();
      require("./dotenv.js").config();
      export function f() {}
      f();`,
  };
  const project = audited({ files, pointcut: "execution(* f())" });
  t.deepEqual(built(project).run(), ["back", "config", "config", "aspect", "advice f"]);
});

test("CommonJS: advised code that runs between the imports has its aspects", (t) => {
  const files = { "src/main.ts": `f(); import "./last.js"; function f() {}`, "src/last.ts": `export {};` };
  t.deepEqual(built(audited({ files })).run(), ["advice f"]);
});

test("CommonJS: a hoisted function is advised when called back by a lazy or an unseen `require`", (t) => {
  const files = {
    "src/main.ts": `import "./lazy.js"; export function f() {}`,
    "src/lazy.ts": `const call = () => require("./main.js").f(); call(); export {};`,
    "src/second.ts": `import "./middle.js"; export function g() {}`,
    "src/middle.ts": `require("../legacy.js"); export {};`,
    "legacy.js": `require("./dist/second.js").g();`,
  };
  const project = built(audited({ files, pointcut: "execution(* f()) || execution(* g())" }));
  t.deepEqual(project.run(), ["advice f"]);
  t.deepEqual(project.run("dist/second.js"), ["advice g"]);
});

test("ESM: a hoisted function is advised when called through a barrel, before its file has imported anything", (t) => {
  const files = {
    "src/index.ts": `export * from "./early.js"; export * from "./a.js";`,
    "src/early.ts": `import { f } from "./index.js"; console.log(f());`,
    "src/a.ts": `import { g } from "./util.js"; export function f() { return g(); }`,
    "src/util.ts": `export function g() { return 1; }`,
  };
  t.deepEqual(built(audited({ files, esm: true })).run("dist/index.js"), ["advice f", "advice g", "1"]);
});

test("an .mts file takes a .cts aspect, by name or by default", (t) => {
  const files = {
    "src/named.cts": AUDIT,
    "src/unnamed.cts": AUDIT.replace("export class", "export default class"),
    "src/functions.cts": `export function note() { console.log("function"); }`,
    "src/main.mts": `function f() {} f();`,
  };
  const aspects = [entry("./src/named.cts"), entry("./src/unnamed.cts"), entry("./src/functions.cts", undefined, {})];
  const project = built(new Project({ files, config: { aspects } }));
  t.deepEqual(project.run("dist/main.mjs"), ["advice f", "advice f", "function"]);
});

test("a .cts file that cannot load its .mts aspect is refused", (t) => {
  const files = { "src/audit.mts": AUDIT, "src/main.cts": `export function f() {}` };
  const project = new Project({
    files,
    config: { aspects: [entry("./src/audit.mts")] },
    options: { module: "node16" },
  });
  const { output, written } = project.compile();
  t.regex(
    output,
    /main\.cts\(1,1\): error .*cannot load the ES module 'src\/audit\.mts'.*Make that module a \.cts file/,
  );
  t.deepEqual(written, {});
});
