import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { codeBlocks } from "./support/markdown.mjs";
import { pack, shell } from "./support/package.mjs";
import { CHECKOUT, emptyFolder } from "./support/project.mjs";

const blocks = codeBlocks("README.md");
const [install, start] = blocks.filter(({ language }) => language === "sh").map(({ code }) => code.trim());
const printed = blocks.find(({ language }) => language === "text").code;

test.before((t) => {
  const folder = emptyFolder();
  const tarball = pack();
  for (const line of install.split("\n")) shell(line.replace("aspect-weaver", `"${tarball}"`), folder);
  for (const { file, code } of blocks.filter((block) => block.file)) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), code);
  }
  t.context = { folder, tarball };
});

test.serial("the README's steps give a woven program in an empty folder", (t) => {
  t.is(shell(start, t.context.folder), printed);
});

test.serial("the same steps work in an ES module project", (t) => {
  shell("npm pkg set type=module", t.context.folder);
  t.is(shell(start, t.context.folder), printed);
  t.regex(fs.readFileSync(path.join(t.context.folder, "dist/main.js"), "utf8"), /^import \* as /);
});

test.serial("the README's first steps set up an empty folder, and what init says to run shows advice", (t) => {
  const folder = emptyFolder();
  const [, init] = blocks[0].code.trim().split("\n");
  fs.symlinkSync(path.join(t.context.folder, "node_modules"), path.join(folder, "node_modules"), "junction");
  const next = shell(init, folder).match(/(?<=^ {2})\S.*/gm);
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
