// Aspects and classes that live outside the compiled files, or behind a specifier that only the compiler knows.
import test from "ava";
import { Project } from "../support/project.mjs";
import { built, entry, FORMATS } from "./setting.mjs";

const MAIN = { "src/deep/main.ts": `export function f() {} f();` };
const run = (settings) => built(new Project(settings)).run("dist/deep/main.js");

const classNoting = (text) => `class Audit { note() { console.log("${text}"); } }`;
const CLASS_TYPES = `export declare class Audit { note(): void }`;

function packageOf(name, manifest, files) {
  const all = { "package.json": { name, version: "1.0.0", ...manifest }, ...files };
  return Object.fromEntries(Object.entries(all).map(([file, text]) => [`node_modules/${name}/${file}`, text]));
}

const ESM = { type: "module", exports: "./index.js" };
const CLASS = { class: "Audit" };

/** Each prints its own name. */
const PACKAGES = {
  "cjs-typed": [CLASS, {}, { "index.js": `exports.Audit = ${classNoting("cjs-typed")}`, "index.d.ts": CLASS_TYPES }],
  "cjs-untyped": [CLASS, {}, { "index.js": `${classNoting("cjs-untyped")}; module.exports = { Audit };` }],
  "cjs-computed": [
    CLASS,
    {},
    { "index.js": `Object.assign(exports, { Audit: ${classNoting("cjs-computed")} });`, "index.d.ts": CLASS_TYPES },
  ],
  "cjs-functions": [{}, {}, { "index.js": `exports.note = () => console.log("cjs-functions");` }],
  "cjs-computed-functions": [
    {},
    {},
    {
      "index.js": `Object.assign(exports, { note() { console.log("cjs-computed-functions"); } });`,
      "index.d.ts": `export declare function note(): void;`,
    },
  ],
  "cjs-object": [{}, {}, { "index.js": `module.exports = { other: 1 + 1, note() { console.log("cjs-object"); } };` }],
  "@scope/esm-typed": [
    CLASS,
    ESM,
    { "index.js": `export ${classNoting("@scope/esm-typed")}`, "index.d.ts": CLASS_TYPES },
  ],
  "esm-default": [CLASS, ESM, { "index.js": `export default ${classNoting("esm-default")}` }],
  "esm-functions": [{}, ESM, { "index.js": `export function note() { console.log("esm-functions"); }` }],
};

const FAILURES = packageOf(
  "db",
  {},
  {
    "index.js": `
      class DbError extends Error {}
      module.exports = { DbError, errors: { Timeout: class extends Error {} } };`,
    "index.d.ts": `
      export declare class DbError extends Error { code?: string }
      declare class Timeout extends Error { ms?: number }
      declare const errors_Timeout: typeof Timeout;
      type errors_Timeout = Timeout;
      declare namespace errors { export { errors_Timeout as Timeout } }
      export { errors };`,
  },
);

for (const [format, settings] of Object.entries(FORMATS)) {
  test(`${format}: aspects in packages, with and without types`, (t) => {
    const canLoad = ([, [, manifest]]) => settings.esm || manifest !== ESM || process.features.require_module;
    const packages = Object.entries(PACKAGES).filter(canLoad);
    const files = Object.assign({ ...MAIN }, ...packages.map(([name, [, ...rest]]) => packageOf(name, ...rest)));
    const aspects = packages.map(([name, [named]]) => entry(name, undefined, named));
    t.deepEqual(
      run({ files, config: { aspects }, ...settings }),
      packages.map(([name]) => name),
    );
  });

  test(`${format}: aspects behind "paths", a barrel and "imports", and in JavaScript that is not compiled`, (t) => {
    const files = {
      ...MAIN,
      "package.json": { name: "app", type: settings.esm ? "module" : "commonjs", imports: { "#own": "./dist/own.js" } },
      "src/aspects/mapped.ts": `export ${classNoting("mapped")}`,
      "src/aspects/inner.ts": `export default ${classNoting("barrel")}`,
      "src/aspects/index.ts": `export { default as Audit } from "./inner.js";`,
      "src/own.ts": `export ${classNoting("imports")}`,
      "tools/plain.cjs": `exports.Audit = ${classNoting("plain")}`,
    };
    const aspects = ["@aspects/mapped", "./src/aspects", "#own", "./tools/plain.cjs"].map((module) => entry(module));
    const options = { paths: { "@aspects/*": ["./src/aspects/*"] } };
    t.deepEqual(run({ files, config: { aspects }, options, ...settings }), ["mapped", "barrel", "imports", "plain"]);
  });

  test(`${format}: a library's error classes as \`throwing\` types`, (t) => {
    const files = {
      ...FAILURES,
      "src/audit.ts": `
        import type { DbError, errors } from "db";
        export function onDb(error: DbError) { console.log("db", error.message); }
        export function onTimeout(error: errors.Timeout) { console.log("timeout", error.message); }`,
      "src/fail.ts": `export function fail(error: Error) { throw error; }`,
      "src/deep/main.ts": `
        import db from "db";
        import { fail } from "../fail.js";
        for (const error of [new Error("0"), new db.DbError("1"), new db.errors.Timeout("2")]) try { fail(error); } catch {}`,
    };
    const advice = ["onDb", "onTimeout"].map((method) => ({ kind: "afterThrowing", method, throwing: "error" }));
    const config = { aspects: [{ module: "./src/audit.ts", pointcut: "execution(* fail(..))", advice }] };
    t.deepEqual(run({ files, config, ...settings }), ["db 1", "timeout 2"]);
  });
}

test("a CommonJS file is refused an aspect from a package that can only be imported", (t) => {
  const manifest = { type: "module", exports: { import: "./index.js" } };
  const files = { ...MAIN, ...packageOf("only-esm", manifest, { "index.js": `export ${classNoting("")}` }) };
  const { output, written } = new Project({ files, config: { aspects: [entry("only-esm")] } }).compile();
  t.regex(output, /main\.ts\(1,1\): error .*CommonJS and cannot load .*'only-esm'/);
  t.deepEqual(written, {});
});
