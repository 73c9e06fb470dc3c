// Around advice runs in two halves where it can. Nothing may show that, but for the body being in its own function.
import test from "ava";
import { advised } from "../support/examples.mjs";
import { Project } from "../support/project.mjs";

const CODE = `
  const twice = (x: number) => { if (x < 0) throw new Error("negative"); return x * 2; };
  export function sync(x: number) { return twice(x); }
  export async function later(x: number) { await 0; return twice(x); }
  export function promised(x: number): Promise<number> { return Promise.resolve(x).then(twice); }
  export function open(x: number): any { return x > 0 ? twice(x) : Promise.resolve(x).then(twice); }`;

const ALL = "sync later promised open";
const NOT_LATER = "sync promised open";

/** The advice, the functions that keep their body under it, and what a call of those with 5 and with -1 gives. */
const ADVICE = [
  ["advise(jp: Jp): any { return jp.proceed(); }", ALL, "10 negative"],
  ["advise(): any { return 7; }", ALL, "7 7"],
  [
    "advise(jp: Jp): any { if (jp.args[0] === 5) return this.#own + Subject.shared + top; return jp.proceed(); }",
    ALL,
    "111 negative",
  ],
  ["advise(jp: Jp): any { return (jp.args[0] === 5 && 1) || jp.proceed(); }", ALL, "1 negative"],
  ["advise(jp: Jp): any { change(jp.args); return jp.proceed(); }", ALL, "6 6"],
  [
    "advise(jp: Jp): any { read(jp); const { kind } = jp; return kind ? jp.proceed() : jp.proceed(); }",
    ALL,
    "10 negative",
  ],
  [
    "advise(jp: Jp): any { let exit = 1; const result = jp.proceed(); exit++; return exit && result; }",
    NOT_LATER,
    "10 negative",
  ],
  ["*advise(jp: Jp): Advised { const one = this.#own; return one + (yield jp.proceed()); }", ALL, "11 negative"],
  [
    "*advise(jp: Jp): Advised { let n = 1; try { return (yield jp.proceed()) + n; } catch { return [n].map(() => this.#own)[0]; } }",
    ALL,
    "11 1",
  ],
  [
    "*advise(jp: Jp): Advised { let n = 0; const bump = () => ++n; try { bump(); yield jp.proceed(); } finally { return bump() + n; } }",
    ALL,
    "4 4",
  ],
  ["*advise(jp: Jp): Advised { const result = yield jp.proceed(); return result + (yield 1); }", ALL, "11 negative"],
  [
    "*advise(jp: Jp): Advised { switch (jp.args[0]) { case 5: return 1 + (yield jp.proceed()); default: return yield jp.proceed(); } }",
    ALL,
    "11 negative",
  ],
  ["async advise(jp: Jp) { try { return (await jp.proceed()) + 1; } catch { return 0; } }", "later promised", "11 0"],
  [
    "async advise(jp: Jp) { if (jp.args[0] === 5) throw new Error('refused'); return jp.proceed(); }",
    "later promised",
    "refused negative",
  ],
  [
    "async advise(jp: Jp) { const result = await jp.proceed(); return result + (await Promise.resolve(1)); }",
    "later promised",
    "11 negative",
  ],
  [
    "async advise(jp: Jp) { const one = await Promise.resolve(1); return one + (await jp.proceed()); }",
    "later",
    "11 negative",
  ],
  [
    "async advise(jp: Jp) { try { await Promise.reject(2); } catch (two) { if (jp.args[0] === 5) return two; } return jp.proceed(); }",
    "later",
    "2 negative",
  ],
  ["*advise(jp: Jp): Advised { const low = 0; return Math.max(low, 1 + (yield jp.proceed())); }", ALL, "11 negative"],
  ["advise(jp: Jp): any { return jp.proceed([3]); }", "", "6 6"],
  ["advise(jp: Jp): any { return [1].map(() => jp.proceed())[0]; }", "", "10 negative"],
  ["advise(jp: Jp): any { const { proceed } = jp; return proceed(); }", "", "10 negative"],
  ["advise(jp: Jp): any { return sneak(jp); }", "", "10 negative"],
  ["advise(jp: Jp): any { (jp.args as unknown) = [1]; return jp.proceed(); }", "", "2 2"],
  ["advise(jp: Jp): any { return arguments[0].proceed(); }", "", "10 negative"],
  ["advise(jp: Jp): any { super.base(); return jp.proceed(); }", "", "10 negative"],
  [
    "*advise(jp: Jp): Advised { try { return yield jp.proceed(); } catch { return yield jp.proceed(); } }",
    "",
    "10 negative",
  ],
  [
    "*advise(jp: Jp): Advised { let sum = 0; for (const _ of [1, 2]) sum += yield jp.proceed(); return sum; }",
    "",
    "20 negative",
  ],
  [
    "*advise(jp: Jp): Advised { done: { if (jp.args[0]) { yield jp.proceed(); break done; } return 0; } return yield jp.proceed(); }",
    "",
    "10 negative",
  ],
];

