// An aspect does not advise what its own advice calls.
import test from "ava";
import { advised } from "../support/examples.mjs";

const ALL = '"execution(* Item.*(..))"';
const ITEM = `export class Item {
  toString() { return "item"; }
  outer() { return this.inner(); }
  inner() { return 1; }
  async later() { await tick(); return this.inner(); }
  *lazily() { yield 1; }
}`;
const SEE = "log(jp.signature.name, String(jp.target));";

for (const kind of ["Before", "After", "AfterReturning"]) {
  test(`${kind} advice may call an advised method`, (t) => {
    const lines = advised({
      aspect: `@${kind}(${ALL}) see(jp: JoinPoint) { ${SEE} }`,
      code: ITEM,
      run: "await new code.Item().later();",
    });
    t.deepEqual(lines.sort(), ["inner item", "later item"]);
  });
}

for (const [shape, advice] of Object.entries({
  compiled: `see(jp: ProceedingJoinPoint) { ${SEE} try { return jp.proceed(); } finally { String(jp.target); } }`,
  general: `see(jp: ProceedingJoinPoint) { ${SEE} try { return [jp][0].proceed(); } finally { String(jp.target); } }`,
  generator: `*see(jp: ProceedingJoinPoint): Advised { ${SEE} try { return yield jp.proceed(); } finally { String(jp.target); } }`,
})) {
  test(`the rule is lifted inside proceed, and holds again after it: ${shape} around`, (t) => {
    const lines = advised({
      aspect: `@Around(${ALL}) ${advice}`,
      code: ITEM,
      run: "new code.Item().outer(); await new code.Item().later();",
    });
    t.deepEqual(lines, ["outer item", "inner item", "later item", "inner item"]);
  });
}

test("it is decided on entry: an async call made by advice stays unadvised when it settles", (t) => {
  const lines = advised({
    aspect: `@After("execution(* Item.later(..))") see(jp: JoinPoint<any>) { log("after"); void jp.target.later(); }`,
    code: ITEM,
    run: "await new code.Item().later(); await tick(); await tick(); await tick();",
  });
  t.deepEqual(lines, ["after"]);
});

test("advice that throws does not leave its aspect switched off", (t) => {
  const lines = advised({
    aspect: `@Before(${ALL}) refuse() { throw "refused"; }`,
    code: ITEM,
    run: "for (const _ of [1, 2]) try { new code.Item().inner(); } catch (error) { log(error); }",
  });
  t.deepEqual(lines, ["refused", "refused"]);
});

test("a generator that finishes inside advice does not switch the aspect on", (t) => {
  const lines = advised({
    aspect: `@After(${ALL}) see(jp: JoinPoint<any>) { log(jp.signature.name); if (jp.signature.name === "inner") jp.target.open.next(); String(jp.target); }`,
    code: ITEM,
    run: "const item: any = new code.Item(); item.open = item.lazily(); item.open.next(); item.inner();",
  });
  t.deepEqual(lines, ["inner", "lazily"]);
});

test("a reentrant aspect advises its own calls", (t) => {
  const lines = advised({
    settings: "{ reentrant: true }",
    aspect: `@Before(${ALL}) see(jp: JoinPoint) { log(jp.signature.name); if (jp.signature.name === "inner") String(jp.target); }`,
    code: ITEM,
    run: "new code.Item().inner();",
  });
  t.deepEqual(lines, ["inner", "toString"]);
});
