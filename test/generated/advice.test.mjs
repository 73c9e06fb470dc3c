// ROUNDS=200 SEED=1 runs it for longer. What that finds belongs in test/weave/around.test.mjs.
import fs from "node:fs";
import test from "ava";
import fc from "fast-check";
import { Project } from "../support/project.mjs";
import { advisedFunctions, IMPORTS, SUPPORT } from "./advice.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 1);
const SEED = Number(process.env.SEED ?? 20261225);
const TARGETS = ["es2022", "es2017", "esnext"];
const FUNCTIONS = 120;

const aspectName = (index, layer) => `Aspect${index}_${layer}`;

function projectOf(cases, target) {
  const aspects = cases.flatMap(({ advice }, index) =>
    advice.map(({ text }, layer) => ({ index, name: aspectName(index, layer), text })),
  );
  const writeAspect = ({ name, text }) =>
    `export class ${name} { label = "${name}"; count = 0; seen: any = 0; ${text} noteOther() { log("advised", this.label); } }`;
  const writeService = ({ work }, index) => `class Service${index} {
    static returns = "${work.startsWith("async") ? "async" : work.includes("Promise<") ? "promise" : "other"}";
    ${work} other(x: number) { return x; } }`;
  const writeCase = ({ advice }, index) =>
    `{ Service: Service${index}, advice: [${advice.map(({ style }, layer) => `[aspects.${aspectName(index, layer)}, "${style}"]`)}] }`;
  return new Project({
    files: {
      "src/support.ts": SUPPORT,
      "src/aspects.ts": `${IMPORTS}\n${aspects.map(writeAspect).join("\n")}`,
      "src/cases.ts": `${IMPORTS} import * as aspects from "./aspects";
        ${cases.map(writeService).join("\n")}
        export const cases = [${cases.map(writeCase).join(",\n")}];`,
      "driver.mjs": fs.readFileSync(new URL("advice-driver.mjs", import.meta.url), "utf8"),
    },
    options: { target },
    config: {
      include: ["src/cases.ts"],
      aspects: aspects.map(({ index, name }) => ({
        module: "./src/aspects.ts",
        class: name,
        advice: [
          { kind: "around", method: "advise", pointcut: `execution(* Service${index}.work(..))` },
          { kind: "before", method: "noteOther", pointcut: `execution(* Service${index}.other(..))` },
        ],
      })),
    },
  });
}

for (let round = 0; round < ROUNDS; round++) {
  const target = TARGETS[round % TARGETS.length];
  test(`round ${round}: generated around advice does the same woven and called by hand, for ${target}`, (t) => {
    const cases = fc.sample(advisedFunctions, { seed: SEED + round, numRuns: FUNCTIONS, unbiased: true });
    const project = projectOf(cases, target);
    project.build({ typeCheck: false, woven: false });
    fs.renameSync(project.path("dist"), project.path("unwoven"));
    const classes = project.build({ typeCheck: false })["dist/cases.js"].split("class Service").slice(1);
    const inPlace = classes.filter((text) => !text.includes("work_body$"));
    const { woven, replaced, byHand, byHandAnew } = JSON.parse(project.run("driver.mjs")[0]);
    for (const [index, { work, advice }] of cases.entries()) {
      const about = [...advice.map(({ text }) => text), work].join("\n");
      t.deepEqual(woven[index], byHand[index], about);
      const expected = inPlace.includes(classes[index]) ? byHandAnew : byHand;
      t.deepEqual(replaced[index], expected[index], `With a spy in place of ${about}`);
    }

    const withSecondPart = inPlace.filter((text) => text.includes(".exit(error$"));
    const counts = `${inPlace.length} of ${FUNCTIONS} are split, ${withSecondPart.length} with a second part`;
    t.log(counts);
    t.true(inPlace.length > FUNCTIONS / 5 && inPlace.length < (FUNCTIONS * 4) / 5, counts);
    t.true(withSecondPart.length > FUNCTIONS / 8, counts);
  });
}
