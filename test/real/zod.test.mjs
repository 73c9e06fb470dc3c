// Code that we did not write: zod passes its own tests with do-nothing advice at every join point.
import test from "ava";
import { buildZod, KINDS, runZodTests } from "./zod.mjs";

const FUNCTIONS = ["", "get", "set", "local", "local get", "local set", "callback", "local callback"]
  .map((modifiers) => `execution(${modifiers} * *(..))`)
  .join(" || ");

const advise = (pointcut, kinds = KINDS) => kinds.map((kind) => ({ kind, method: kind, pointcut }));

const EXECUTIONS = [
  ...advise(FUNCTIONS),
  ...advise(
    "execution(*.new(..))",
    KINDS.filter((kind) => kind !== "around"),
  ),
];
const CALLS_AND_HANDLERS = [...advise("call(* *(..)) || call(*.new(..))"), ...advise("handler(*)", ["before"])];

const declarationsOf = (written) => Object.entries(written).filter(([name]) => name.endsWith(".d.ts"));

test.before("unwoven", (t) => {
  const { project, written } = buildZod();
  const { results } = runZodTests(project);
  const others = [...results].filter(([, { status }]) => status !== "passed");
  t.log(`${results.size - others.length} of ${results.size} pass unwoven`);
  for (const [name, { status, reason }] of others) t.log(`${status}: ${name}: ${reason?.split("\n")[0] ?? ""}`);
  t.true(others.length < results.size / 100, "nearly all of zod's tests must pass unwoven for the comparison to count");
  t.context = { results, declarations: declarationsOf(written) };
});

const survives = test.macro((t, advice, expectedToRun, { native } = {}) => {
  const { project, written } = buildZod(advice, { native });
  const declarations = native ? declarationsOf(buildZod(undefined, { native }).written) : t.context.declarations;
  t.true(declarations.length > 100);
  t.deepEqual(declarationsOf(written), declarations);

  const { results, counts } = runZodTests(project);
  const differences = [...new Set([...t.context.results.keys(), ...results.keys()])]
    .filter((name) => results.get(name)?.status !== t.context.results.get(name)?.status)
    .map((name) => `${name}: ${results.get(name)?.reason ?? results.get(name)?.status ?? "did not run"}`);
  t.log(counts);
  t.deepEqual(differences, []);
  for (const [joinPoint, kinds] of Object.entries(expectedToRun)) {
    for (const kind of kinds) t.true(counts[joinPoint][kind] > 0, `${kind} advice ran at ${joinPoint} join points`);
  }
});

test("every function, callback, constructor and accessor", survives, EXECUTIONS, { execution: KINDS });

test("and every call and catch block", survives, [...EXECUTIONS, ...CALLS_AND_HANDLERS], {
  execution: KINDS,
  call: KINDS,
  handler: ["before"],
});

test(
  "the same, built on TypeScript 7",
  survives,
  [...EXECUTIONS, ...CALLS_AND_HANDLERS],
  { execution: KINDS, call: KINDS, handler: ["before"] },
  { native: true },
);

test("every read and write of a field", survives, advise("get(* *) || set(* *)"), {
  get: KINDS.filter((kind) => kind !== "afterThrowing"),
  set: KINDS.filter((kind) => kind !== "afterThrowing"),
});
