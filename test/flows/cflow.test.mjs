import test from "ava";
import { advised } from "../support/examples.mjs";
import { Project, weaveAndRun } from "../support/project.mjs";

const SEES = `
  @Before("execution(* query(..)) && args(what) && cflow(execution(* request*(..)) && args(id, ..))")
  inside(what: string, id: number) { log(what, "in", id); }
  @Before("execution(* query(..)) && args(what) && !cflow(execution(* request*(..)))")
  outside(what: string) { log(what, "outside"); }`;
const QUERY = "export function query(what: string) {}";
const seen = (code, run, more) => advised({ aspect: SEES, code: `${QUERY}\n${code}`, run, ...more });

for (const [name, more] of Object.entries({
  CommonJS: {},
  ESM: { esm: true },
  ES2015: { options: { target: "es2015" } },
})) {
  test(`a flow follows await, timers and callbacks, and not what is left over (${name})`, (t) => {
    const code = `
      export async function request(id: number) {
        await tick();
        query("await");
        await new Promise<void>((resolve) => setTimeout(() => resolve(query("timer"))));
        setTimeout(() => query("left"));
      }`;
    const run = `const pending = code.request(1); code.query("beside"); await pending; code.query("then"); await tick();`;
    t.deepEqual(seen(code, run, more), ["beside outside", "await in 1", "timer in 1", "then outside", "left outside"]);
  });
}

test("a flow ends with its result, in whichever way that comes", (t) => {
  const code = `
    const later = (what: string) => void setTimeout(() => query(what));
    export function requestSync(id: number): void { later("returned"); }
    export function requestThrows(id: number): Promise<void> { later("threw"); throw new Error(); }
    export function requestPromise(id: number) { return tick().then(() => { query("promise"); later("settled"); }); }
    export function requestOpen(id: number): unknown { return tick().then(() => query("open")); }
    export async function requestRejects(id: number) { await tick(); later("rejected"); throw new Error("no"); }`;
  const run = `
    code.requestSync(1); await tick();
    try { code.requestThrows(2); } catch { await tick(); }
    await code.requestPromise(3); await tick();
    await code.requestOpen(4);
    await code.requestRejects(5).catch(tick);`;
  t.deepEqual(seen(code, run), [
    "returned outside",
    "threw outside",
    "promise in 3",
    "settled outside",
    "open in 4",
    "rejected outside",
  ]);
});

test("a rejection that nobody handles is still reported", (t) => {
  const code = `export function request(id: number) { return Promise.reject("lost"); }`;
  t.deepEqual(seen(code, `process.on("unhandledRejection", (e: string) => log(e)); void code.request(1);`), ["lost"]);
});

test("work that outlives an inner visit is in the outer one", (t) => {
  const code = `
    export async function request(id: number) {
      if (id === 2) return void setTimeout(() => query("left"));
      await request(2);
      await tick();
    }`;
  t.deepEqual(seen(code, "await code.request(1);"), ["left in 1"]);
});

test("a generator is in its flow at each step, and its caller is not", (t) => {
  const code = `
    export function* request(id: number): Generator<number, string, string> {
      try { query(yield 1); yield 2; } catch { query("catch"); yield 3; } finally { query("finally"); }
      return "done";
    }
    export async function* requestPages(id: number) {
      const ahead = tick().then(() => query("ahead"));
      yield 1;
      await ahead;
      query("page");
      setTimeout(() => query("left"));
    }`;
  const run = `
    const steps = code.request(1);
    steps.next(); code.query("between"); steps.next("sent"); log(steps.throw(0)); log(steps.return("early"));
    for await (const _ of code.requestPages(2)) { await tick(); code.query("loop"); }`;
  t.deepEqual(seen(code, run), [
    "between outside",
    "sent in 1",
    "catch in 1",
    '{"value":3,"done":false}',
    "finally in 1",
    '{"value":"early","done":true}',
    "ahead in 2",
    "loop outside",
    "page in 2",
    "left outside",
  ]);
});

