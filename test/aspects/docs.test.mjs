import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { codeBlocks } from "../support/markdown.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";
import { require } from "./woven.mjs";

const PAGE = "docs/ready-made-aspects.md";
const { definitions } = require("aspect-weaver/aspects.schema.json");
const NAMES = definitions.aspect.properties.use.enum;
const PACKAGES = ["@opentelemetry/api", "@opentelemetry/sdk-trace-node", "@electric-sql/pglite", "zod"];

/** An example is the files from a config on, and the text that they print. */
function examples() {
  const found = new Map();
  let example;
  for (const { file, code, language } of codeBlocks(PAGE)) {
    if (file === "aspects.config.json") found.set(/"use": "(.*?)"/.exec(code)[1], (example = { files: {} }));
    if (file) example.files[file] = code;
    if (language === "text") example.output = code;
  }
  return found;
}

const withoutDurations = (text) => text.replace(/"durationMs":[\d.]+/g, '"durationMs":0').trimEnd();

for (const name of NAMES) {
  test(`the example of ${name} prints what the page says`, (t) => {
    const { files, output } = examples().get(name);
    const project = new Project({ files, packages: PACKAGES });
    project.build();
    const { status, stdout, stderr } = project.node("dist/main.js");
    t.is(withoutDurations(stderr + stdout), withoutDurations(output));
    t.is(status, 0);
  });
}

test("each section lists the options that the schema has", (t) => {
  const sections = fs.readFileSync(path.join(CHECKOUT, PAGE), "utf8").split(/^## /m);
  for (const [index, name] of NAMES.entries()) {
    const section = sections.find((text) => text.startsWith(`${name}\n`));
    const firstCells = section.match(/^\| `[^|]*/gm).join("");
    const listed = [...firstCells.matchAll(/`(\w+)`/g)].map(([, option]) => option);
    const { $ref } = definitions.aspect.allOf[index].then.properties.options;
    t.deepEqual(listed.sort(), Object.keys(definitions[$ref.split("/").at(-1)].properties).sort());
  }
});
