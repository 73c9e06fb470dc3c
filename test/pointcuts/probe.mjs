// Tries many pointcuts in one build: each gets a `before` advice of its own, which notes that it ran.
import test from "ava";
import { Project } from "../support/project.mjs";

/** For each pointcut, the labels of those `calls` in src/main.ts during which advice on it runs. */
function probe(pointcuts, { files, config, ...settings }) {
  const advice = pointcuts.map((_, number) => `export function case${number}() { fired.add(${number}); }`);
  const project = new Project({
    ...settings,
    files: { ...files, "src/probe.ts": `export const fired = new Set<number>();\n${advice.join("\n")}` },
    config: {
      ...config,
      aspects: [
        {
          module: "./src/probe.ts",
          advice: pointcuts.map((pointcut, number) => ({ kind: "before", method: `case${number}`, pointcut })),
        },
      ],
    },
  });
  const { output, errors } = project.compile();
  if (errors.length > 0) throw new Error(output);
  const { fired } = project.require("dist/probe.js");
  const { calls } = project.require("dist/main.js");
  const runs = (Array.isArray(calls) ? calls : Object.entries(calls)).map(([label, run]) => {
    fired.clear();
    run();
    return { label, fired: new Set(fired) };
  });
  const labels = pointcuts.map((_, number) => runs.filter(({ fired }) => fired.has(number)).map(({ label }) => label));
  return { labels, output };
}

/** Makes a test of each entry of `cases`: a pointcut, and the labels that it must fire for, with spaces between. */
export function testSelections(topic, settings, cases) {
  let result;
  const probed = () => (result ??= probe(Object.keys(cases), settings));
  Object.entries(cases).forEach(([pointcut, labels], number) => {
    test(`${topic}: ${pointcut}`, (t) => t.is(probed().labels[number].join(" "), labels));
  });
  if (settings.config?.unmatched === "ignore") return;
  test(`${topic}: every name in the pointcuts is known`, (t) => {
    t.deepEqual(probed().output.match(/No \w+ .*is named.*/g), null);
  });
}
