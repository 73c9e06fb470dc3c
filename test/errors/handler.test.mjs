// What is printed, and whether the process survives, can only be seen from outside it.
import test from "ava";
import { Project } from "../support/project.mjs";

const project = new Project({
  config: {},
  files: {
    "src/aspects.ts": `
      import { AfterThrowing, Aspect, Before, Recover } from "aspect-weaver";
      @Aspect() export class Failing {
        @Before("execution(* isolated())", { mode: "isolated" }) sync() { throw new Error("the advice failed"); }
        @Before("execution(* detached())", { mode: "detached" }) async later() { throw new Error("the advice failed"); }
        @Before("execution(* unprintable())", { mode: "isolated" }) odd() {
          throw { [Symbol.for("nodejs.util.inspect.custom")]() { throw new Error("cannot be printed"); } };
        }
        @AfterThrowing("execution(* dropped*())", { mode: "isolated", once: true }) isolated() {}
        @AfterThrowing("execution(* dropped*())", { mode: "detached" }) async detached() {}
        @Recover("execution(* dropped*())", { throwing: "error" }) other(error: RangeError) { return ""; }
      }
      @Aspect() export class Unconstructable {
        constructor(readonly table: object) {}
        @Before("execution(* unprovided())", { mode: "isolated" }) note() {}
      }`,
    "src/business.ts": `
      export function isolated() { return "result"; }
      export function detached() { return "result"; }
      export function unprintable() { return "result"; }
      export function unprovided() { return "result"; }
      export async function droppedAsync(): Promise<string> { throw new Error("async"); }
      export function droppedPromise(): Promise<string> { return Promise.reject(new Error("promise")); }
      export function droppedAny(): any { return Promise.reject(new Error("any")); }`,
  },
});
project.build();

const run = (script) =>
  project.node(
    "-e",
    `const { onAdviceError } = require("aspect-weaver"), business = require("./dist/business.js"); ${script}`,
  );
const callBoth = "console.log(business.isolated(), business.detached());";
const count = (text, part) => text.split(part).length - 1;

test("without a handler, a failure is printed with its join point", (t) => {
  const { status, stdout, stderr } = run(callBoth);
  t.deepEqual({ status, stdout }, { status: 0, stdout: "result result\n" });
  t.regex(stderr, /string business\.isolated\(\).*Error: the advice failed/);
  t.regex(stderr, /string business\.detached\(\).*Error: the advice failed/);
});

test("the latest handler alone is told", (t) => {
  const handlers = `onAdviceError(() => console.log("old")); onAdviceError((_, jp) => console.log(jp.signature.name));`;
  t.deepEqual(run(handlers + callBoth), { status: 0, stdout: "isolated\nresult result\ndetached\n", stderr: "" });
});

for (const [fails, keyword] of Object.entries({ throws: "", rejects: "async" })) {
  test(`when the handler ${fails}, both failures are printed and the call carries on`, (t) => {
    const handler = `onAdviceError(${keyword} () => { throw new Error("the handler failed"); });`;
    const { status, stdout, stderr } = run(handler + callBoth);
    t.deepEqual({ status, stdout }, { status: 0, stdout: "result result\n" });
    t.is(count(stderr, "Error: the advice failed"), 2);
    t.is(count(stderr, "Error: the handler failed"), 2);
  });
}

test("a failure that cannot be printed does not reach the caller", (t) => {
  t.like(run("console.log(business.unprintable());"), { status: 0, stdout: "result\n" });
});

test("nor does one that meets a console.error that throws", (t) => {
  t.like(run(`console.error = () => { throw new Error("closed"); }; ${callBoth}`), {
    status: 0,
    stdout: "result result\n",
  });
});

test("a handler that is no function is refused at once", (t) => {
  const { stdout } = run("try { onAdviceError(undefined); } catch (error) { console.log(String(error)); }");
  t.regex(stdout, /^TypeError: .*onAdviceError/);
});

test("an aspect that was never provided is a mistake in the set-up, which no mode hides", (t) => {
  const { stdout } = run("try { business.unprovided(); } catch (error) { console.log(error.message); }");
  t.regex(stdout, /provideAspect\(new Unconstructable/);
});

test("a rejection that the caller drops stays exactly one unhandled rejection", (t) => {
  const { stdout } = run(`
    process.on("unhandledRejection", (error) => console.log(error.message));
    business.droppedAsync(), business.droppedPromise(), business.droppedAny();`);
  t.deepEqual(stdout.trim().split("\n").sort(), ["any", "async", "promise"]);
});
