import fs from "node:fs";
import test from "ava";
import { filesUnder, Project } from "../support/project.mjs";

const cases = JSON.parse(
  fs.readFileSync(new URL("../../fixtures/conformance/pointcuts.json", import.meta.url), "utf8"),
);

// One build serves all the cases: each has an advice of its own, which notes its number.
test.before((t) => {
  const advice = cases.map((_, number) => `export function case${number}() { fired.add(${number}); }`);
  const project = new Project({
    files: {
      ...filesUnder("fixtures/conformance/model", "src/"),
      "src/probe.ts": `export const fired = new Set<number>();\n${advice.join("\n")}`,
    },
    options: { experimentalDecorators: true },
    config: {
      unmatched: "ignore",
      exclude: ["src/shop/annotations"],
      aspects: [
        {
          module: "./src/probe.ts",
          advice: cases.map(({ pointcut }, number) => ({ kind: "before", method: `case${number}`, pointcut })),
        },
      ],
    },
  });
  project.build();
  const { fired } = project.require("dist/probe.js");
  t.context.runs = project.require("dist/main.js").calls.map(([label, run]) => {
    fired.clear();
    run();
    return { label, fired: new Set(fired) };
  });
});

cases.forEach(({ pointcut, fires }, number) => {
  test(pointcut, (t) => {
    const labels = t.context.runs.filter(({ fired }) => fired.has(number)).map(({ label }) => label);
    t.deepEqual(labels, fires);
  });
});
