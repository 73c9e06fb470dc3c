import test from "ava";
import { CALLS, FUNCTIONS, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { filesUnder, Project } from "../support/project.mjs";

const fixtures = filesUnder("fixtures/weave");
const cases = Object.keys(fixtures).flatMap((name) => /^(.*)\/input\.ts$/.exec(name)?.[1] ?? []);

const INLINE = ["after", "afterReturning", "afterThrowing", "before"];
const HANDLERS = idleAspect(["before"], "handler(*)");
const ADVICE = {
  "inline advice": [idleAspect(INLINE, FUNCTIONS)],
  "around that is split": [idleAspect(["compiled", "split", "driven"], FUNCTIONS)],
  "around that was replaced": [idleAspect(["before", "driven", "replaced", "split"], FUNCTIONS)],
  timing: [{ use: "timing", pointcut: FUNCTIONS }, idleAspect(["before"], FUNCTIONS)],
  "every kind in two aspects": [
    idleAspect(["afterReturning", "general", "recover", ...INLINE], FUNCTIONS),
    idleAspect(["copying", "nested", "isolated"], FUNCTIONS, "Other"),
  ],
  "more advice than nests in one function": [
    idleAspect(
      Array(5)
        .fill([...INLINE, "recover"])
        .flat(),
      FUNCTIONS,
    ),
  ],
  "call and handler advice": [idleAspect([...INLINE, "general"], CALLS), idleAspect(INLINE, FUNCTIONS), HANDLERS],
};

const driver = (names) => `
  const { inspect } = require("node:util");
  const { seen } = require("./dist/idle.js");
  (async () => {
    const results = {};
    for (const name of ${JSON.stringify(names)}) {
      const lines = [];
      globalThis.log = (...values) => void lines.push(values.map((value) => inspect(value, { breakLength: Infinity, compact: true })).join(" "));
      try { await require("./dist/" + name + ".js").main(); } catch (error) { lines.push(error.stack); }
      results[name] = { lines, seen: [...new Set(seen.splice(0))] };
    }
    console.log(JSON.stringify(results));
  })();`;

/** What each case logs and which advice ran. Cases with the same options share a build. */
function runAll(target, aspects) {
  const optionsOf = (name) => fixtures[`${name}/options.json`] ?? "{}";
  const results = [...new Set(cases.map(optionsOf))].map((options) => {
    const names = cases.filter((name) => optionsOf(name) === options);
    const project = new Project({
      files: {
        ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, fixtures[`${name}/input.ts`]])),
        "src/log.d.ts": "declare function log(...values: unknown[]): void; declare var exports: any;",
        "src/idle.ts": IDLE_ASPECTS,
        "driver.js": driver(names),
      },
      options: { target, ...JSON.parse(options) },
      packages: ["reflect-metadata"],
      config: { aspects, unmatched: "ignore", exclude: ["src/idle.ts"] },
    });
    project.build({ woven: aspects !== undefined, typeCheck: aspects === undefined });
    return JSON.parse(project.run("driver.js")[0]);
  });
  return Object.assign({}, ...results);
}

const runs = new Map();
function resultsOf(target, advice) {
  const key = `${target} ${advice}`;
  if (!runs.has(key))
    runs.set(
      key,
      Promise.resolve().then(() => runAll(target, ADVICE[advice])),
    );
  return runs.get(key);
}

for (const name of cases) {
  const [logged, advised] = fixtures[`${name}/expected.txt`].trimEnd().split("\nadvised: ");

  test(`${name}: logs what is expected without the weaver`, async (t) => {
    t.is((await resultsOf("es2022"))[name].lines.join("\n"), logged);
  });

  for (const target of ["es2015", "es2022"]) {
    for (const advice of Object.keys(ADVICE)) {
      test(`${name}: unchanged under ${advice}, for ${target}`, async (t) => {
        const { lines, seen } = (await resultsOf(target, advice))[name];
        t.deepEqual(lines, (await resultsOf(target))[name].lines);
        const functions = seen.flatMap((entry) => /^execution (?!new$)(.*)/.exec(entry)?.[1] ?? []);
        t.deepEqual(
          advised.split(", ").filter((one) => !functions.includes(one)),
          [],
          "all these were advised",
        );
      });
    }
  }
}
