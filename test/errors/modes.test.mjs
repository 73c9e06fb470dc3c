import { AsyncLocalStorage } from "node:async_hooks";
import { onAdviceError } from "aspect-weaver";
import test from "ava";
import { Project } from "../support/project.mjs";
import {
  ASYNC_JOIN_POINTS,
  drained,
  JOIN_POINTS,
  JOIN_POINTS_SOURCE,
  ODD_VALUES,
  outcomeOf,
  throwing,
} from "./join-points.mjs";

const KINDS = ["before", "afterReturning", "afterThrowing", "after"];

/** A module of join points for each way to declare the advice, which does whatever the test puts into `script.run`. */
const VARIANTS = {
  inline: { mode: "inline", method: "returningVoid" },
  inlineAsync: { mode: "inline", method: "returningPromise", only: "execution(async * *(..))" },
  isolated: { mode: "isolated", method: "returningVoid" },
  isolatedAny: { mode: "isolated", method: "returningAny" },
  isolatedAsync: { mode: "isolated", method: "returningPromise", only: "execution(async * *(..))" },
  detached: { mode: "detached", method: "returningVoid" },
  detachedAsync: { mode: "detached", method: "returningPromise" },
};

const cases = Object.entries(VARIANTS).flatMap(([variant, { only = "execution(* *(..))", ...advice }]) =>
  KINDS.map((kind) => ({ kind, pointcut: `file("src/${variant}/${kind}.ts") && ${only}`, ...advice })),
);
const modules = Object.keys(VARIANTS).flatMap((variant) => KINDS.map((kind) => `src/${variant}/${kind}.ts`));

const project = new Project({
  config: { aspects: [{ module: "./src/advice.ts", advice: cases }] },
  files: {
    ...Object.fromEntries(modules.map((name) => [name, JOIN_POINTS_SOURCE])),
    "src/advice.ts": `
      import type { JoinPoint } from "aspect-weaver";
      export const script = { run: (jp: JoinPoint): any => {} };
      export function returningVoid(jp: JoinPoint): void { return script.run(jp); }
      export function returningAny(jp: JoinPoint): any { return script.run(jp); }
      export async function returningPromise(jp: JoinPoint) { await script.run(jp); }`,
  },
});
project.build();
const { script } = project.require("dist/advice.js");
const load = (variant, kind) => project.require(`dist/${variant}/${kind}.js`);

const BUSINESS_ERROR = new Error("business");
const SUCCESS = { work: () => "result", expected: { value: "result" } };
const FAILURE = { work: throwing(BUSINESS_ERROR), expected: { error: BUSINESS_ERROR } };
const PATHS = {
  before: [SUCCESS, FAILURE],
  afterReturning: [SUCCESS],
  afterThrowing: [FAILURE],
  after: [SUCCESS, FAILURE],
};

/** Each call at which the variant's advice runs: every kind, join point and outcome. */
function* advisedCalls(variant) {
  const joinPoints = JOIN_POINTS.filter(({ name }) => !VARIANTS[variant].only || ASYNC_JOIN_POINTS.includes(name));
  for (const kind of KINDS) {
    for (const { name, givesPromise } of joinPoints) {
      for (const { work, expected } of PATHS[kind]) {
        const call = () => load(variant, kind)[name](work);
        yield { call, name, expected: { ...expected, givesPromise }, label: `${variant} ${kind} at ${name}` };
      }
    }
  }
}

let reports = [];
test.beforeEach(() => onAdviceError((error, jp) => void reports.push({ error, at: jp.signature.name })));

async function takeReports() {
  await drained();
  const taken = reports;
  reports = [];
  return taken;
}

const FAILURES = { throws: throwing, rejects: (error) => () => Promise.reject(error) };

for (const variant of ["isolated", "isolatedAny", "isolatedAsync", "detached", "detachedAsync"]) {
  for (const [fails, failWith] of Object.entries(FAILURES)) {
    test.serial(`${variant} advice that ${fails} is reported once, and the call is as without it`, async (t) => {
      for (const { call, name, expected, label } of advisedCalls(variant)) {
        const error = new Error("advice");
        script.run = failWith(error);
        t.deepEqual(await outcomeOf(call), expected, label);
        t.deepEqual(await takeReports(), [{ error, at: name }], label);
      }
    });

    test.serial(`${variant} advice that ${fails} with what is no error is reported with that value`, async (t) => {
      for (const [description, value] of Object.entries(ODD_VALUES)) {
        script.run = failWith(value);
        await t.throwsAsync(load(variant, "afterThrowing").promising(FAILURE.work), { is: BUSINESS_ERROR });
        const taken = await takeReports();
        t.true(taken.length === 1 && Object.is(taken[0].error, value), description);
      }
    });
  }
}

for (const variant of ["inline", "inlineAsync"]) {
  test.serial(`the failure of ${variant} advice reaches the caller and not the handler`, async (t) => {
    for (const { call, label } of advisedCalls(variant)) {
      const error = new Error("advice");
      script.run = throwing(error);
      t.is((await outcomeOf(call)).error, error, label);
      t.deepEqual(await takeReports(), []);
    }
  });
}

for (const variant of ["inlineAsync", "isolatedAsync"]) {
  test.serial(`the caller waits for ${variant} advice`, async (t) => {
    for (const { call, expected, label } of advisedCalls(variant)) {
      let finished = false;
      script.run = () => drained().then(() => (finished = true));
      t.deepEqual(await outcomeOf(call), expected, label);
      t.true(finished, label);
    }
  });
}

for (const variant of ["detached", "detachedAsync"]) {
  test.serial(`${variant} advice starts after the caller's synchronous work, and nothing waits for it`, async (t) => {
    for (const { call, expected, label } of advisedCalls(variant)) {
      let started = 0;
      script.run = () => new Promise(() => started++);
      const outcome = outcomeOf(call);
      t.is(started, 0, label);
      t.deepEqual(await outcome, expected, label);
      await drained();
      t.is(started, 1, label);
    }
  });
}

test.serial("detached advice and the handler run in the async context of their call", async (t) => {
  const context = new AsyncLocalStorage();
  const seen = [];
  onAdviceError((error) => void seen.push([error, context.getStore()]));
  script.run = () => Promise.reject(context.getStore());
  const { sync, promising } = load("detached", "after");
  await Promise.all([context.run("a", sync, SUCCESS.work), context.run("b", promising, SUCCESS.work)]);
  await drained();
  t.deepEqual(seen, [
    ["a", "a"],
    ["b", "b"],
  ]);
});

for (const variant of ["isolated", "detached"]) {
  test.serial(`${variant} advice is not run for what it, or the handler, calls`, async (t) => {
    const { sync } = load(variant, "before");
    const calls = [];
    onAdviceError(() => void calls.push(sync(() => "handler")));
    script.run = () => {
      if (calls.push(sync(() => "advice")) < 10) throw new Error("advice");
    };
    sync(SUCCESS.work);
    await drained();
    t.deepEqual(calls, ["advice", "handler"]);
  });
}
