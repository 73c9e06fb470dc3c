import { onAdviceError } from "aspect-weaver";
import test from "ava";
import { Project } from "../support/project.mjs";
import { drained } from "./join-points.mjs";

const project = new Project({
  config: {},
  files: {
    "src/aspects.ts": `
      import { After, AfterThrowing, Aspect, Before, Pointcut, Recover } from "aspect-weaver";
      @Aspect() export class Failing {
        @Pointcut("execution(Order.new(..)) || execution(get * *()) || execution(generator * *()) || call(* parseInt(..))")
        special() {}
        @Before("special() || handler(*)", { mode: "isolated" }) isolated() { throw new Error("isolated"); }
        @After("special()", { mode: "detached" }) async detached() { throw new Error("detached"); }

        @Recover("execution(* recovered(..))") fallback() { return "fallback"; }
        @AfterThrowing("execution(* translated(..))") translate() { throw new Error("translated"); }
      }`,
    "src/business.ts": `
      export class Order extends Array { constructor() { super(2); } get size() { return 3; } }
      export function* numbers() { yield 4; }
      export async function* stream() { yield 5; }
      export const parse = () => parseInt("6");
      export const swallow = () => { try { throw 7; } catch (error) { return error; } };
      export function recovered(outcome: unknown): any { return outcome; }
      export function translated(outcome: unknown): any { return outcome; }`,
  },
});
project.build();
const { Order, numbers, stream, parse, swallow, recovered, translated } = project.require("dist/business.js");

const reports = [];
onAdviceError((error) => void reports.push(error.message));
const takeReports = () => drained().then(() => reports.splice(0));

const CALLS = {
  "a constructor": [() => new Order().length, 2],
  "a getter": [() => Order.prototype.size, 3],
  "a generator": [() => [...numbers()], [4]],
  "an async generator that is closed early": [() => firstOf(stream()), 5],
  "a call": [parse, 6],
};

async function firstOf(values) {
  for await (const value of values) return value;
}

for (const [place, [call, result]] of Object.entries(CALLS)) {
  test.serial(`failing isolated and detached advice leave ${place} alone`, async (t) => {
    t.deepEqual(await call(), result);
    t.deepEqual(await takeReports(), ["isolated", "detached"]);
  });
}

test.serial("failing isolated advice leaves a catch block alone", async (t) => {
  t.is(swallow(), 7);
  t.deepEqual(await takeReports(), ["isolated"]);
});

class Task extends Promise {}
const KEPT_PROMISES = {
  "a promise subclass": (error) => Task.reject(error),
  "a promise with properties": (error) => Object.assign(Promise.reject(error), { cancel() {} }),
};

for (const [kind, rejectWith] of Object.entries(KEPT_PROMISES)) {
  test.serial(`${kind} keeps its rejection, and advice that tries to replace it is reported`, async (t) => {
    const error = new Error("business");
    for (const advised of [recovered, translated]) {
      const promise = rejectWith(error);
      t.is(advised(promise), promise);
      await t.throwsAsync(promise, { is: error });
    }
    const [lost, thrown, ...others] = await takeReports();
    t.regex(lost, /cannot replace the outcome/);
    t.deepEqual([thrown, others], ["translated", []]);
  });
}

test.serial("a lazy thenable is a result, which recover advice does not start", async (t) => {
  const query = { then: () => t.fail("the query was run") };
  t.is(recovered(query), query);
  t.deepEqual(await takeReports(), []);
});
