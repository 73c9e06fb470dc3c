// Aspects in another package of a workspace, which the project reaches through a link.
import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";
import { entry, FORMATS } from "./setting.mjs";

const noting = (name, path) => ({
  [`packages/aspects/dist/${path}.js`]: `exports.Audit = class { note() { console.log("${name}"); } };`,
  [`packages/aspects/dist/${path}.d.ts`]: "export declare class Audit { note(): void }",
});

const MODULES = {
  "its own name": ["@acme/aspects", "index", "@acme/aspects"],
  "a path to an export": ["./dist/audit.js", "audit", "@acme/aspects/auditing"],
  "a path under a pattern": ["./dist/more/log/index.js", "more/log/index", "@acme/aspects/more/log"],
  "a path that exports hide": ["./dist/hidden.js", "hidden", "../node_modules/@acme/aspects/dist/hidden.js"],
};

for (const [format, settings] of Object.entries(FORMATS)) {
  test(`${format}: woven code imports a base config's aspects through their package, wherever that lies`, (t) => {
    const exports = { ".": "./dist/index.js", "./auditing": "./dist/audit.js", "./more/*": "./dist/more/*/index.js" };
    const project = new Project({
      ...settings,
      config: { extends: "@acme/aspects" },
      files: {
        "src/main.ts": "export function f() {} f();",
        "packages/aspects/package.json": { name: "@acme/aspects", exports },
        "packages/aspects/aspects.config.json": { aspects: Object.values(MODULES).map(([module]) => entry(module)) },
        ...Object.assign({}, ...Object.entries(MODULES).map(([name, [, path]]) => noting(name, path))),
        "node_modules/@acme/.keep": "",
      },
    });
    fs.symlinkSync(project.path("packages/aspects"), project.path("node_modules/@acme/aspects"), "junction");
    const linked = project.build()["dist/main.js"];
    for (const [, , specifier] of Object.values(MODULES)) t.true(linked.includes(`"${specifier}"`), linked);

    fs.rmSync(project.path("node_modules/@acme/aspects"));
    fs.renameSync(project.path("packages/aspects"), project.path("node_modules/@acme/aspects"));
    t.deepEqual(project.run(), Object.keys(MODULES));
    t.is(project.build()["dist/main.js"], linked);
  });
}