const aspectWith = (advice) => `
  import type { Advised, JoinPoint, ProceedingJoinPoint as Jp } from "aspect-weaver";
  const top = 10;
  const read = (jp: JoinPoint) => jp.kind;
  const sneak = (jp: JoinPoint) => (jp as Jp).proceed();
  const change = (args: any) => void (args[0] = 3);
  class Base { base() {} }
  export class Subject extends Base { static shared = 100; #own = 1; ${advice} }`;

const takers = (advice) => (advice.startsWith("async") ? ["later", "promised"] : ALL.split(" "));

test.before((t) => {
  const files = ADVICE.flatMap(([advice], index) => [
    [`src/work${index}.ts`, CODE],
    [`src/aspect${index}.ts`, aspectWith(advice)],
  ]);
  const aspects = ADVICE.map(([advice], index) => {
    const functions = takers(advice).map((name) => `execution(* work${index}.${name}(..))`);
    const pointcut = functions.join(" || ");
    return {
      module: `./src/aspect${index}.ts`,
      class: "Subject",
      advice: [{ kind: "around", method: "advise", pointcut }],
    };
  });
  t.context.project = new Project({ files: Object.fromEntries(files), config: { aspects } });
  t.context.project.build();
});

ADVICE.forEach(([advice, staying, outcomes], index) => {
  test(advice, async ({ context: { project }, is, true: isTrue }) => {
    const functions = project.require(`dist/work${index}.js`);
    const text = project.read(`dist/work${index}.js`);
    is(
      takers(advice)
        .filter((name) => !text.includes(`${name}_body$`))
        .join(" "),
      staying,
    );
    for (const name of takers(advice)) {
      const outcomeOf = async (x) => {
        try {
          const result = functions[name](x);
          isTrue(name === "open" || result instanceof Promise === (name !== "sync"), name);
          return await result;
        } catch (error) {
          return error.message;
        }
      };
      is(`${await outcomeOf(5)} ${await outcomeOf(-1)}`, outcomes, name);
    }
  });
});

const EVERY_FORM = `
  const wrapping = (_: any, __?: any, descriptor?: any) => {
    const wrap = (method: Function) => function (this: unknown, ...args: unknown[]) { log("wrapper"); return method.apply(this, args); };
    if (descriptor) descriptor.value = wrap(descriptor.value);
    else return wrap(_) as any;
  };
  const counted = () => (log("default"), 1);
  export function workDeclared(x = counted()) { return x; }
  export const workArrow = (x: number) => x;
  export let workAssigned = (x: number) => x;
  export const object = { workMethod(x: number) { return x; }, workProperty: (x: number) => x };
  export class Plain {
    workMethod(x: number) { return x; }
    static workMethod(x: number) { return -x; }
    #workPrivate(x: number) { return x; }
    reach(x: number) { return this.#workPrivate(x); }
    workField = (x: number) => x;
    *workGenerator(x = 1) { yield x; }
    async *workStream(x: number) { yield x; }
  }
  export class Decorated { @wrapping workMethod(x: number) { return x; } }
  const Mark = (require("aspect-weaver") as typeof import("aspect-weaver")).defineAnnotation({});
  @Mark() export class Marked { static first = new Marked(); @Mark() workMethod(x: number) { return x; } get workValue() { return 2; } }
  export const mixin = (n: number) => class { workMethod(x: number) { return x + n; } };`;

const CALL_EVERY_FORM = `
  const plain = new code.Plain(), { workMethod } = plain;
  code.Plain.prototype.workMethod = () => NaN;
  const mixins = [code.mixin(10), code.mixin(20)];
  log(code.workDeclared(), code.workArrow(1), code.workAssigned(1), code.object.workMethod(1), code.object.workProperty(1),
    workMethod(1), code.Plain.workMethod(1), plain.reach(1), plain.workField(1), [...plain.workGenerator()],
    (await plain.workStream(1).next()).value, new code.Decorated().workMethod(1), mixins.map((type) => new type().workMethod(1)),
    code.Marked.first.workMethod(1), code.Marked.first.workValue);`;

