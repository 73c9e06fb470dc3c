import test from "ava";
import { weaveAndRun } from "../support/project.mjs";

const FILES = {
  "src/work.ts": `export function work() {} export function describe() { return "text"; }`,
  "src/Counter.ts": `
    export class Counter {
      count = 0;
      constructor(readonly options?: { label: string }) { console.log("made", options?.label); }
      tick() { console.log(this.options?.label, ++this.count); }
    }`,
};

const counter = (more) => ({
  module: "./src/Counter.ts",
  class: "Counter",
  pointcut: "execution(* work())",
  advice: [{ kind: "before", method: "tick" }],
  ...more,
});

const main = (code) => `
  import { aspectOf, provideAspect } from "aspect-weaver";
  import { Counter } from "./Counter";
  import { work } from "./work";
  ${code}`;

test("an entry with options has its own instance; the others share the one that aspectOf gives", (t) => {
  const lines = weaveAndRun({
    config: {
      aspects: [counter(), counter({ options: { label: "a" } }), counter(), counter({ options: { label: "a" } })],
    },
    files: { ...FILES, "src/main.ts": main(`console.log("start"); work(); console.log(aspectOf(Counter).count);`) },
  });
  t.deepEqual(lines.filter((line) => line.startsWith("made")).sort(), ["made a", "made a", "made undefined"]);
  t.deepEqual(
    lines.filter((line) => !line.startsWith("made")),
    ["start", "undefined 1", "a 1", "undefined 2", "a 1", "2"],
  );
  t.is(lines[0], "start");
});

test("provideAspect takes a function that is given the options, or an instance for every use", (t) => {
  const lines = weaveAndRun({
    config: { aspects: [counter(), counter({ options: { label: "a" } })] },
    files: {
      ...FILES,
      "src/main.ts": main(`
        provideAspect(Counter, (options) => new Counter({ label: \`\${options?.label}!\` }));
        work(); work();
        provideAspect(new Counter({ label: "one" }));
        work();`),
    },
  });
  t.is(lines.filter((line) => line.startsWith("made")).length, 3);
  t.deepEqual(
    lines.filter((line) => !line.startsWith("made")),
    ["undefined! 1", "a! 1", "undefined! 2", "a! 2", "one 1", "one 2"],
  );
});

test("a constructor that needs arguments fails at the first advised call, until they are provided", (t) => {
  const lines = weaveAndRun({
    config: { aspects: [counter()] },
    files: {
      ...FILES,
      "src/Counter.ts": `
        class Base { constructor(readonly label: string) {} tick() { console.log(this.label); } }
        export class Counter extends Base {}`,
      "src/main.ts": main(`
        try { work(); } catch (error: any) { console.log(error.message); }
        provideAspect(new Counter("given"));
        work();`),
    },
  });
  t.regex(lines[0], /constructor of Counter needs arguments\. Call provideAspect\(new Counter\(\.\.\.\)\)/);
  t.is(lines[1], "given");
});

test("only a reentrant aspect advises what its own advice calls", (t) => {
  const aspect = (name, reentrant) => `
    @Aspect({ reentrant: ${reentrant} }) export class ${name} {
      @Before("execution(* work())") outer() { console.log("${name} calls"); describe(); }
      @Before("execution(* describe())") inner() { console.log("${name} sees"); }
    }`;
  const lines = weaveAndRun({
    config: {},
    files: {
      ...FILES,
      "src/aspects.ts": `
        import { Aspect, Before } from "aspect-weaver";
        import { describe } from "./work";
        ${aspect("Shy", false)} ${aspect("Bold", true)}`,
      "src/main.ts": main("work();"),
    },
  });
  t.deepEqual(lines, ["Shy calls", "Bold sees", "Bold calls", "Shy sees", "Bold sees"]);
});

test("a config that extends another joins its aspects, and can replace its pointcuts", (t) => {
  const lines = weaveAndRun({
    config: {
      extends: "./config/base.json",
      pointcuts: { counted: "execution(* work())" },
      aspects: [counter({ pointcut: "sources() && counted()", options: { label: "own" } })],
    },
    files: {
      ...FILES,
      "config/base.json": {
        pointcuts: { counted: "execution(* describe())", sources: "file('../src/work.ts')" },
        aspects: [counter({ module: "../src/Counter.ts", pointcut: "counted()", options: { label: "base" } })],
      },
      "src/main.ts": main("work();"),
    },
  });
  t.deepEqual(
    lines.filter((line) => !line.startsWith("made")),
    ["base 1", "own 1"],
  );
});