test("all kinds of advice at the entry are in cflow, and none is in cflowbelow", (t) => {
  const kinds = ["Before", "After", "AfterReturning"];
  const aspect = kinds.map(
    (kind) => `
      @${kind}("cflow(execution(* work(..)))") in${kind}() { log("${kind}"); }
      @${kind}("cflowbelow(execution(* work(..)))") below${kind}() { log("below"); }`,
  );
  const code = "export function work() { return Promise.resolve(); }";
  const lines = advised({ aspect: aspect.join(""), code, run: "await code.work();" });
  t.deepEqual(lines, ["Before", "AfterReturning", "After"]);
});

test("a call that outlives the flow it started in stays in it for all its advice", (t) => {
  const aspect = `
    @Pointcut("execution(* step(..)) && cflow(execution(* start(..)) && args(id))") started(id: number) {}
    @Before("started(id)") a(id: number) { log("before", id); }
    @After("started(id)") b(id: number) { log("after", id); }
    @After("execution(* step(..)) && !started(*)") c() { log("outside"); }`;
  const code = "async function step() { await tick(); } export function start(id: number) { void step(); }";
  t.deepEqual(advised({ aspect, code, run: "code.start(1);" }), ["before 1", "after 1"]);
});

test("a flow may ask about another, and bind through named pointcuts", (t) => {
  const aspect = `
    @Pointcut("execution(* down(..)) && args(n)") down(n: number) {}
    @Pointcut("down(n) && !cflowbelow(down(*))") top(n: number) {}
    @Before("down(n) && cflow(top(first))") a(n: number, first: number) { log(n, "in", first); }
    @Before("down(n) && cflowbelow(top(first))") b(n: number, first: number) { log(n, "below", first); }`;
  const code = "export function down(n: number) { if (n > 1) down(n - 1); }";
  t.deepEqual(advised({ aspect, code, run: "code.down(2);" }), ["2 in 2", "1 in 2", "1 below 2"]);
});

test("flows of one text and different filters are told apart", (t) => {
  const aspect = `
    @Before("execution(* inner()) && cflow(execution(* outer(..)) && args(x))") text(x: string) { log("text", x); }
    @Before("execution(* inner()) && cflow(execution(* outer(..)) && args(x))") count(x: number) { log("count", x); }`;
  const code = "function inner() {} export function outer(x: unknown) { inner(); }";
  t.deepEqual(advised({ aspect, code, run: `code.outer("a"); code.outer(1);` }), ["text a", "count 1"]);
});

test("a flow starts at the call of a constructor", (t) => {
  const aspect = `@Before("execution(* step()) && cflow(call(Order.new(..)))") a() { log("building"); }`;
  const code =
    "function step() {} class Order { constructor() { step(); } } export function run() { new Order(); step(); }";
  t.deepEqual(advised({ aspect, code, run: "code.run();" }), ["building"]);
});

test("a flow is seen at fields, constructors and catch blocks, and starts at accessors and calls", (t) => {
  const aspect = `
    @Before("(set(* Box.size) || execution(Box.new()) || handler(*)) && cflow(call(* fill()) || execution(get * box()))")
    a(jp: JoinPoint) { log(jp.kind); }`;
  const code = `
    class Box { size = 0; }
    async function fill() { await null; try { throw 1; } catch {} }
    export const shelf = { get box() { return new Box(); } };
    export async function run() { new Box(); await fill(); }`;
  t.deepEqual(advised({ aspect, code, run: "await code.run(); code.shelf.box;" }).sort(), [
    "execution",
    "handler",
    "set",
  ]);
});

test("1,000 interleaved requests never see each other's flow", (t) => {
  const aspect = `
    right = 0; wrong = 0;
    @Before("execution(* query(..)) && args(own) && cflow(execution(* request(..)) && args(id))")
    check(own: number, id: number) { own === id ? this.right++ : this.wrong++; }`;
  const code = `
    export function query(own: number) {}
    export async function request(id: number) {
      for (let round = 0; round < 5; round++) {
        await ((id + round) % 3 ? new Promise((resolve) => setTimeout(resolve, (id * 7 + round) % 5)) : null);
        query(id);
      }
      setTimeout(() => query(-1));
    }`;
  const run = `
    const all = Promise.all(Array.from({ length: 1000 }, (_, id) => code.request(id)));
    code.query(-1); await all; await tick(); log(aspectOf(A));`;
  t.deepEqual(advised({ aspect, code, run }), ['{"right":5000,"wrong":0}']);
});

