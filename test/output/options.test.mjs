// The compiler options and kinds of source file that change what is emitted.
import test from "ava";
import { AUDIT, audited, built, drive, entry } from "../loading/setting.mjs";
import { Project } from "../support/project.mjs";

/** One file that imports its aspect, and one that the aspect imports. */
const FILES = {
  "src/audit.ts": `
    import type { JoinPoint } from "aspect-weaver";
    import { Printer } from "./printer.js";
    const printer = new Printer();
    export class Audit { note(jp: JoinPoint) { printer.print("advice " + jp.signature.name); } }`,
  "src/printer.ts": `export class Printer { print(text: string) { console.log(text); } }`,
  "src/main.ts": `
    import * as printers from "./printer.js";
    export default async function main({ text, ...rest }: { text: string }) { new printers.Printer().print(text); }
    void main({ text: "main" });`,
};

const BUNDLER = { moduleResolution: "bundler" };

const SETTINGS = {
  "module commonjs": { options: { module: "commonjs", ...BUNDLER } },
  "module node16": { options: { module: "node16" } },
  "module es2015": { options: { module: "es2015", target: "es2015", ...BUNDLER }, esm: true },
  "module esnext": { options: { module: "esnext", target: "esnext", ...BUNDLER }, esm: true },
  "module preserve": { options: { module: "preserve", ...BUNDLER }, esm: true },
  isolatedModules: { options: { isolatedModules: true } },
  verbatimModuleSyntax: { options: { verbatimModuleSyntax: true }, esm: true },
  "importHelpers in CommonJS": { options: { importHelpers: true, target: "es2015" }, packages: ["tslib"] },
  "importHelpers in ESM": { options: { importHelpers: true, target: "es2015" }, packages: ["tslib"], esm: true },
  "noEmitHelpers and removeComments": { options: { noEmitHelpers: true, removeComments: true }, esm: true },
  rewriteRelativeImportExtensions: { options: { rewriteRelativeImportExtensions: true }, esm: true },
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test(name, (t) => {
    t.deepEqual(built(audited({ files: FILES, ...settings })).run(), ["advice main", "advice print", "main"]);
  });
}

test("verbatimModuleSyntax keeps an import of types alone, so it can close a cycle", (t) => {
  const files = {
    "src/audit.ts": `import { type Order } from "./main.js"; ${AUDIT}`,
    "src/main.ts": `export class Order { place() {} }`,
  };
  const project = built(audited({ files, options: { verbatimModuleSyntax: true }, esm: true }));
  t.deepEqual(project.run("dist/audit.js"), []);
  t.deepEqual(drive(project, "dist/main.js", "new m.Order().place();"), ["advice place"]);
});

test("allowJs: ES modules and CommonJS, with an aspect that imports what it advises", (t) => {
  const files = {
    "src/printer.js": `"use strict"; function print(text) { console.log(text); } module.exports = { print };`,
    "src/audit.js": `
      const { print } = require("./printer.js");
      class Audit { note(jp) { print("advice " + jp.signature.name); } }
      module.exports = { Audit };`,
    "src/orders.cjs": `const { print } = require("./printer"); class Orders { place() { print("placed"); } } module.exports = Orders;`,
    "src/main.mjs": `import Orders from "./orders.cjs"; export const main = () => new Orders().place(); main();`,
  };
  const project = new Project({ files, config: { aspects: [entry("./src/audit.js")] }, options: { allowJs: true } });
  t.deepEqual(built(project).run("dist/main.mjs"), ["advice main", "advice place", "advice print", "placed"]);
  t.deepEqual(drive(project, "dist/printer.js", `m.print("outside");`), ["advice print", "outside"]);
});

const JSX_TYPES = `declare namespace JSX { interface IntrinsicElements { [name: string]: any } }`;
const VIEW = `export const View = (props: { name: string }) => <b>{props.name}</b>; console.log(<View name="x" />);`;
const RENDER = `(type, props, ...children) => typeof type === "string" ? type + ":" + (children[0] ?? props.children) : type(props)`;

test("TSX with a factory that a pragma names", (t) => {
  const files = {
    "src/jsx.d.ts": JSX_TYPES,
    "src/h.ts": `export const h: (...args: any[]) => any = ${RENDER};`,
    "src/main.tsx": `/** @jsx h */\nimport { h } from "./h.js";\n${VIEW}`,
  };
  const project = audited({ files, pointcut: "execution(* View(..))", options: { jsx: "react" } });
  t.deepEqual(built(project).run(), ["advice View", "b:x"]);
});

test("TSX with the automatic runtime, and an aspect in a .tsx file", (t) => {
  const files = {
    "node_modules/ui/jsx-runtime.js": `exports.jsx = ${RENDER};`,
    "node_modules/ui/jsx-runtime.d.ts": `export ${JSX_TYPES}`,
    "src/audit.tsx": AUDIT,
    "src/main.tsx": VIEW,
  };
  const options = { jsx: "react-jsx", jsxImportSource: "ui" };
  const project = new Project({ files, config: { aspects: [entry("./src/audit.tsx")] }, options });
  t.deepEqual(built(project).run(), ["advice View", "b:x"]);
  const preserved = project.build({ options: { jsx: 1 } });
  t.regex(preserved["dist/main.jsx"], /require\("\.\/audit\.jsx"\)/);
});

const OLD = { ignoreDeprecations: "6.0", moduleResolution: "node10" };
const MODULE = { "src/main.ts": `export function f() {}` };

const REFUSED = {
  outFile: [{ files: MODULE, options: { ...OLD, module: "amd", outFile: "dist/all.js" } }, /'outFile'.*Use 'outDir'/],
  "a script among ES modules": [
    { files: { "src/main.ts": `function f() {}` }, options: { module: "esnext", ...BUNDLER } },
    /main\.ts\(1,1\): error .*Add 'export \{\};'/,
  ],
};

for (const [name, [settings, message]] of Object.entries(REFUSED)) {
  test(`${name} is refused`, (t) => {
    const { output, written } = audited(settings).compile();
    t.regex(output, message);
    t.deepEqual(written, {});
  });
}

test("module umd", (t) => {
  const project = audited({ files: FILES, options: { ...OLD, module: "umd" } });
  t.deepEqual(built(project).run(), ["advice main", "advice print", "main"]);
});
