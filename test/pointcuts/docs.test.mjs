import fs from "node:fs";
import test from "ava";
import { CODES } from "../../dist/transformer/diagnostics/problem.js";
import { codeBlocks } from "../support/markdown.mjs";
import { weaveAndRun } from "../support/project.mjs";

test("the example in the pointcut reference prints what the page says", (t) => {
  const blocks = codeBlocks("docs/reference/pointcuts.md");
  const files = Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, code }) => [file, code]));
  t.is(`${weaveAndRun({ files, config: {} }).join("\n")}\n`, blocks.at(-1).code);
});

test("every code of a diagnostic is documented", (t) => {
  const page = fs.readFileSync(new URL("../../docs/reference/diagnostics.md", import.meta.url), "utf8");
  t.deepEqual(page.match(/(?<=^- \*\*TS)\d+/gm).map(Number), Object.values(CODES));
});