const files = (main) => ({
  "src/aspect.ts": `
    import { Aspect, Before } from "aspect-weaver";
    @Aspect() export class A {
      @Before("execution(* query(..)) && args(what) && cflow(execution(* job(..)) && args(state))")
      a(what: string, state: object) { console.log(what); }
    }`,
  "src/other.ts": "export function other() { return 1; }",
  "src/main.ts": `export function query(what: string) {}\n${main}`,
});

test("a job that starts its successor keeps nothing of those that have ended", (t) => {
  const main = `
    declare const gc: () => void;
    const used = () => (gc(), process.memoryUsage().heapUsed);
    let start = 0;
    async function job(state: { round: number }) {
      await null;
      if (state.round === 1000) start = used();
      if (state.round === 60000) return console.log(used() - start < 1e6);
      void job({ round: state.round + 1 });
    }
    void job({ round: 0 });`;
  const project = new Project({ files: files(main), config: {} });
  project.build();
  t.deepEqual(project.run("dist/main.js", "--expose-gc"), ["true"]);
});

test("without AsyncLocalStorage a flow is synchronous, and that is said once", (t) => {
  const main = `async function job(state: object) { query("at once"); await null; query("later"); } job({}); job({});`;
  const project = new Project({ files: files(main), config: {} });
  project.build();
  const { stdout, stderr } = project.node("-e", "delete process.getBuiltinModule; require('./dist/main.js')");
  t.is(stdout, "at once\nat once\n");
  t.regex(stderr, /^aspect-weaver: there is no AsyncLocalStorage here.*\n$/);

  const onEdge = `
    globalThis.AsyncLocalStorage = require("node:async_hooks").AsyncLocalStorage;
    process.getBuiltinModule = () => { throw new Error("not here"); };
    require("./dist/main.js");`;
  t.like(project.node("-e", onEdge), { stdout: "at once\nat once\nlater\nlater\n", stderr: "" });
});

test("ready-made aspects serve the function at which a flow starts", (t) => {
  const main = `
    import { provideAspect } from "aspect-weaver";
    import { Logging } from "aspect-weaver/aspects/logging";
    const say = (...parts: unknown[]) => console.log(JSON.stringify(parts).match(/down\\w*/)?.[0]);
    provideAspect(Logging, () => new Logging({ logger: { debug: say, info: say, warn: say, error: say } } as any));
    let tries = 0;
    async function down(n: number): Promise<void> { if (n > 0) await down(n - 1); else if (++tries < 3) throw new Error(); }
    void down(2).then(() => console.log(tries));`;
  const pointcut = "execution(* down(..)) && !cflowbelow(execution(* down(..)))";
  const aspects = [
    { use: "logging", pointcut },
    { use: "retry", pointcut, options: { attempts: 3, delayMs: 0 } },
  ];
  t.deepEqual(weaveAndRun({ files: { "src/main.ts": main }, config: { aspects } }), ["down", "down", "3"]);
});

test("projects that have the same pointcut share the flow", (t) => {
  const build = (main) => {
    const project = new Project({ files: files(main), config: { unmatched: "ignore" } });
    project.build();
    return project;
  };
  const first = build("export function job(state: any) { state.run(); }");
  const second = build("").write({
    "run.js": `
      const { query } = require("./dist/main.js");
      query("outside");
      require(${JSON.stringify(first.path("dist/main.js"))}).job({ run: () => query("inside") });`,
  });
  t.deepEqual(second.run("run.js"), ["inside"]);
});

test("code that no pointcut names is left as it is", (t) => {
  const project = new Project({ files: files("export function job(state: object) {}"), config: {} });
  t.is(project.build()["dist/other.js"], project.build({ woven: false })["dist/other.js"]);
});
