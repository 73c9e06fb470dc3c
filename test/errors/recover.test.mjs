import test from "ava";
import { Project } from "../support/project.mjs";
import { ASYNC_JOIN_POINTS, JOIN_POINTS, JOIN_POINTS_SOURCE, ODD_VALUES, outcomeOf, throwing } from "./join-points.mjs";

const recover = (module, method, type, body = `return "${method}";`) =>
  `@Recover('file("src/${module}.ts")', { throwing: "error" }) ${method}(error: ${type}) { ${body} }`;

const project = new Project({
  config: {},
  files: {
    ...Object.fromEntries(
      ["byClass", "byUnion", "byValue", "partly", "rethrowing", "nested", "slowly"].map((name) => [
        `src/${name}.ts`,
        JOIN_POINTS_SOURCE,
      ]),
    ),
    "src/errors.ts": `
      export interface Transient { retryAfter: number }
      export class ShopError extends Error {}
      export class NotFound extends ShopError {}
      export class OrderNotFound extends NotFound {}
      export class Invalid extends ShopError {}
      export class Timeout extends Error implements Transient { retryAfter = 1 }
      export class Overloaded extends ShopError implements Transient { retryAfter = 2 }`,
    "src/others.ts": `
      export function early(): Promise<string> { throw new Error("before any promise exists"); }
      export function* numbers(): Generator<number, string> { yield 1; throw new Error("midway"); }
      export async function* stream(): AsyncGenerator<number, string> { yield 1; throw new Error("midway"); }
      export function byArgument(key: string | number): string { throw new RangeError(String(key)); }`,
    "src/aspects.ts": `
      import { AfterThrowing, Aspect, Before, Recover, type JoinPoint } from "aspect-weaver";
      import { Invalid, NotFound, ShopError, Timeout, type Transient } from "./errors.js";

      @Aspect() export class ByClass {
        ${recover("byClass", "shopError", "ShopError")}
        ${recover("byClass", "anything", "unknown")}
        ${recover("byClass", "notFound", "NotFound")}
        ${recover("byClass", "error", "Error")}
        ${recover("byClass", "typeError", "TypeError")}
      }
      @Aspect() export class ByUnion {
        ${recover("byUnion", "shopError", "ShopError")}
        ${recover("byUnion", "notFoundOrError", "NotFound | Error")}
        ${recover("byUnion", "invalidOrTimeout", "Invalid | Timeout | string")}
      }
      @Aspect() export class ByValue {
        ${recover("byValue", "anything", "unknown")}
        ${recover("byValue", "object", "object")}
        ${recover("byValue", "text", "string")}
        ${recover("byValue", "number", "number")}
        ${recover("byValue", "error", "Error")}
        ${recover("byValue", "transient", "Transient")}
        ${recover("byValue", "nothing", "null | undefined")}
      }
      @Aspect() export class Partly { ${recover("partly", "notFound", "NotFound")} }
      @Aspect() export class Rethrowing {
        ${recover("rethrowing", "anything", "unknown")}
        ${recover("rethrowing", "notFound", "NotFound", 'throw new Invalid("instead", { cause: error });')}
      }
      @Aspect({ order: 1 }) export class Outer {
        ${recover("nested", "outerNotFound", "NotFound")}
        ${recover("nested", "outerError", "Error")}
      }
      @Aspect({ order: 2 }) export class Inner { ${recover("nested", "innerShopError", "ShopError")} }
      @Aspect() export class Slowly {
        @Recover('file("src/slowly.ts") && execution(async * *(..))', { throwing: "error" })
        async fetchFallback(error: Error) { await null; if (error instanceof Invalid) throw new Timeout(); return "fallback"; }
      }
      @Aspect() export class Others {
        @Recover("execution(* early()) || execution(generator * *())") fallback(jp: JoinPoint) { return jp.signature.name; }
        @Recover("execution(* byArgument(..))", { throwing: "error" }) general(error: Error) { return "general"; }
        @Recover("execution(* byArgument(..)) && args(key)", { throwing: "error" })
        specific(error: RangeError, key: string) { return "specific for " + key; }
      }`,
    "src/guarded.ts": `
      import { AfterThrowing, Aspect, Before, Recover } from "aspect-weaver";
      export const seen: string[] = [];
      @Aspect() export class Guarded {
        @Recover("execution(* enter(..))", { throwing: "error" }) answer(error: Error) { return error.message; }
        @Before("execution(* enter(..)) && args(name)") check(name: string) { if (!name) throw new Error("refused"); }
        @AfterThrowing("execution(* enter(..))", { throwing: "error" }) note(error: Error) { seen.push(error.message); }
      }`,
    "src/door.ts": 'export function enter(name: string): string { throw new Error("locked"); }',
  },
});
project.build();
const load = (module) => project.require(`dist/${module}.js`);
const { ShopError, NotFound, OrderNotFound, Invalid, Timeout, Overloaded } = load("errors");