for (const options of [
  { target: "es2022" },
  { target: "es2017" },
  { target: "es2015", experimentalDecorators: true },
  { target: "esnext", experimentalDecorators: true },
]) {
  test(`a spy that takes the place of the advice can proceed as it likes, in every form of function, for ${options.target}`, (t) => {
    const lines = advised({
      aspect: `count = 0;
        @Before("execution(* *work*(..)) || execution(local * *work*(..)) || execution(get * work*())") first() { this.count++; }
        @Around("execution(* *work*(..)) || execution(local * *work*(..)) || execution(get * work*())") pass(jp: ProceedingJoinPoint): any { return jp.proceed(); }`,
      settings: '{ adviceOrder: "listed" }',
      code: EVERY_FORM,
      run: `aspectOf(A).pass = (jp) => (jp.proceed(), jp.proceed([2])); ${CALL_EVERY_FORM} log(aspectOf(A).count);`,
      options,
    });
    t.deepEqual(lines, ["default", "wrapper", "2 2 2 2 2 2 -2 2 2 [2] 2 2 [12,22] 2 2", "16"]);
  });
}

test("a provided subclass takes the place of the advice, gets what is bound, and can give way again", (t) => {
  const lines = advised({
    aspect: `@Around('execution(* work(..)) && args(x)') add(jp: ProceedingJoinPoint, x: number): any { return jp.proceed() + x; }`,
    code: "export function work(x: number | string): number { return x ? work(+x - 1) : 0; }",
    run: `log(code.work(2), code.work("2"));
      provideAspect(A, () => new (class extends A { add(jp: ProceedingJoinPoint, x: number) { return super.add(jp, x) + 100; } })());
      log(code.work(2), code.work("2"));
      provideAspect(new A());
      log(code.work(2), Reflect.ownKeys(A.prototype), Object.keys(A));`,
    esm: true,
  });
  t.deepEqual(lines, ["3 1", "303 201", '3 ["constructor","add"] []']);
});

test("a subclass of a ready-made aspect takes the place of its advice", (t) => {
  const project = new Project({
    files: {
      "src/work.ts": "export function work(x: number) { return x; }",
      "src/main.ts": `import { provideAspect } from "aspect-weaver";
        import { Timing } from "aspect-weaver/aspects/timing";
        import { work } from "./work";
        class Loud extends Timing { *time(jp: any): any { return 1 + (yield* super.time(jp)); } }
        const first = work(1);
        provideAspect(Timing, () => new Loud());
        console.log(first, work(1), Timing.stats()[0].count);`,
    },
    config: { aspects: [{ use: "timing", pointcut: "execution(* work(..))" }] },
  });
  project.build();
  t.deepEqual(project.run(), ["1 2 2"]);
});

test("generator advice in a package is paused, and other advice there moves the body", (t) => {
  const project = new Project({
    files: {
      "node_modules/shared/package.json": { name: "shared", main: "index.js" },
      "node_modules/shared/index.d.ts": `import type { Advised, ProceedingJoinPoint } from "aspect-weaver";
        export class Shared { paused(jp: ProceedingJoinPoint): Advised; whole(jp: ProceedingJoinPoint): any; }`,
      "node_modules/shared/index.js": `exports.Shared = class {
        *paused(jp) { if (jp.args[0] === 0) return jp.proceed(); return 1 + (yield jp.proceed()); }
        whole(jp) { return 1 + jp.proceed(); } };`,
      "src/main.ts": `export function paused(x: number) { return x; }
        export async function pausedLater(x: number) { return x; }
        export function whole(x: number) { return x; }
        pausedLater(1).then((later) => console.log(paused(0), paused(1), later, whole(1)));`,
    },
    config: {
      aspects: ["paused", "whole"].map((method) => ({
        module: "shared",
        class: "Shared",
        advice: [{ kind: "around", method, pointcut: `execution(* ${method}*(..))` }],
      })),
    },
  });
  t.deepEqual(project.build()["dist/main.js"].match(/\w+(?=_body\$ =)/g), ["whole"]);
  t.deepEqual(project.run(), ["0 2 2 2"]);
});

