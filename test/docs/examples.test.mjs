import test from "ava";
import { buildAndRun, codeBlocks, examplesOf } from "../support/markdown.mjs";
import { Project } from "../support/project.mjs";

// The profile that the pages speak of.
process.env.ASPECT_PROFILES = "test";

const PACKAGES = ["rxjs", "hono", "kysely", "lru-cache"];

for (const page of [
  "docs/reference/advice.md",
  "docs/reference/annotations.md",
  "docs/reference/control-flow.md",
  "docs/reference/error-filters.md",
  "docs/reference/error-table.md",
  "docs/reference/fields.md",
  "docs/reference/later-results.md",
  "docs/reference/publishing-aspects.md",
  "docs/reference/ready-made-aspects.md",
  "docs/reference/recipes.md",
  "docs/reference/secrets.md",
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
      t.is(buildAndRun(new Project({ files, config: {}, packages: PACKAGES })), printed);
    });
  }
}
