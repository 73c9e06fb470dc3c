import test from "ava";
import { aspect, weave } from "./scenario.mjs";

function weaveAllKinds(settings) {
  const kinds = ["afterThrowing", "afterReturning", "after", "around", "before"];
  const advice = kinds.map((kind) => ({ kind, method: kind }));
  const { trace, work } = weave({
    config: { aspects: [aspect("All", advice, { pointcut: "execution(* work(..))", ...settings })] },
    files: {
      "src/work.ts": 'export function work(fails: boolean) { trace.push("body"); if (fails) throw new Error(); }',
    },
    aspects: `
      export class All {
        around(jp: ProceedingJoinPoint) { trace.push("around"); try { jp.proceed(); } finally { trace.push("around ends"); } }
        ${kinds
          .filter((kind) => kind !== "around")
          .map((kind) => `${kind}() { trace.push("${kind}"); }`)
          .join("\n")}
      }`,
  });
  return { work, taken: () => trace.splice(0).join(", ") };
}

test.serial("all five kinds on one method nest by kind", (t) => {
  const { work, taken } = weaveAllKinds({});
  work(false);
  t.is(taken(), "around, before, body, afterReturning, after, around ends");
  t.throws(() => work(true));
  t.is(taken(), "around, before, body, afterThrowing, after, around ends");
});

test.serial("advice that nests as listed gives Spring's older order", (t) => {
  const { work, taken } = weaveAllKinds({ adviceOrder: "listed" });
  work(false);
  t.is(taken(), "around, before, body, around ends, after, afterReturning");
  t.throws(() => work(true));
  t.is(taken(), "around, before, body, around ends, after, afterThrowing");
});

test.serial("around advice replaces the arguments, for inner advice and the body, and the result", (t) => {
  const { trace, greet } = weave({
    files: { "src/greet.ts": 'export function greet(name: string) { return "Hello, " + name; }' },
    aspects: `
      @Aspect({ order: 1 }) export class Outer {
        @After("execution(* greet(..))") note(jp: JoinPoint) { trace.push(["outer", ...jp.args]); }
      }
      @Aspect({ order: 2 }) export class Tidy {
        @Around("execution(* greet(..)) && args(name)")
        tidy(jp: ProceedingJoinPoint, name: string): string { return jp.proceed([name.trim()]) + "!"; }
      }
      @Aspect({ order: 3 }) export class Inner {
        @Before("execution(* greet(..)) && args(name)") note(jp: JoinPoint, name: string) { trace.push(["inner", name, ...jp.args]); }
      }`,
  });
  t.is(greet(" Ada "), "Hello, Ada!");
  t.deepEqual(trace, [
    ["inner", "Ada", "Ada"],
    ["outer", " Ada "],
  ]);
});

test.serial("the body does not run when validation or a permission check fails", async (t) => {
  const { trace, Refunds, session } = weave({
    files: {
      "src/Refunds.ts": `
        import { defineAnnotation } from "aspect-weaver";
        export const Requires = defineAnnotation({ role: "user" });
        export class Refunds {
          @Requires({ role: "manager" }) async refund(amount: number) { trace.push(amount); }
        }`,
    },
    aspects: `
      import type { Requires } from "./Refunds.js";
      export const session = { roles: ["user"] };
      @Aspect() export class Guards {
        @Before("@annotation(required)") async authorise(required: Annotation<typeof Requires>) {
          await null;
          if (!session.roles.includes(required.value.role)) throw new Error("forbidden");
        }
        @Before("within(Refunds) && args(amount)") validate(amount: number) { if (amount <= 0) throw new Error("invalid"); }
      }`,
  });
  await t.throwsAsync(new Refunds().refund(-1), { message: "forbidden" });
  session.roles.push("manager");
  await t.throwsAsync(new Refunds().refund(-1), { message: "invalid" });
  await new Refunds().refund(5);
  t.deepEqual(trace, [5]);
});
