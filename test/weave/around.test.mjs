// Around advice is split at `proceed` where it can be. Nothing may show that, but for the body being in its own function.
import { provideAspect } from "aspect-weaver";
import * as weaver from "aspect-weaver/runtime";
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
  ["advise(jp: Jp): any { return (jp.args[0] === 5 && 1) || jp.proceed(); }", "", "1 negative"],
  ["advise(jp: Jp): any { change(jp.args); return jp.proceed(); }", ALL, "6 6"],
  [
    "advise(jp: Jp): any { read(jp); const { kind } = jp; return kind ? jp.proceed() : jp.proceed(); }",
    "",
    "10 negative",
  ],
  [
    "advise(jp: Jp): any { let exit = 1; const result = jp.proceed(); exit++; return exit && result; }",
    NOT_LATER,
    "10 negative",
  ],
  ["*advise(jp: Jp): Advised { const one = this.#own; return one + (yield jp.proceed()); }", "", "11 negative"],
  [
    "*advise(jp: Jp): Advised { let n = 1; try { return (yield jp.proceed()) + n; } catch { return [n].map(() => this.#own)[0]; } }",
    "",
    "11 1",
  ],
  [
    "*advise(jp: Jp): Advised { let n = 0; const bump = () => ++n; try { bump(); yield jp.proceed(); } finally { return bump() + n; } }",
    "",
    "4 4",
  ],
  ["*advise(jp: Jp): Advised { const result = yield jp.proceed(); return result + (yield 1); }", "", "11 negative"],
  [
    "*advise(jp: Jp): Advised { switch (jp.args[0]) { case 5: return 1 + (yield jp.proceed()); default: return yield jp.proceed(); } }",
    "",
    "11 negative",
  ],
  ["async advise(jp: Jp) { try { return (await jp.proceed()) + 1; } catch { return 0; } }", "", "11 0"],
  [
    "async advise(jp: Jp) { if (jp.args[0] === 5) throw new Error('refused'); return jp.proceed(); }",
    "later",
    "refused negative",
  ],
  [
    "async advise(jp: Jp) { const result = await jp.proceed(); return result + (await Promise.resolve(1)); }",
    "",
    "11 negative",
  ],
  [
    "async advise(jp: Jp) { const one = await Promise.resolve(1); return one + (await jp.proceed()); }",
    "",
    "11 negative",
  ],
  [
    "async advise(jp: Jp) { try { await Promise.reject(2); } catch (two) { if (jp.args[0] === 5) return two; } return jp.proceed(); }",
    "",
    "2 negative",
  ],
  ["*advise(jp: Jp): Advised { const low = 0; return Math.max(low, 1 + (yield jp.proceed())); }", "", "11 negative"],
  ["advise(jp: Jp): any { read(jp); return jp.proceed(); }", ALL, "10 negative"],
  ["advise(jp: Jp): any { (jp.args as any)['fill'](3); return jp.proceed(); }", ALL, "6 6"],
  [
    "*advise(jp: Jp): Advised { const one = this.#own; const result = yield jp.proceed(); return result ? one : 0; }",
    ALL,
    "1 negative",
  ],
  [
    "*advise(jp: Jp): Advised { try { return yield jp.proceed(); } catch { return [1].map(() => this.#own)[0]; } }",
    NOT_LATER,
    "10 1",
  ],
  [
    "async advise(jp: Jp) { let result; try { result = await jp.proceed(); } catch { return 0; } return result; }",
    "later",
    "10 0",
  ],
  ["async advise(jp: Jp) { const result = await jp.proceed(); return Number(result); }", "", "10 negative"],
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
    aspect: `@Around('execution(* work(..)) && args(x)') add(jp: ProceedingJoinPoint, x: number): any { const result = jp.proceed(); return result + x; }`,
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

