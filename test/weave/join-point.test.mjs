import test from "ava";
import { advised } from "../support/examples.mjs";

const WORK = '"execution(* work*(..))"';

for (const target of ["es5", "es2015", "es2022"]) {
  for (const kind of ["Before", "Around"]) {
    test(`${kind} advice sees the arguments as passed, for ${target}`, (t) => {
      const lines = advised({
        aspect: `@${kind}(${WORK}) see(jp: ${kind === "Around" ? "Proceeding" : ""}JoinPoint) { log(jp.args.map(String)); ${kind === "Around" ? "return jp.proceed();" : ""} }`,
        code: `export function work(a: number, b = 2) { a = 9; }
          export async function workLater(a: number, b?: number) {}
          export const workArrow = (a: number, b?: number) => {};
          export const workDefault = async (a: number, b = 2) => {};
          export class C { async workMethod({ a }: any) {} }`,
        run: `for (const work of [code.work, code.workLater, code.workArrow, code.workDefault, new code.C().workMethod] as Function[]) {
            await work(1); await work(1, 2, 3);
          }`,
        options: { target, ignoreDeprecations: "6.0", experimentalDecorators: true },
      });
      const [one, padded, three] = ['["1"]', '["1","undefined"]', '["1","2","3"]'];
      t.deepEqual(lines, [one, three, one, three, padded, three, one, three, one, three]);
    });
  }
}

test("the signature, the kind and the target", (t) => {
  const lines = advised({
    aspect: `@Before(${WORK}) see({ kind, signature, target }: JoinPoint) { log(kind, String(signature), signature.parameterNames, signature.file, target ?? "none"); }`,
    code: `export class Order { id = 1;
        work(order: Order, note?: string, ...tags: string[]): void {}
        static workStatic(count = 1) { return [count]; }
        workField = () => "text"; }
      export const api = { name: "api", work() { return true; } };
      export function work(this: unknown) {}`,
    run: "const order = new code.Order(); order.work(order); code.Order.workStatic(); order.workField(); code.api.work(); code.work();",
  });
  t.deepEqual(lines, [
    'execution void Order.work(Order, string, string[]) ["order","note","tags"] src/code.ts {"id":1}',
    'execution number[] Order.workStatic(number) ["count"] src/code.ts none',
    'execution string Order.workField() [] src/code.ts {"id":1}',
    'execution boolean api.work() [] src/code.ts {"name":"api"}',
    "execution void code.work() [] src/code.ts none",
  ]);
});

test("new arguments reach defaults, patterns and the arguments object", (t) => {
  const lines = advised({
    aspect: `@Around(${WORK}) replace(jp: ProceedingJoinPoint) { return jp.proceed([{ a: "new" }, undefined, 3]); }`,
    code: `export function work({ a }: any, b = "default") { return [a, b, arguments.length]; }
      export const workArrow = ({ a }: any, b = "default", ...rest: number[]) => [a, b, rest];`,
    run: `log(code.work({ a: "old" }, "given"), code.workArrow({ a: "old" }, "given"));`,
  });
  t.deepEqual(lines, ['["new","default",3] ["new","default",[3]]']);
});

test("in a derived constructor, advice covers what follows super", (t) => {
  const lines = advised({
    aspect: `@Before("execution(*.new(..))") before(jp: JoinPoint) { log("before", jp.signature.declaringType, jp.target, jp.args); }
      @AfterThrowing("execution(Sub.new(..))") threw() { log("threw"); }`,
    code: `class Base {}
      export class Sub extends Base { field = 1; constructor(readonly x: number) { if (x < 0) throw "early"; super(); if (x > 1) throw "late"; } }`,
    run: "for (const x of [-1, 2]) try { new code.Sub(x); } catch (error) { log(error); }",
  });
  t.deepEqual(lines, ["early", "before Base {} []", 'before Sub {"x":2,"field":1} [2]', "threw", "late"]);
});

test("at a call, the target is the receiver, and around advice can change the arguments", (t) => {
  const lines = advised({
    aspect: `@Around("call(* Map.set(..)) || call(Date.new(..))") see(jp: ProceedingJoinPoint) {
      log(jp.kind, jp.signature.name, jp.target instanceof Map, jp.args); return jp.proceed(jp.args.map(() => 0)); }`,
    code: "export const work = () => [[...new Map([[1, 1]])?.set(2, 2)], new Date(5).getTime()];",
    run: "log(code.work());",
  });
  t.deepEqual(lines, ["call set true [2,2]", "call new false [5]", "[[[1,1],[0,0]],0]"]);
});

test("at a call, the signature has the caller, and the file and the line of the call", (t) => {
  const lines = advised({
    aspect: `@Before("call(* Math.abs(..)) || execution(* make())") see({ signature }: JoinPoint) {
      log(signature.caller ?? "none", signature.file, signature.line - 6, "caller" in { ...signature }); }`,
    code: `Math.abs(1);
      export class Order { total() { return [1].map((n) => Math.abs(n)); } }
      export function make() { Math.abs(1); return new Order(); }`,
    run: "code.make().total();",
  });
  t.deepEqual(lines, [
    "code src/code.ts 1 false",
    "none src/code.ts 3 false",
    "code.make src/code.ts 3 false",
    "Order.total src/code.ts 2 false",
  ]);
});

test("afterReturning advice on a catch block runs unless the block throws", (t) => {
  const lines = advised({
    aspect: `@AfterReturning("handler(*)", { returning: "result" }) any(jp: JoinPoint, result: unknown) { log("ended", jp.args[0], typeof result); }
      @AfterReturning("handler(*) && args(error)") text(error: string) { if (error === "refused") throw "by advice"; }`,
    code: `export async function work(how: string) {
        for (const _ of [1]) {
          try { throw how; } catch (error) {
            error = await "changed";
            if (how === "return") return "returned";
            if (how === "break") break;
            if (how === "continue") continue;
            if (how === "throw") throw "again";
          }
          log("after the block");
        }
        return "left";
      }`,
    run: `for (const how of ["end", "return", "break", "continue", "throw", "refused"]) log(await code.work(how).catch(String));`,
  });
  t.deepEqual(lines, [
    ...["ended end undefined", "after the block", "left"],
    ...["ended return undefined", "returned", "ended break undefined", "left", "ended continue undefined", "left"],
    ...["again", "by advice"],
  ]);
});
