// ROUNDS=200 SEED=1 runs it for longer. What that finds belongs in fixtures/weave.
import fs from "node:fs";
import test from "ava";
import fc from "fast-check";
import { CALLS, FUNCTIONS, IDLE_ADVICE, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project, ts } from "../support/project.mjs";
import { SUPPORT } from "./bodies.mjs";
import { functions } from "./functions.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const SEED = Number(process.env.SEED ?? 20261220);
const TARGETS = ["es2022", "es2015", "esnext", "es2017", "es2020"];
const GROUPS = 8;
const SLOPPY = {
  allowJs: true,
  strict: false,
  alwaysStrict: false,
  moduleDetection: "legacy",
  ignoreDeprecations: "6.0",
};

const chainsOf = (names) => fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: 4 });
const chains = chainsOf(Object.keys(IDLE_ADVICE));
const inPlace = chainsOf(Object.keys(IDLE_ADVICE).filter((name) => !["copying", "nested", "replaced"].includes(name)));

/** Each has its own advice: in two aspects, perhaps under `timing`, and perhaps at its calls. */
const groups = fc.oneof(
  fc.record({ outer: chains, inner: fc.option(chains), calls: fc.option(chains, { freq: 2 }), isTimed: fc.boolean() }),
  fc.record({ outer: inPlace, inner: fc.option(inPlace), isTimed: fc.boolean(), keepsTurns: fc.constant(true) }),
);

/** The functions of one round fall into groups. */
const rounds = fc.record({
  cases: fc.array(functions, { minLength: 64, maxLength: 64 }),
  groups: fc.array(groups, { minLength: GROUPS, maxLength: GROUPS }),
});

const nameOf = (index) => `group${index % GROUPS}_${index}`;

function aspectsOf({ outer, inner, calls, isTimed }, group) {
  const named = `(${FUNCTIONS.replaceAll("*(..)", `group${group}_*(..)`)})`;
  const inside = named.replaceAll("execution", "withincode");
  return [
    ...(isTimed ? [{ use: "timing", pointcut: named }] : []),
    idleAspect(outer, named),
    ...(inner ? [idleAspect(inner, named, "Other")] : []),
    ...(calls ? [idleAspect(calls, `(${CALLS}) && ${inside}`), idleAspect(["before"], `handler(*) && ${inside}`)] : []),
  ];
}

/** As CommonJS that does not say "use strict". */
function sloppy(source) {
  const { outputText } = ts.transpileModule(source, { compilerOptions: { target: "es2022", module: "commonjs" } });
  return outputText.replace('"use strict";', "");
}

function projectOf({ cases, groups }, target, isSloppy) {
  const table = cases.map(
    ({ reach, calls }, index) => `{ reach: () => ${reach(nameOf(index))}, calls: [[${calls.join("], [")}]] }`,
  );
  const source = `import { Base, chain, fail, link, Link, note, watched, watchedButForThen } from "./support";
    ${cases.map(({ declare }, index) => declare(nameOf(index))).join("\n")}
    export const cases = [${table.join(",\n")}];`;
  return new Project({
    files: {
      "src/idle.ts": IDLE_ASPECTS,
      "src/support.ts": SUPPORT,
      ...(isSloppy ? { "src/cases.js": sloppy(source) } : { "src/cases.ts": source }),
      "driver.mjs": fs.readFileSync(new URL("driver.mjs", import.meta.url), "utf8"),
    },
    options: { target, ...(isSloppy && SLOPPY) },
    config: { unmatched: "ignore", include: ["src/cases.*"], aspects: groups.flatMap(aspectsOf) },
  });
}

for (const [number, round] of fc.sample(rounds, { seed: SEED, numRuns: ROUNDS }).entries()) {
  const target = TARGETS[number % TARGETS.length];
  const isSloppy = number % 3 === 2;
  test(`round ${number}: generated ${isSloppy ? "sloppy" : "strict"} functions behave the same woven and unwoven, for ${target}`, (t) => {
    const project = projectOf(round, target, isSloppy);
    const [unwoven, woven] = [false, true].map((isWoven) => {
      project.build({ woven: isWoven, typeCheck: false });
      return JSON.parse(project.run("driver.mjs")[0]);
    });
    const output = project.read("dist/cases.js");
    for (const [index, { declare }] of round.cases.entries()) {
      const group = round.groups[index % GROUPS];
      const about = `${declare(nameOf(index))}\n${JSON.stringify(group)}`;
      t.deepEqual(woven[index].lines, unwoven[index].lines, about);
      if (group.keepsTurns && !output.includes(`${nameOf(index)}_body$`))
        t.deepEqual(woven[index].turns, unwoven[index].turns, `Turns of the microtask queue in ${about}`);
    }
    const advised = woven.filter(({ seen }, index) => seen.includes(`execution ${nameOf(index)}`));
    t.true(advised.length > woven.length / 4, "the advice ran");
  });
}