test("advice in a package moves the body", (t) => {
  const project = new Project({
    files: {
      "node_modules/shared/package.json": { name: "shared", main: "index.js" },
      "node_modules/shared/index.d.ts": `import type { Advised, ProceedingJoinPoint } from "aspect-weaver";
        export class Shared { driven(jp: ProceedingJoinPoint): Advised; whole(jp: ProceedingJoinPoint): any; }`,
      "node_modules/shared/index.js": `exports.Shared = class {
        *driven(jp) { if (jp.args[0] === 0) return jp.proceed(); return 1 + (yield jp.proceed()); }
        whole(jp) { return 1 + jp.proceed(); } };`,
      "src/main.ts": `export function driven(x: number) { return x; }
        export async function drivenLater(x: number) { return x; }
        export function whole(x: number) { return x; }
        drivenLater(1).then((later) => console.log(driven(0), driven(1), later, whole(1)));`,
    },
    config: {
      aspects: ["driven", "whole"].map((method) => ({
        module: "shared",
        class: "Shared",
        advice: [{ kind: "around", method, pointcut: `execution(* ${method}*(..))` }],
      })),
    },
  });
  t.deepEqual(project.build()["dist/main.js"].match(/\w+(?=_body\$ =)/g), ["driven", "drivenLater", "whole"]);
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

test("split advice that imports what it advises is found once it has loaded", (t) => {
  const project = new Project({
    files: {
      "src/aspect.ts": `import type { ProceedingJoinPoint } from "aspect-weaver";
        import { work } from "./work.js";
        export const plus = (jp: ProceedingJoinPoint): number => { const unadvised = work(0); const result = jp.proceed(); return result + unadvised; };
        export function twice(jp: ProceedingJoinPoint): number { const result = jp.proceed(); return 2 * result; }`,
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
            @Around("execution(* one())") kept(jp: ProceedingJoinPoint): number { const result = jp.proceed(); return result + 1; }
            @Around("execution(* two())") wrapped(jp: ProceedingJoinPoint): number { const result = jp.proceed(); return result + 1; }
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

const AROUND = '@Around("execution(* work(..))")';

/** The advice, the function, what is run, and what that logs. Each has differed from the same advice called by hand. */
const AS_BY_HAND = {
  "a callee and a receiver are read before the body reassigns them": [
    `batch = ["old"]; format = (value: unknown) => "old " + value;
    ${AROUND} advise(jp: ProceedingJoinPoint): any {
      let { batch, format } = this;
      (jp.args[0] as any).reassign = () => { batch = ["new"]; format = (value) => "new " + value; };
      batch.push(format(jp.proceed())); return this.batch; }`,
    "export function work(hooks: any): any { hooks.reassign(); return 1; }",
    "log(code.work({}));",
    ['["old","old 1"]'],
  ],
  "what async advice calls after an await is advised": [
    `${AROUND} async advise(jp: ProceedingJoinPoint) { const result = await jp.proceed(); return result + (jp.target as any).other(); }
    @Before("execution(* other())") note() { log("advised"); }`,
    "export class Jobs { async work() { return 1; } other() { return 1; } }",
    "log(await new code.Jobs().work());",
    ["advised", "2"],
  ],
  "a computed key after proceed has the advice's this, and may await": [
    `label = "label";
    ${AROUND} keyed(jp: ProceedingJoinPoint): any { const result = jp.proceed(); return [result, Object.keys({ [this.label]() {} })]; }
    @Around("execution(* later())") async waiting(jp: ProceedingJoinPoint): Promise<any> { await jp.proceed(); return Object.keys({ [await this.label]() {} }); }`,
    "export function work(): any { return 1; } export async function later(): Promise<any> {}",
    "log(code.work(), await code.later());",
    ['[1,["label"]] ["label"]'],
  ],
  "the advice sees a context that the body enters before its first await, and none after": [
    `${AROUND} async advise(jp: ProceedingJoinPoint) { await jp.proceed(); log((jp.args[0] as any).getStore()); }`,
    `export async function work(storage: any) { storage.enterWith("early"); await tick(); storage.enterWith("late"); log(storage.getStore()); }`,
    `await code.work(new (require("node:async_hooks").AsyncLocalStorage)());`,
    ["late", "early"],
  ],
  "a call in flight when its advice is replaced again does not make another skip its guard": [
    `${AROUND} async advise(jp: ProceedingJoinPoint) { return jp.proceed(); }
    @Before("execution(* guarded())") guard() { log("guard"); }
    @Around("execution(* guarded())") pass(jp: ProceedingJoinPoint) { return jp.proceed(); }`,
    `export async function work() { guarded(); } export function guarded() { log("guarded"); }`,
    `provideAspect(A, () => Object.assign(new A(), { async advise(jp: ProceedingJoinPoint) { await tick(); return jp.proceed(); } }));
    const call = code.work(); provideAspect(new A()); await call; code.guarded();`,
    ["guard", "guarded", "guard", "guarded"],
    '{ adviceOrder: "listed" }',
  ],
  "a call in flight keeps the rest of an aspect that is switched off, after replaced advice": [
    `${AROUND} async advise(jp: ProceedingJoinPoint) { return jp.proceed(); } @Before("execution(* work(..))") guard() { log("guard"); }`,
    `export async function work() { log("body"); }`,
    `aspectOf(A).advise = async (jp) => (await tick(), jp.proceed());
    const call = code.work(); disableAspect(A); await call; await code.work();`,
    ["guard", "body", "body"],
  ],
};

for (const [title, [aspect, code, run, expected, settings]] of Object.entries(AS_BY_HAND)) {
  test(title, (t) => t.deepEqual(advised({ aspect, code, run, settings }), expected));
}

test("an observed body stays in place, and has the arguments that a subclass proceeds with and no others", (t) => {
  const project = new Project({
    files: {
      "src/work.ts": `export function plain(x: number, y?: number) { return [x, y]; }
        export function rest(x: number, ...more: number[]) { return [x, more]; }
        export function counted(x: number, y?: number) { return [...arguments]; }
        export const arrow = (x: number, y = 2) => [x, y];`,
      "src/main.ts": `import { provideAspect } from "aspect-weaver";
        import { Timing } from "aspect-weaver/aspects/timing";
        import * as work from "./work";
        provideAspect(Timing, () => new (class extends Timing { *time(jp: any): any { return jp.proceed([7]); } })());
        console.log(JSON.stringify([work.plain(1, 1), work.rest(1, 1), work.counted(1, 1), work.arrow(1, 1)]));`,
    },
    config: { include: ["src/work.ts"], aspects: [{ use: "timing", pointcut: "execution(* *(..))" }] },
  });
  t.false(project.build()["dist/work.js"].includes("_body$"));
  t.deepEqual(project.run(), ["[[7,null],[7,[]],[7],[7,2]]"]);
});

test("@Logged and @Timed keep the body in place as standard decorators too", (t) => {
  const project = new Project({
    files: {
      "src/main.ts": `import { Logged, Timed } from "aspect-weaver/annotations";
        import { Timing } from "aspect-weaver/aspects/timing";
        @Logged({ records: "end" }) class Orders { @Timed({ slowMs: 5000 }) find() { return new Error().stack!.split("\\n")[1]; } }
        console.log(new Orders().find(), Timing.stats()[0].count);`,
    },
    config: { extends: "aspect-weaver/presets/annotations" },
  });
  project.build();
  const [record, result] = project.run();
  t.regex(record, /Orders\.find returned/);
  t.regex(result, /at Orders\.find .* 1$/);
});

test("in output of 5939033, a call in flight when its advice is replaced again leaves no layer to skip", async (t) => {
  class Subject {
    async advise() {}
  }
  const { advise } = Subject.prototype;
  const make =
    (link, _, replaced) =>
    (jp, ...rest) =>
      link.instance.advise === advise ? weaver.passing() : replaced(jp, ...rest);
  weaver.divide(advise, "async returned", make);
  const link = weaver.aspect(Subject);
  const enter = weaver.halves(link, Subject, "advise", (jp) => link.instance.advise(jp), {}, "async returned");
  async function work() {
    const jp = new weaver.JoinPoint("execution", {}, undefined, []);
    const run = link.admits() ? enter(jp, undefined, work, jp) : weaver.passing();
    return run.isOver ? run.exit() : weaver.skipped();
  }
  provideAspect(Subject, () => ({ advise: async (jp) => (await 0, jp.proceed()) }));
  const call = work();
  provideAspect(new Subject());
  t.is(await call, 0);
});

test("the output for a function is linear in the number of its advice", (t) => {
  const shapes = {
    split: ["around", "const result = jp.proceed(); return result + 1;"],
    moved: ["around", "return jp.proceed() + 1;"],
    after: ["after", "count.runs++;"],
    call: ["afterReturning", "count.runs++;"],
  };
  const cases = Object.keys(shapes).flatMap((shape) => [30, 120].map((count) => [shape, count]));
  const writeAdvice = ([shape, [, body]]) => `export function ${shape}(jp: any): any { ${body} }`;
  const project = new Project({
    files: {
      "src/aspect.ts": `export const count = { runs: 0 }; ${Object.entries(shapes).map(writeAdvice).join("\n")}`,
      ...Object.fromEntries(
        cases.map(([shape, count]) => [`src/${shape}${count}.ts`, "export function work() { return Math.abs(0); }"]),
      ),
    },
    config: {
      aspects: cases.map(([shape, count]) => ({
        module: "./src/aspect.ts",
        pointcut:
          shape === "call" ? `call(* Math.abs(..)) && within(call${count})` : `execution(* ${shape}${count}.work())`,
        advice: Array(count).fill({ kind: shapes[shape][0], method: shape }),
      })),
    },
  });
  const written = project.build({ typeCheck: false });
  for (const shape of Object.keys(shapes)) {
    const [few, many] = [30, 120].map((count) => written[`dist/${shape}${count}.js`]);
    t.true(many.length < 4.5 * few.length, `${shape}: ${few.length} and ${many.length} bytes`);
    const count = Object.assign(project.require("dist/aspect.js").count, { runs: 0 });
    t.is(project.require(`dist/${shape}120.js`).work() + count.runs, 120, shape);
  }
});
