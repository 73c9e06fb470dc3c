import fs from "node:fs";
import test from "ava";
import { disableAspect } from "aspect-weaver";
import { advised } from "../support/examples.mjs";
import { CHECKOUT, filesUnder, Project, weaveAndRun } from "../support/project.mjs";

const code = "export function work(n: number) { return n; } export async function slow() { await tick(); }";

test("every kind of advice stops and starts from the next call on", (t) => {
  const aspect = `
    count = 0;
    @Before("execution(* work(..))") quiet() { this.count++; }
    @Around("execution(* work(..))") around(jp: ProceedingJoinPoint) { return (jp.proceed() as number) * 10; }`;
  const run = `
    disableAspect(A); log(code.work(1));
    enableAspect(A); enableAspect(A); log(code.work(2));
    disableAspect(A); disableAspect(A); log(code.work(3));
    enableAspect(A); log(code.work(4), aspectOf(A).count);`;
  t.deepEqual(advised({ aspect, code, run }), ["1", "20", "3", "40 2"]);
});

test("a call in flight finishes its advice, and one that started without gets none", (t) => {
  const aspect = `@Before("execution(* slow())") a() { log("in"); } @After("execution(* slow())") b() { log("out"); }`;
  const run = `
    const first = code.slow(); disableAspect(A); await first;
    const second = code.slow(); enableAspect(A); await second;`;
  t.deepEqual(advised({ aspect, code, run }), ["in", "out"]);
});

test("so does a call whose around advice a spy has replaced", (t) => {
  const aspect = `
    @Around("execution(* work(..))") around(jp: ProceedingJoinPoint) { return jp.proceed(); }
    @After("execution(* work(..))") after() { log("after"); }`;
  const run = "aspectOf(A).around = (jp) => (disableAspect(A), jp.proceed()); log(code.work(1), code.work(2));";
  t.deepEqual(advised({ aspect, code, run }), ["after", "1 2"]);
});

test("advice may switch its own aspect off", (t) => {
  const aspect = `@Before("execution(* work(..))") once() { log("once"); disableAspect(A); }`;
  t.deepEqual(advised({ aspect, code, run: "code.work(1); code.work(2);" }), ["once"]);
});

test("late aspects, modules of functions, and files that load afterwards", (t) => {
  const files = {
    "src/code.ts": "export function work() {}",
    "src/lazy.ts": "export function work() {}",
    "src/late.ts": `
      import { Aspect, Before } from "aspect-weaver";
      import { work } from "./code.js";
      @Aspect() export class Late { @Before("execution(* work())") a() { console.log("late", work.name); } }`,
    "src/functions.ts": `export function log() { console.log("function"); }`,
    "src/main.ts": `
      import { disableAspect, enableAspect } from "aspect-weaver";
      import { Late } from "./late.js";
      import * as functions from "./functions.js";
      import { work } from "./code.js";
      [Late, functions].forEach((one) => disableAspect(one));
      work();
      const lazy = await import("./lazy.js");
      lazy.work();
      console.log("on");
      [Late, functions].forEach((one) => enableAspect(one));
      lazy.work();`,
  };
  const advice = [{ kind: "before", method: "log", pointcut: "execution(* work())" }];
  const config = { aspects: [{ module: "./src/functions.ts", advice }] };
  t.deepEqual(weaveAndRun({ files, config, esm: true }), ["on", "function", "late work"]);
});

test("a ready-made aspect is switched through any copy of the package, also one that loads later", (t) => {
  const project = new Project({
    files: { "src/code.ts": "let calls = 0; export function next() { return ++calls; }" },
    config: { aspects: [{ use: "cache", pointcut: "execution(* next())" }] },
  });
  project.build();
  for (const part of ["dist/runtime", "dist/aspects"])
    fs.cpSync(`${CHECKOUT}/${part}`, project.path("copy", part), { recursive: true });
  fs.symlinkSync(`${CHECKOUT}/node_modules`, project.path("copy/node_modules"), "junction");
  project.write({
    "main.js": `
      const { disableAspect, enableAspect } = require("./copy/dist/runtime/api.js");
      const { Cache } = require("./copy/dist/aspects/cache/index.js");
      disableAspect(Cache);
      const { next } = require("./dist/code.js");
      console.log(next(), next());
      enableAspect(Cache);
      console.log(next(), next());`,
  });
  t.deepEqual(project.run("main.js"), ["1 2", "3 3"]);
});

test("once modules are reset, an aspect is a new class that is on, and a ready-made one keeps its switch", (t) => {
  const files = {
    "src/code.ts": "let calls = 0; export function work() { return ++calls; }",
    "src/late.ts": `
      import { Aspect, Before } from "aspect-weaver";
      import { work } from "./code.js";
      @Aspect() export class Late { @Before("execution(* work())") a() { console.log("advice", work.name); } }`,
    "main.js": `
      const { disableAspect } = require("aspect-weaver");
      disableAspect(require("./dist/late.js").Late);
      disableAspect(require("aspect-weaver/aspects/cache").Cache);
      require("./dist/code.js").work();
      for (const name of Object.keys(require.cache)) delete require.cache[name];
      const { work } = require("./dist/code.js");
      console.log(work(), work());`,
  };
  const project = new Project({ files, config: { aspects: [{ use: "cache", pointcut: "execution(* work())" }] } });
  project.build();
  t.deepEqual(project.run("main.js"), ["advice work", "advice work", "1 2"]);
});

test("output that a release wove is switched too", (t) => {
  const project = new Project({ files: filesUnder("fixtures/released/08a4160") });
  project.write({
    "woven/commonjs/off.js": `
      const { Trace } = require("./trace.js");
      for (const name of Object.getOwnPropertyNames(Trace.prototype)) Trace.prototype[name] &&= () => process.exit(3);
      if (process.argv[2]) require("aspect-weaver").disableAspect(Trace);
      require("./main.js");`,
  });
  t.is(project.node("woven/commonjs/off.js").status, 3);
  t.regex(
    project.node("woven/commonjs/off.js", "off").stderr,
    /SoldOut/,
    "it gets as far as an error that advice would recover from",
  );
});

test("what is no aspect's class is refused", (t) => {
  const message =
    "aspect-weaver: disableAspect takes the class of an aspect, its annotation, or its module of functions.";
  for (const given of [undefined, "Audit", new (class Audit {})()]) t.throws(() => disableAspect(given), { message });
});
