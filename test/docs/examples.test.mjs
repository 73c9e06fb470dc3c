// An example is a run of files, closed by a `text` block with what the compiler and then the program print.
import test from "ava";
import { codeBlocks } from "../support/markdown.mjs";
import { Project } from "../support/project.mjs";

// The profile that the pages speak of.
process.env.ASPECT_PROFILES = "test";

function examplesOf(page) {
  const examples = [];
  let files = {};
  for (const { language, code, file } of codeBlocks(page)) {
    if (file) files[file] = code;
    if (language !== "text") continue;
    examples.push({ files, printed: code });
    files = {};
  }
  return examples;
}

function buildAndRun(files) {
  const project = new Project({ files, config: {}, packages: ["rxjs", "hono", "kysely", "lru-cache"] });
  const { output, errors } = project.compile();
  return errors.length > 0 ? output : `${output}${project.run().join("\n")}\n`;
}

for (const page of [
  "docs/reference/advice.md",
  "docs/reference/annotations.md",
  "docs/reference/control-flow.md",
  "docs/reference/error-filters.md",
  "docs/reference/fields.md",
  "docs/reference/later-results.md",
  "docs/reference/publishing-aspects.md",
  "docs/reference/ready-made-aspects.md",
  "docs/reference/recipes.md",
  "docs/reference/switching-aspects.md",
]) {
  test(`${page}: all code belongs to an example`, (t) => {
    const blocks = codeBlocks(page);
    t.deepEqual(
      blocks.filter(({ language, file }) => !file && language !== "text"),
      [],
    );
    t.is(blocks.at(-1).language, "text");
  });

  for (const [index, { files, printed }] of examplesOf(page).entries()) {
    test(`${page}: example ${index + 1} (${Object.keys(files).join(", ")}) prints what the page says`, (t) => {
      t.is(buildAndRun(files), printed);
    });
  }
}
