import test from "ava";
import { weaveAndRun } from "../support/project.mjs";

const API = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut, Recover } from "aspect-weaver";
  import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";`;

const SHOP = {
  "src/shop/Orders.ts": `export class Orders { place() { console.log("place"); } cancel(): string { throw new Error("no"); } }`,
  "src/main.ts": `import { Orders } from "./shop/Orders"; new Orders().place();`,
};

for (const [mode, settings] of Object.entries({
  "standard decorators, ESM": { esm: true },
  "experimental decorators": { options: { experimentalDecorators: true, emitDecoratorMetadata: true } },
})) {
  test(`${mode}: every kind of advice runs, with no entry in the config`, (t) => {
    const lines = weaveAndRun({
      ...settings,
      config: {},
      files: {
        ...SHOP,
        "src/Trace.ts": `${API}
          const SHOP = "within(shop..*)";
          enum Names { Error = "error" }
          @Aspect() export default class Trace {
            @Pointcut(\`\${SHOP} && \` + "execution(* *(..))") private all() {}
            @AfterThrowing("all()", { throwing: Names.Error }) threw(error: Error) { console.log("threw", error.message); }
            @AfterReturning("all()") returned() { console.log("returned"); }
            @After("all()") @Before("all()") edge() { console.log("edge"); }
            @Recover("execution(string *(..))") recover() { return "recovered"; }
            @Around(SHOP) around = (jp: ProceedingJoinPoint) => (console.log("around"), jp.proceed());
          }`,
        "src/main.ts": `import { Orders } from "./shop/Orders.js"; new Orders().place(); console.log(new Orders().cancel());`,
      },
    });
    t.is(lines.join(", "), "around, edge, place, returned, edge, around, edge, threw no, edge, recovered");
  });
}

test("advice, pointcuts and settings are inherited, and a subclass overrides them", (t) => {
  const lines = weaveAndRun({
    config: { pointcuts: { placing: "execution(* place())" } },
    files: {
      ...SHOP,
      "src/Base.ts": `${API}
        @Aspect({ order: 1 }) export abstract class Base {
          @Pointcut() scope() {}
          @Pointcut("scope() && execution(public * *(..))") traced() {}
          @Before("traced()") kept() { console.log(this.constructor.name, "kept"); }
          @Before("traced()") replaced() { console.log("base's body"); }
          @Before("traced()") moved() {}
        }`,
      "src/Aspects.ts": `${API}
        import { Base } from "./Base";
        @Aspect({ order: 2 }) class Second { @Before("First.traced()") log() { console.log("Second"); } }
        @Aspect() class First extends Base {
          @Pointcut("placing()") override scope() {}
          override replaced() { console.log("new body"); }
          @After("traced()") override moved() { console.log("moved"); }
        }
        @Aspect({ order: 3 }) class Twin implements Second { @Before("placing()") own() { console.log("Twin"); } log() { console.log("wrong"); } }`,
    },
  });
  t.deepEqual(lines, ["First kept", "new body", "Second", "Twin", "place", "moved"]);
});

test("classes and entries mix by order; ties go as listed, then by file path", (t) => {
  const aspect = (name, options) =>
    `${API} @Aspect(${options}) export class ${name} { @Before("execution(* place())") log() { console.log("${name}"); } }`;
  const entry = (method, order) => ({
    module: "./src/plain.ts",
    order,
    advice: [{ kind: "before", method, pointcut: "execution(* place())" }],
  });
  const lines = weaveAndRun({
    config: { aspects: [entry("last"), entry("tied", 1), { module: "./src/Moved.ts", class: "Moved", order: -1 }] },
    files: {
      ...SHOP,
      "src/plain.ts": `export const last = () => console.log("last"); export function tied() { console.log("tied"); }`,
      "src/b/B.ts": aspect("B", "{ order: 1 }"),
      "src/a/Z.ts": aspect("Z", "{ order: 1 }"),
      "src/Zero.ts": aspect("Zero", "{ order: -0.5 }"),
      "src/Unordered.ts": aspect("Unordered", ""),
      "src/Moved.ts": aspect("Moved", "{ order: 9 }"),
    },
  });
  t.deepEqual(lines, ["Moved", "Zero", "tied", "Z", "B", "last", "Unordered", "place"]);
});

test("the decorators are found under any name, and a namesake is not taken for them", (t) => {
  const lines = weaveAndRun({
    config: {},
    files: {
      ...SHOP,
      "src/aop.ts": `export { Aspect as Concern } from "aspect-weaver"; export * as aop from "aspect-weaver";`,
      "src/Trace.ts": `
        import { aop, Concern } from "./aop";
        const Before = (text: string) => (...args: any[]) => {};
        @Concern() export class Trace {
          @aop.Before("execution(* place())") log() { console.log("log"); }
          @Before("not a pointcut") other() {}
        }`,
    },
  });
  t.deepEqual(lines, ["log", "place"]);
});

test("aspects have no join points", (t) => {
  const lines = weaveAndRun({
    config: {
      aspects: [
        {
          module: "./src/plain.ts",
          reentrant: true,
          advice: [{ kind: "before", method: "log", pointcut: "within(*)" }],
        },
      ],
    },
    files: {
      ...SHOP,
      "src/plain.ts": `export function log(jp: any) { say(jp.signature.name); } function say(text: string) { console.log("log", text); }`,
      "src/Trace.ts": `${API}
        @Aspect({ reentrant: true }) export class Trace {
          @Before("execution(* *(..))") enter() { this.say(); }
          say() { console.log("trace"); }
        }`,
    },
  });
  t.deepEqual(lines, ["log place", "trace", "place"]);
});

test("namespaces keep aspects of one name apart", (t) => {
  const aspect = (name) =>
    `namespace ${name} { @Aspect() class Log { @Before("execution(* place())") log() { console.log("${name}"); } } }`;
  const lines = weaveAndRun({ config: {}, files: { ...SHOP, "src/logs.ts": API + aspect("A") + aspect("B") } });
  t.deepEqual(lines, ["A", "B", "place"]);
});

test("advice functions can be the members of what a module exports as a whole", (t) => {
  const advice = [{ kind: "before", method: "note", pointcut: "execution(* place())" }];
  const lines = weaveAndRun({
    config: { aspects: [{ module: "./src/notes.ts", advice }] },
    files: { ...SHOP, "src/notes.ts": `export = { other: 1 + 1, note() { console.log("note"); } };` },
  });
  t.deepEqual(lines, ["note", "place"]);
});
