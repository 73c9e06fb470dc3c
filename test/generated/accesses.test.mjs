// ROUNDS=200 SEED=1 runs it for longer.
import test from "ava";
import fc from "fast-check";
import { CALLS, IDLE_ADVICE, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";
import { accesses, BOXES } from "./accesses.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 2);
const SEED = Number(process.env.SEED ?? 20261220);
const TARGETS = ["es2022", "es2020", "esnext", "es2018"];
const SOME = ["get(* *)", "set(* *)", "get(* next) || set(* n)", "get(* n) || get(* run)"];

const chains = fc.array(fc.constantFrom(...Object.keys(IDLE_ADVICE)), { minLength: 1, maxLength: 3 });
const rounds = fc.record({
  bodies: fc.array(accesses, { minLength: 80, maxLength: 80 }),
  advice: chains,
  some: fc.constantFrom(...SOME),
});

const MAIN = `
  import { box, lines, show } from "./boxes";
  import { cases } from "./cases";
  import { seen } from "./idle";
  void (async () => {
    const results = [];
    for (const run of cases) {
      try {
        const steps = run(box("a", 4), box("b", 4, true));
        for (let step = await steps.next(); !step.done; step = await steps.next(step.value)) lines.push("yield " + show(step.value));
      } catch (error: any) {
        lines.push(error.name);
      }
      results.push({ lines: lines.splice(0), seen: seen.splice(0) });
    }
    console.log(JSON.stringify(results));
  })();`;

/** What the program does unwoven, and then under each list of aspects. */
function outcomes(bodies, target, ...configs) {
  const cases = bodies.map(
    (body) => `async function* (a: Box, b: Box): AsyncGenerator<any, void, any> { let x = 5; ${body} }`,
  );
  const project = new Project({
    files: {
      "src/idle.ts": IDLE_ASPECTS,
      "src/boxes.ts": BOXES,
      "src/cases.ts": `import { type Box, note } from "./boxes";\nexport const cases = [${cases.join(",\n")}];`,
      "src/main.ts": MAIN,
    },
    options: { target },
  });
  return [undefined, ...configs].map((aspects) => {
    project.write({ "aspects.config.json": { unmatched: "ignore", include: ["src/cases.ts"], aspects } });
    project.build({ woven: aspects !== undefined, typeCheck: false });
    return JSON.parse(project.run()[0]);
  });
}

for (const [number, { bodies, advice, some }] of fc.sample(rounds, { seed: SEED, numRuns: ROUNDS }).entries()) {
  const target = TARGETS[number % TARGETS.length];
  test(`round ${number}: generated reads and writes behave the same woven and unwoven, for ${target}`, (t) => {
    const [unwoven, watched, mixed] = outcomes(
      bodies,
      target,
      [idleAspect(["before"], "get(* Box.*) || set(* Box.*)")],
      [idleAspect(advice, `${some} || ${CALLS} || execution(local callback * *(..))`)],
    );
    for (const [index, body] of bodies.entries()) {
      const { lines } = unwoven[index];
      t.deepEqual(watched[index].lines, lines, body);
      t.deepEqual(mixed[index].lines, lines, `${body}\n${some}: ${advice}`);
      // The rest of a pattern and a computed key are no join points, and advice also runs before a read of undefined.
      if (/\.\.\.rest }|as string]/.test(body) || lines.includes("TypeError")) continue;
      const traps = lines.flatMap((line) => /^[gs]et \w+/.exec(line) ?? []);
      t.deepEqual(watched[index].seen, traps, body);
    }
  });
}
