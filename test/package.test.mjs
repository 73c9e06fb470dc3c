import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { codeBlocks, examplesOf, withoutDurations } from "./support/markdown.mjs";
import { pack, shell } from "./support/package.mjs";
import { CHECKOUT, emptyFolder } from "./support/project.mjs";

const blocks = codeBlocks("README.md");
const steps = blocks
  .find(({ language }) => language === "sh")
  .code.trim()
  .split("\n");
const [{ files, printed }] = examplesOf("README.md");

test.before((t) => {
  const folder = emptyFolder();
  const tarball = pack();
  for (const [file, code] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), code);
  }
  const outputs = steps.map((step) => shell(step.replace("install aspect-weaver", `install "${tarball}"`), folder));
  t.context = { folder, tarball, output: outputs.at(-1) };
});

test.serial("the README's steps give a woven program in an empty folder", (t) => {
  t.is(withoutDurations(t.context.output.replace(/^(?:Using|Building) .*\n/gm, "")), withoutDurations(printed));
});

test.serial("tspc builds the same project, as CommonJS and as ES modules", (t) => {
  const { folder } = t.context;
  shell("npm install --save-dev typescript@6.0 ts-patch@3.3", folder);
  for (const type of ["commonjs", "module"]) {
    fs.rmSync(path.join(folder, "dist"), { recursive: true });
    const output = shell(`npm pkg set type=${type} && npx tspc && node dist/main.js`, folder);
    t.is(withoutDurations(output), withoutDurations(printed));
  }
  t.regex(fs.readFileSync(path.join(folder, "dist/main.js"), "utf8"), /^import \* as /m);
});

test.serial("init sets up an empty folder, and what it says to run shows advice", (t) => {
  const folder = emptyFolder();
  fs.symlinkSync(path.join(t.context.folder, "node_modules"), path.join(folder, "node_modules"), "junction");
  const next = shell("npx aspect-weaver init", folder).match(/(?<=^ {2})\S.*/gm);
  t.regex(shell(next.join(" && "), folder), /greet called .*"Ada"/);
});

test.serial("import, require and the bundlers' build share one runtime state", (t) => {
  const script = `
    const required = require("aspect-weaver");
    class Audit {}
    const copies = [import("aspect-weaver"), import("./node_modules/aspect-weaver/dist/esm/runtime/api.js")];
    Promise.all(copies).then((all) => console.log(all.map((copy) => copy.aspectOf(Audit) === required.aspectOf(Audit)).join()));`;
  fs.writeFileSync(path.join(t.context.folder, "state.cjs"), script);
  t.is(shell("node state.cjs", t.context.folder), "true,true\n");
});

test.serial("publint finds nothing", (t) => {
  t.regex(shell(`npx publint --strict "${t.context.tarball}"`, CHECKOUT), /All good/);
});

test.serial("the types resolve under every module resolution", (t) => {
  t.regex(shell(`npx attw --format ascii "${t.context.tarball}"`, CHECKOUT), /No problems found/);
});