/** `answers` pairs a thrown value with the advice that must answer it, at every kind of join point. */
const dispatches = test.macro(async (t, module, answers) => {
  for (const { name, givesPromise } of JOIN_POINTS) {
    for (const [index, [thrown, value]] of answers.entries()) {
      const outcome = await outcomeOf(() => load(module)[name](throwing(thrown)));
      t.deepEqual(outcome, { value, givesPromise }, `${name}, case ${index}`);
    }
  }
});

test("the most specific class answers, however the advice is listed", dispatches, "byClass", [
  [new OrderNotFound(), "notFound"],
  [new NotFound(), "notFound"],
  [new Invalid(), "shopError"],
  [new TypeError(), "typeError"],
  [new RangeError(), "error"],
  [{ message: "looks like an error" }, "anything"],
]);

test("each member of a union competes by itself", dispatches, "byUnion", [
  [new OrderNotFound(), "notFoundOrError"],
  [new ShopError(), "shopError"],
  [new Invalid(), "invalidOrTimeout"],
  [new Timeout(), "invalidOrTimeout"],
  ["text", "invalidOrTimeout"],
  [new RangeError(), "notFoundOrError"],
]);

test("primitives, objects and interfaces are told apart", dispatches, "byValue", [
  ["", "text"],
  [0, "number"],
  [null, "nothing"],
  [undefined, "nothing"],
  [false, "anything"],
  [{}, "object"],
  [new ShopError(), "error"],
]);

test("an interface that an error's class implements is more specific than Error", dispatches, "byValue", [
  [new Timeout(), "transient"],
  [new Overloaded(), "transient"],
]);

test(
  "unknown takes any thrown value",
  dispatches,
  "byClass",
  Object.values(ODD_VALUES).map((value) => [value, "anything"]),
);

test("aspects do not compete: the inner one is asked first", dispatches, "nested", [
  [new NotFound(), "innerShopError"],
  [new RangeError(), "outerError"],
]);

test("a result passes untouched", async (t) => {
  for (const { name, givesPromise } of JOIN_POINTS) {
    t.deepEqual(await outcomeOf(() => load("byClass")[name](() => "fine")), { value: "fine", givesPromise }, name);
  }
});

test("what no advice takes goes on as the same value", async (t) => {
  for (const { name, givesPromise } of JOIN_POINTS) {
    for (const [description, thrown] of Object.entries({ ...ODD_VALUES, "another error": new Invalid() })) {
      const outcome = await outcomeOf(() => load("partly")[name](throwing(thrown)));
      t.true("error" in outcome && Object.is(outcome.error, thrown), `${name} throws ${description}`);
      t.is(outcome.givesPromise, givesPromise);
    }
  }
});

test("what recover advice throws is not offered to its rivals", async (t) => {
  for (const { name } of JOIN_POINTS) {
    const thrown = new NotFound();
    const { error } = await outcomeOf(() => load("rethrowing")[name](throwing(thrown)));
    t.true(error instanceof Invalid, name);
    t.is(error.cause, thrown);
  }
});

test("async recover advice gives the result, or the rejection", async (t) => {
  for (const name of ASYNC_JOIN_POINTS) {
    t.is(await load("slowly")[name](throwing(new NotFound())), "fallback");
    await t.throwsAsync(load("slowly")[name](throwing(new Invalid())), { instanceOf: Timeout });
  }
});

test("a function that promises a result but throws at once still gives a promise", async (t) => {
  t.deepEqual(await outcomeOf(load("others").early), { value: "early", givesPromise: true });
});

test("a generator that fails midway ends with the advice's result", async (t) => {
  for (const name of ["numbers", "stream"]) {
    const iterator = load("others")[name]();
    t.deepEqual(await iterator.next(), { value: 1, done: false });
    t.deepEqual(await iterator.next(), { value: name, done: true });
  }
});

test("advice whose pointcut fails at run time leaves the error to the next most specific", (t) => {
  t.is(load("others").byArgument("a"), "specific for a");
  t.is(load("others").byArgument(1), "general");
});

test("recover lies outside its aspect's before and afterThrowing advice", (t) => {
  t.is(load("door").enter(""), "refused");
  t.is(load("door").enter("Ada"), "locked");
  t.deepEqual(load("guarded").seen, ["locked"]);
});
