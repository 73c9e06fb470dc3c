// Simple around advice is called without a join point object. Nothing but speed may show that.
import test from "ava";
import { advised } from "../support/examples.mjs";
import { Project } from "../support/project.mjs";

const WORK = '"execution(* work(..))"';
const CODE = "export function work(x: number) { return x * 2; }";

const BODIES = {
  compiled: [
    ["return jp.proceed();", 10],
    ["return jp.proceed([(jp.args[0] as number) + 1]) + jp.proceed(undefined);", 22],
    ["return [1].map(() => jp.proceed())[0] + jp.signature.name.length + jp.kind.length + (jp.target ?? 0);", 23],
    ["return this.#own + jp.proceed() + moduleLevel + Subject.shared;", 121],
  ],
  general: [
    ["const { proceed } = jp; return proceed();", 10],
    ["return [jp].map((one) => one.proceed())[0];", 10],
    ["return Reflect.apply(jp.proceed, undefined, []);", 10],
    ["(jp.args as unknown) = [1]; return jp.proceed();", 2],
    ["return arguments[0].proceed();", 10],
    ["{ const jp = { proceed: () => 3 }; return jp.proceed(); }", 3],
    ["return super.base() + jp.proceed();", 11],
  ],
};

const cases = Object.entries(BODIES).flatMap(([shape, bodies]) =>
  bodies.map(([body, result]) => ({ shape, body, result })),
);

test.before((t) => {
  const files = cases.flatMap(({ body }, index) => [
    [`src/work${index}.ts`, CODE],
    [
      `src/aspect${index}.ts`,
      `import type { ProceedingJoinPoint } from "aspect-weaver";
      const moduleLevel = 10;
      class Base { base() { return 1; } }
      export class Subject extends Base { static shared = 100; #own = 1; advise(jp: ProceedingJoinPoint<number>): any { ${body} } }`,
    ],
  ]);
  const aspects = cases.map((_, index) => ({
    module: `./src/aspect${index}.ts`,
    class: "Subject",
    advice: [{ kind: "around", method: "advise", pointcut: `within(work${index})` }],
  }));
  t.context.project = new Project({ files: Object.fromEntries(files), config: { aspects } });
  t.context.project.build();
});

cases.forEach(({ shape, body, result }, index) => {
  test(`${shape}: ${body}`, (t) => {
    t.is(t.context.project.require(`dist/work${index}.js`).work(5), result);
    t.is(t.context.project.read(`dist/work${index}.js`).includes("ProceedingJoinPoint"), shape === "general");
  });
});

for (const options of [{ target: "es2022" }, { target: "es2015", experimentalDecorators: true }]) {
  test(`a provided subclass and a spy take the place of compiled advice, for ${options.target}`, (t) => {
    const lines = advised({
      aspect: `@Around('execution(* work(..)) && args(x)') add(jp: ProceedingJoinPoint, x: number): any { return jp.proceed() + x; }`,
      code: CODE,
      run: `log(code.work(1));
        aspectOf(A).add = (jp, x) => ["spy", jp.proceed(), x];
        log(code.work(1));
        provideAspect(A, () => new (class extends A { add(jp: ProceedingJoinPoint) { return ["subclass", jp.proceed()]; } })());
        log(code.work(1));`,
      options,
    });
    t.deepEqual(lines, ["3", '["spy",2,1]', '["subclass",2]']);
  });
}

test("the twin leaves no trace on the aspect, in an ES module too", (t) => {
  const lines = advised({
    aspect: `@Around(${WORK}) *time(jp: ProceedingJoinPoint): Advised { return 1 + (yield jp.proceed()); }`,
    code: CODE,
    run: "log(code.work(1), Reflect.ownKeys(A.prototype), Object.keys(A));",
    esm: true,
  });
  t.deepEqual(lines, ['3 ["constructor","time"] []']);
});
