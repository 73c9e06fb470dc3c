import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { codeBlocks, withoutDurations } from "../support/markdown.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";
import { require } from "./woven.mjs";

const pageOf = (name) => `docs/reference/aspects/${name}.md`;
const { definitions } = require("aspect-weaver/aspects.schema.json");
const NAMES = definitions.aspect.properties.use.anyOf[0].enum;
const PACKAGES = ["@opentelemetry/api", "@opentelemetry/sdk-trace-node", "@electric-sql/pglite", "zod", "rxjs"];

/** An example is the files from a config on, and the text that they print. */
function examplesOf(name) {
  const examples = [];
  let files;
  for (const { file, code, language } of codeBlocks(pageOf(name))) {
    if (file === "aspects.config.json") files = {};
    if (file && files) files[file] = code;
    if (language !== "text" || !files) continue;
    examples.push({ files, output: code });
    files = undefined;
  }
  return examples;
}

for (const name of NAMES) {
  test(`the examples of ${name} print what the page says`, (t) => {
    for (const { files, output } of examplesOf(name)) {
      const project = new Project({ files, packages: PACKAGES });
      project.build();
      const { status, stdout, stderr } = project.node("dist/main.js");
      t.is(withoutDurations(stderr + stdout), withoutDurations(output));
      t.is(status, 0);
    }
  });
}

test("each page lists the options that the schema has", (t) => {
  for (const [index, name] of NAMES.entries()) {
    const page = fs.readFileSync(path.join(CHECKOUT, pageOf(name)), "utf8");
    const options = Object.keys(definitions.aspect.allOf[index].then.properties.options.properties);
    t.deepEqual(
      options.filter((option) => !page.includes(`\`${option}\``)),
      [],
      name,
    );
  }
});
