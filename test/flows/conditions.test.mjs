import test from "ava";
import { advised } from "../support/examples.mjs";
import { weaveAndRun } from "../support/project.mjs";

const code = "export function pay(amount: unknown) {} export function isRich() { return true; }";
const run = `code.pay(1); code.pay("many"); code.pay(100);`;

test("the body decides, and is given only values that fit its parameters", (t) => {
  const aspect = `
    limit = 10;
    @Pointcut("if() && execution(* pay(..)) && args(n)") large(n: number) { log("asked", n); return n > this.limit; }
    @Before("large(amount)") a(amount: number) { log("large", amount); }`;
  t.deepEqual(advised({ aspect, code, run }), ["asked 1", "asked 100", "large 100"]);
});

test("it may be static, take the join point, be negated, and be used without binding", (t) => {
  const aspect = `
    @Pointcut("execution(* pay(..)) && args(n) && !if()")
    static small(jp: JoinPoint, n: number) { return jp.signature.name === "pay" && n > 10; }
    @Before("small(*)") a(jp: JoinPoint) { log("small", jp.args); }
    @After("execution(* pay(..)) && !small(*)") b(jp: JoinPoint) { log("other", jp.args); }`;
  t.deepEqual(advised({ aspect, code, run }), ["small [1]", 'other ["many"]', "other [100]"]);
});

test("it selects where a flow starts, and reads what a flow binds", (t) => {
  const aspect = `
    @Pointcut("execution(* outer(..)) && args(n) && if()") odd(n: number) { return n % 2 === 1; }
    @Pointcut("cflow(odd(n)) && if()") inLargeOdd(n: number) { return n > 2; }
    @Before("execution(* inner()) && inLargeOdd(n)") a(n: number) { log(n); }`;
  const nested = "function inner() {} export function outer(n: number) { inner(); }";
  t.deepEqual(advised({ aspect, code: nested, run: "[1, 3, 4].forEach((n) => code.outer(n));" }), ["3"]);
});

for (const esm of [false, true]) {
  test(`it may be in another class, and call what it selects (${esm ? "ESM" : "CommonJS"})`, (t) => {
    const files = {
      "src/code.ts": code,
      "src/rules.ts": `
        import { Pointcut } from "aspect-weaver";
        import { isRich } from "./code.js";
        export class Rules {
          constructor(needed: string) {}
          @Pointcut("within(code) && if()") static rich() { return isRich(); }
        }`,
      "src/aspect.ts": `
        import { Aspect, Before, type JoinPoint } from "aspect-weaver";
        @Aspect() export class A { @Before("Rules.rich()") a(jp: JoinPoint) { console.log(jp.signature.name); } }`,
      "src/main.ts": `import "./rules.js"; import { pay } from "./code.js"; pay(1);`,
    };
    t.deepEqual(weaveAndRun({ files, config: {}, esm }), ["pay"]);
  });
}

test("the method of another aspect is asked while that is switched off, and a mock must have it", (t) => {
  const aspect = `
    @Before("execution(* pay(..)) && Other.on()") a() { log("advice"); } }
    @Aspect() export class Other {
      @Pointcut("if()") on() { return true; }
      @Before("execution(* pay(..))") b() { log("other"); }`;
  const switching = `
    const { Other } = await import("./aspect.js");
    disableAspect(Other); code.pay(1);
    provideAspect(Other, () => ({}) as any);
    try { code.pay(2); } catch (error) { log(String(error)); }`;
  t.deepEqual(advised({ aspect, code, run: switching }), [
    "advice",
    "TypeError: aspect-weaver: the instance of an aspect lacks on(), which if() calls.",
  ]);
});

test("each entry with options asks its own instance", (t) => {
  const files = {
    "src/aspect.ts": `
      import { Before, Pointcut } from "aspect-weaver";
      export class Over {
        constructor(private limit: number) {}
        @Pointcut("execution(* pay(..)) && args(n) && if()") over(n: number) { return n > this.limit; }
        @Before("over(n)") a(n: number) { console.log(n, ">", this.limit); }
      }`,
    "src/main.ts": `${code} pay(5); pay(50);`,
  };
  const aspects = [1, 10].map((options) => ({ module: "./src/aspect.ts", class: "Over", options }));
  t.deepEqual(weaveAndRun({ files, config: { aspects } }), ["5 > 1", "50 > 1", "50 > 10"]);
});
