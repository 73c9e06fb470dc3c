import test from "ava";
import { advised } from "../support/examples.mjs";

const WORK = '"execution(* work*(..))"';
const WATCH = `
  @AfterReturning(${WORK}, { returning: "result" }) returned(jp: JoinPoint, result: unknown) { log(jp.signature.name, "returned", result); }
  @AfterThrowing(${WORK}, { throwing: "error" }) threw(jp: JoinPoint, error: unknown) { log(jp.signature.name, "threw", error); }`;

test("the after-kinds see the rejection of a promise that is returned without await", (t) => {
  const lines = advised({
    aspect: WATCH,
    code: `async function workInner() { return Promise.reject("e"); }
      export function workOuter() { return workInner(); }`,
    run: `const promise = code.workOuter(); log("called"); await promise.catch((error) => log("caught", error));`,
  });
  t.deepEqual(lines, ["called", "workInner threw e", "workOuter threw e", "caught e"]);
});

test("where the return type is open, the value decides", (t) => {
  const lines = advised({
    aspect: WATCH,
    code: `export const workAny = (make: () => any): any => make();
      export const workGeneric = <T>(make: () => T) => make();
      export const workUnion = (make: () => number | Promise<number>) => make();`,
    run: `for (const work of [code.workAny, code.workGeneric, code.workUnion] as Function[]) { log(work(() => 1)); log(await work(async () => 2)); }`,
  });
  const expected = (name) => [`${name} returned 1`, "1", `${name} returned 2`, "2"];
  t.deepEqual(lines, ["workAny", "workGeneric", "workUnion"].flatMap(expected));
});

test("a promise of another realm is waited for, and AsyncLocalStorage leaves a promise plain", (t) => {
  const lines = advised({
    aspect: `@AfterThrowing(${WORK}) translate() { throw "translated"; }`,
    code: `export const work = (promise: Promise<unknown>) => promise;`,
    run: `await code.work(require("node:vm").runInNewContext("Promise.reject(1)")).catch(log);
      await new (require("node:async_hooks").AsyncLocalStorage)().run(1, () => code.work(Promise.reject(1)).catch(log));`,
  });
  t.deepEqual(lines, ["translated", "translated"]);
});

test("a promise subclass is watched from the side, and advice that would change its outcome is reported", (t) => {
  const lines = advised({
    aspect: `${WATCH} @Recover(${WORK}) fallBack(): any { return 0; }`,
    code: `export class Special extends Promise<unknown> {}
      export const work = (promise: Promise<unknown>) => promise;`,
    run: `onAdviceError((error) => log("reported", /cannot replace the outcome/.test(String(error))));
      await code.work(code.Special.resolve(1)); await tick();
      await code.work(code.Special.reject("e")).catch((error) => log("caught", error)); await tick();`,
  });
  t.deepEqual(lines, ["work returned 1", "work threw e", "caught e", "reported true"]);
});

for (const [kind, declaration] of Object.entries({
  "an async function": "export async function work() { log('body'); return 1; }",
  "a function that returns a promise": "export function work() { log('body'); return Promise.resolve(1); }",
})) {
  test(`async advice is awaited at ${kind}`, (t) => {
    const lines = advised({
      aspect: ["Before", "After", "AfterReturning"]
        .map((name) => `@${name}(${WORK}) async on${name}() { await tick(); log("${name}"); }`)
        .join("\n"),
      code: declaration,
      run: "log(await code.work(), code.work.constructor.name);",
    });
    const constructor = declaration.includes("async") ? "AsyncFunction" : "Function";
    t.deepEqual(lines, ["Before", "body", "AfterReturning", "After", `1 ${constructor}`]);
  });

  test(`a rejection of async before advice stops ${kind}`, (t) => {
    const aspect = `@Before(${WORK}) async check() { await tick(); throw "denied"; }`;
    t.deepEqual(advised({ aspect, code: declaration, run: "await code.work().catch(log);" }), ["denied"]);
  });

  test(`around advice that does not proceed still gives a promise from ${kind}`, (t) => {
    const aspect = `@Around(${WORK}) cached(_: ProceedingJoinPoint): any { return 7; }`;
    t.deepEqual(advised({ aspect, code: declaration, run: "await code.work().then(log);" }), ["7"]);
  });
}

test("concurrent calls keep their own arguments through two arounds that proceed late and twice", (t) => {
  const lines = advised({
    aspect: `
      @Around(${WORK}) async outer(jp: ProceedingJoinPoint) { await tick(); return [await jp.proceed(), await jp.proceed([jp.args[0] + "2"])].join(); }
      @Around(${WORK}) async inner(jp: ProceedingJoinPoint) { const { proceed, args } = jp; await tick(); return proceed([args[0] + "!"]); }`,
    code: "export async function work(x: string) { await tick(); return x; }",
    run: `log(await Promise.all(["a", "b"].map((x) => code.work(x))));`,
  });
  t.deepEqual(lines, ['["a!,a2!","b!,b2!"]']);
});

test("one generator advice serves sync and async join points, and can retry", (t) => {
  const lines = advised({
    aspect: `@Around(${WORK}) *retry(jp: ProceedingJoinPoint): Advised {
      try { return yield jp.proceed(); } catch (error) { log("retries after", error); return yield jp.proceed([false]); }
    }`,
    code: `export function work(fails: boolean) { if (fails) throw "sync"; return 1; }
      export async function workLater(fails: boolean) { await tick(); if (fails) throw "async"; return 2; }
      export function workPromised(fails: boolean) { return fails ? Promise.reject("promise") : Promise.resolve(3); }`,
    run: "log(code.work(true)); log(await code.workLater(true)); log(await code.workPromised(true));",
  });
  t.deepEqual(lines, ["retries after sync", "1", "retries after async", "2", "retries after promise", "3"]);
});

for (const async of ["", "async"]) {
  test(`in ${async ? "an async" : "a"} generator, before runs at the first next() and after runs once`, (t) => {
    const lines = advised({
      aspect: `${WATCH} @Before(${WORK}) before() { log("before"); } @After(${WORK}) after() { log("after"); }`,
      code: `export ${async} function* work() { yield 1; return 2; }`,
      run: `for (const end of ["next", "return", "throw"] as const) {
          const iterator: any = code.work(); log(end); await iterator.next();
          try { await iterator[end]("e"); } catch {}
          await iterator.next();
        }`,
    });
    t.is(lines.join(), "next,before,work returned 2,after,return,before,after,throw,before,work threw e,after");
  });
}

test("around a generator, proceed gives the iterator and takes other arguments", (t) => {
  const lines = advised({
    aspect: `@Around(${WORK}) doubled(jp: ProceedingJoinPoint): any { return [...jp.proceed([{ to: 2 }])].map((x) => x * 2).values(); }`,
    code: "export function* work({ to }: { to: number }, from = 1) { for (let x = from; x <= to; x++) yield x; }",
    run: "log([...code.work({ to: 9 }, 5)]);",
  });
  t.deepEqual(lines, ["[2,4]"]);
});
