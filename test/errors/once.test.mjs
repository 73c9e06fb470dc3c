import test from "ava";
import { Project } from "../support/project.mjs";
import { drained, JOIN_POINTS, JOIN_POINTS_SOURCE, ODD_VALUES, outcomeOf, throwing } from "./join-points.mjs";

const MODES = ["inline", "isolated", "detached"];
const advice = (method, module, more) => ({
  kind: "afterThrowing",
  method,
  pointcut: `file("src/${module}.ts")`,
  throwing: "error",
  once: true,
  ...more,
});

const project = new Project({
  config: {
    aspects: [
      {
        module: "./src/log.ts",
        order: 1,
        advice: [advice("general", "two"), advice("always", "two", { once: false })],
      },
      { module: "./src/log.ts", order: 2, advice: [advice("specific", "two")] },
      { module: "./src/log.ts", advice: MODES.map((mode) => advice("general", mode, { mode })) },
    ],
  },
  files: {
    ...Object.fromEntries([...MODES, "two"].map((name) => [`src/${name}.ts`, JOIN_POINTS_SOURCE])),
    "src/log.ts": `
      import type { JoinPoint } from "aspect-weaver";
      export const log: unknown[][] = [];
      export function general(jp: JoinPoint, error: unknown) { log.push(["general", jp.signature.name, error]); }
      export function specific(jp: JoinPoint, error: RangeError) { log.push(["specific", jp.signature.name, error]); }
      export function always(jp: JoinPoint, error: unknown) { log.push(["always", jp.signature.name, error]); }`,
  },
});
project.build();
const load = (module) => project.require(`dist/${module}.js`);

async function logOf(call) {
  await outcomeOf(call);
  await drained();
  return load("log").log.splice(0);
}

/** Calls `name` from within two further advised functions. */
const threeDeep = (module, name, work) => () => module.awaiting(() => module.anyValue(() => module[name](work)));

for (const mode of MODES) {
  test.serial(`${mode}: the innermost of three layers is given the error, and no other`, async (t) => {
    for (const { name } of JOIN_POINTS) {
      const error = new Error(name);
      t.deepEqual(await logOf(threeDeep(load(mode), name, throwing(error))), [["general", name, error]]);
    }
  });
}

test.serial("any object counts once, and a primitive, which has no identity, at every layer", async (t) => {
  for (const [description, value] of Object.entries(ODD_VALUES)) {
    const log = await logOf(threeDeep(load("inline"), "promising", throwing(value)));
    t.is(log.length, Object(value) === value ? 1 : 3, description);
    t.true(log.every(([, , error]) => Object.is(error, value)));
  }
});

test.serial("the error itself is left unmarked", async (t) => {
  const error = new Error("plain");
  const keys = Reflect.ownKeys(error);
  await logOf(() => load("inline").sync(throwing(error)));
  t.deepEqual(Reflect.ownKeys(error), keys);
});

test.serial(
  "advice whose type does not fit leaves the error to the next, and advice without once sees all",
  async (t) => {
    for (const { name } of JOIN_POINTS) {
      const advised = async (error) =>
        (await logOf(() => load("two")[name](throwing(error)))).map(([method]) => method);
      t.deepEqual(await advised(new RangeError()), ["specific", "always"], name);
      t.deepEqual(await advised(new TypeError()), ["always", "general"], name);
    }
  },
);

test.serial("a wrapper is a new error, and a second throw of one object is not", async (t) => {
  const { sync } = load("inline");
  const cause = new Error("cause");
  t.is((await logOf(() => sync(throwing(cause)))).length, 1);
  t.is((await logOf(() => sync(throwing(cause)))).length, 0);
  t.is((await logOf(() => sync(throwing(new Error("wrapper", { cause }))))).length, 1);
});

test.serial("concurrent failures are each given once", async (t) => {
  const errors = Array.from({ length: 50 }, (_, index) => new Error(String(index)));
  const calls = errors.map((error) => threeDeep(load("detached"), "promising", throwing(error)));
  const log = await logOf(() => Promise.allSettled(calls.map((call) => call())));
  t.deepEqual(
    log.map(([, , error]) => error),
    errors,
  );
});