test("advice that waits before it proceeds leaves the body in its own async context", (t) => {
  const lines = advised({
    aspect: `storage = new (require("node:async_hooks").AsyncLocalStorage)();
      @Around("execution(* work())") async enter(jp: ProceedingJoinPoint) { await tick(); this.storage.enterWith("Ada"); return jp.proceed(); }`,
    code: "export const hooks = { read: (): unknown => 0 }; export async function work() { return hooks.read(); }",
    run: "code.hooks.read = () => aspectOf(A).storage.getStore(); log(await code.work());",
  });
  t.deepEqual(lines, ["Ada"]);
});

test("quiet advice has no flag until it is replaced", (t) => {
  const aspect = (name, body) =>
    `export class ${name} { count = 0; see(jp: import("aspect-weaver").JoinPoint) { ${body} } }`;
  const bodies = {
    Quiet: "this.count += jp.signature.name.length + Math.min(jp.args.length, 1);",
    Calling: "String(jp.target);",
    Converting: "this.count += jp.args[0] as number;",
    Reading: "this.count += (jp.target as { size: number }).size;",
  };
  const project = new Project({
    files: {
      "src/aspects.ts": Object.entries(bodies)
        .map(([name, body]) => aspect(name, body))
        .join("\n"),
      "src/box.ts": "export class Box { size = 1; open() { return 1; } }",
      "src/main.ts": `import { aspectOf } from "aspect-weaver"; import { Quiet } from "./aspects"; import { Box } from "./box";
        new Box().open();
        aspectOf(Quiet).see = function () { this.count += 10 * new Box().open(); };
        new Box().open();
        console.log(aspectOf(Quiet).count);`,
    },
    config: {
      aspects: Object.keys(bodies).map((name) => ({
        module: "./src/aspects.ts",
        class: name,
        advice: [{ kind: "before", method: "see", pointcut: "execution(* open())" }],
      })),
    },
  });
  t.deepEqual(project.build()["dist/box.js"].match(/\w+(?=\$\.idle = false)/g), ["Calling", "Converting", "Reading"]);
  t.deepEqual(project.run(), ["14"]);
});

test("the halves of an aspect that imports what it advises are found once it has loaded", (t) => {
  const project = new Project({
    files: {
      "src/aspect.ts": `import type { ProceedingJoinPoint } from "aspect-weaver";
        import { work } from "./work.js";
        export const plus = (jp: ProceedingJoinPoint): number => { const unadvised = work(0); return jp.proceed() + unadvised; };
        export function twice(jp: ProceedingJoinPoint): number { return 2 * jp.proceed(); }`,
      "src/work.ts": `export const frames: number[] = [];
        export function work(x: number) { frames.push(new Error().stack!.split("at work ").length - 1); return x + 1; }`,
      "src/main.ts": 'import { frames, work } from "./work.js"; console.log(work(1), frames.join());',
    },
    config: {
      aspects: [
        {
          module: "./src/aspect.ts",
          pointcut: "execution(* work(..))",
          advice: ["plus", "twice"].map((method) => ({ kind: "around", method })),
        },
      ],
    },
  });
  t.false(project.build()["dist/work.js"].includes("_body$"));
  t.deepEqual(project.run(), ["5 2,1"]);
});

for (const experimentalDecorators of [true, false]) {
  test(`a decorator of the aspect's class may wrap its advice, with experimentalDecorators: ${experimentalDecorators}`, (t) => {
    const project = new Project({
      files: {
        "src/aspect.ts": `import { Around, Aspect, type ProceedingJoinPoint } from "aspect-weaver";
          const Wrapping = ({ prototype }: any, _?: unknown) => { const { wrapped } = prototype; prototype.wrapped = (jp: unknown) => 10 * wrapped(jp); };
          @Aspect() @Wrapping export class A {
            @Around("execution(* one())") kept(jp: ProceedingJoinPoint): number { return jp.proceed() + 1; }
            @Around("execution(* two())") wrapped(jp: ProceedingJoinPoint): number { return jp.proceed() + 1; }
          }`,
        "src/main.ts": "export const one = () => 1, two = () => 2; console.log(one(), two());",
      },
      config: {},
      options: { experimentalDecorators },
    });
    t.is(project.build()["dist/main.js"].includes("_body$"), !experimentalDecorators);
    t.deepEqual(project.run(), ["2 30"]);
  });
}
