// ROUNDS=200 SEED=1 runs it for longer. What that finds belongs in fixtures/weave.
import fs from "node:fs";
import test from "ava";
import fc from "fast-check";
import { CALLS, FUNCTIONS, IDLE_ADVICE, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";
import { SUPPORT } from "./bodies.mjs";
import { functions } from "./functions.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const SEED = Number(process.env.SEED ?? 20261220);
const TARGETS = ["es2022", "es2015", "esnext", "es2017", "es2020"];
const GROUPS = 8;

const chains = fc.array(fc.constantFrom(...Object.keys(IDLE_ADVICE)), { minLength: 1, maxLength: 4 });

/** The functions of one round fall into groups. Each group has its own advice, in two aspects and at its calls. */
const rounds = fc.record({
  cases: fc.array(functions, { minLength: 64, maxLength: 64 }),
  groups: fc.array(fc.record({ outer: chains, inner: fc.option(chains), calls: fc.option(chains, { freq: 2 }) }), {
    minLength: GROUPS,
    maxLength: GROUPS,
  }),
});

const nameOf = (index) => `group${index % GROUPS}_${index}`;

function aspectsOf({ outer, inner, calls }, group) {
  const named = `(${FUNCTIONS.replaceAll("*(..)", `group${group}_*(..)`)})`;
  const inside = named.replaceAll("execution", "withincode");
  return [
    idleAspect(outer, named),
    ...(inner ? [idleAspect(inner, named, "Other")] : []),
    ...(calls ? [idleAspect(calls, `(${CALLS}) && ${inside}`), idleAspect(["before"], `handler(*) && ${inside}`)] : []),
  ];
}

function projectOf({ cases, groups }, target) {
  const table = cases.map(
    ({ reach, calls }, index) => `{ reach: () => ${reach(nameOf(index))}, calls: [[${calls.join("], [")}]] }`,
  );
  return new Project({
    files: {
      "src/idle.ts": IDLE_ASPECTS,
      "src/support.ts": SUPPORT,
      "src/cases.ts": `import { Base, chain, fail, link, Link, note } from "./support";
        ${cases.map(({ declare }, index) => declare(nameOf(index))).join("\n")}
        export const cases = [${table.join(",\n")}];`,
      "driver.mjs": fs.readFileSync(new URL("driver.mjs", import.meta.url), "utf8"),
    },
    options: { target },
    config: { unmatched: "ignore", include: ["src/cases.ts"], aspects: groups.flatMap(aspectsOf) },
  });
}

for (const [number, round] of fc.sample(rounds, { seed: SEED, numRuns: ROUNDS }).entries()) {
  const target = TARGETS[number % TARGETS.length];
  test(`round ${number}: generated functions behave the same woven and unwoven, for ${target}`, (t) => {
    const project = projectOf(round, target);
    const [unwoven, woven] = [false, true].map((isWoven) => {
      project.build({ woven: isWoven, typeCheck: false });
      return JSON.parse(project.run("driver.mjs")[0]);
    });
    for (const [index, { declare }] of round.cases.entries()) {
      const advice = JSON.stringify(round.groups[index % GROUPS]);
      t.deepEqual(woven[index].lines, unwoven[index].lines, `${declare(nameOf(index))}\n${advice}`);
    }
    const advised = woven.filter(({ seen }, index) => seen.includes(`execution ${nameOf(index)}`));
    t.true(advised.length > woven.length / 4, "the advice ran");
  });
}
