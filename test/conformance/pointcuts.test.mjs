import fs from "node:fs";
import { testSelections } from "../pointcuts/probe.mjs";
import { filesUnder } from "../support/project.mjs";

const cases = ["pointcuts.json", "corner-cases.json"].flatMap((name) =>
  JSON.parse(fs.readFileSync(new URL(`../../fixtures/conformance/${name}`, import.meta.url), "utf8")),
);

testSelections(
  "as in AspectJ",
  {
    files: filesUnder("fixtures/conformance/model", "src/"),
    options: { experimentalDecorators: true },
    config: { unmatched: "ignore", exclude: ["src/shop/annotations"] },
  },
  Object.fromEntries(cases.map(({ pointcut, fires }) => [pointcut, fires.join(" ")])),
);
