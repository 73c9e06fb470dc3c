import test from "ava";
import { json, run, SMALL_LIBRARY } from "../cli/command-line.mjs";
import { IDLE_ADVICE, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project, weaveAndRun } from "../support/project.mjs";
import { testSelections } from "./probe.mjs";

const TOOLS = `
  export type Run = (...args: any[]) => any;
  export const wrap = <F extends Run>(run: F): F => run;
  export const role = <F extends Run>(name: string, run: F): F => run;
  export const app = {
    post(path: string, ...runs: (Run | Run[])[]) {},
    route: (path: string) => ({ get(run: Run) {} }),
  };`;

const NAMED = {
  'app.post("/orders", () => 1);': "post /orders",
  "app.post(`/wrapped`, wrap(wrap(() => 1)));": "post /wrapped",
  'app.post("/admin", role("admin", () => 1));': "post /admin",
  'app.post("/listed", [() => 1]);': "post /listed",
  'app.route("/chained").get(() => 1);': "get /chained",
  'const guarded = role("clerk", () => 1);': "role clerk",
  'console.log("ids", [1].map((id) => id));': "map",
  "const list = wrap(() => 1);": "list",
  "const either = list ? list : wrap(() => 1);": "either",
  "const api = { find: wrap(() => 1) };": "find",
  "hooks.save = () => 1;": "save",
  'hooks["on-load"] ??= () => 1;': "on-load",
  "const { fallback = () => 1 } = hooks;": "fallback",
  "class Form { #submit = wrap(() => 1); }": "submit",
  "export default wrap(() => 1);": "default",
  "setTimeout(function () {});": "setTimeout",
  "new Promise(() => {});": "Promise",
  "(() => 1)();": "anonymous",
  "function make() { return () => 1; }": "make",
};

test("a callback is named after its call's first argument, its holder, or its callee", (t) => {
  const head = 'import { app, role, wrap } from "./tools"; const hooks: Record<string, () => number> = {};';
  const project = new Project({
    files: { "src/tools.ts": TOOLS, "src/main.ts": [head, ...Object.keys(NAMED)].join("\n") },
    config: {},
    options: SMALL_LIBRARY,
  });
  const { joinPoints } = json(project.folder, [
    "match",
    "execution(callback * *(..)) || execution(local callback * *(..))",
  ]);
  t.deepEqual(
    joinPoints.map(({ name, location }) => [location.line, name]),
    Object.values(NAMED).map((name, index) => [index + 2, name]),
  );
});

testSelections(
  "callbacks",
  {
    files: {
      "src/tools.ts": TOOLS,
      "src/main.ts": `
        import { role, type Run, wrap } from "./tools";
        const Marked = (...args: any[]): any => {};
        const kept: Run[] = [];
        const keep = (...runs: Run[]) => void kept.push(...runs);
        const keepAll = (runs: Record<string, Run>) => keep(...Object.values(runs));
        const plain = () => 1;
        export const top = wrap(() => 1);
        /** @Marked */
        const tagged = wrap(role("clerk", async () => 1));
        /** @Marked */
        keep(() => 1);
        keep(() => 1, /** @Marked */ wrap(() => 1));
        /** @Marked */
        keep(function named() {});
        /** @Marked */
        keepAll({ option() {} });
        const api = { /** @Marked */ find: wrap(() => 1), other: wrap(() => 1) };
        /** @Marked */
        const whole = { part: wrap(() => 1) };
        class Form {
          submit: Run;
          @Marked private send = wrap(() => 1);
          /** @Marked */
          constructor() { this.submit = () => 1; }
          @Marked get total() { return 1; }
        }
        const form = new Form();
        function outer() {
          /** @Marked */
          function local() {}
          return { local, inner: wrap(() => { try { throw 1; } catch {} }) };
        }
        const { local, inner } = outer();
        const [statement, bare, argument, named, option] = kept;
        export const calls = {
          plain, top, tagged, statement, bare, argument, named, option, find: api.find, other: api.other,
          part: whole.part, send: form["send"], submit: form.submit, local, inner,
          total() { return form.total; },
          make() { new Form(); },
        };`,
    },
    config: { include: ["src/main.ts"], unmatched: "ignore" },
  },
  {
    "execution(* *(..)) && !within(calls)": "plain",
    "within(main) || within(Form) || within(api)": "plain",
    "execution(local * *(..))": "named option local",
    "execution(callback * *(..))": "top tagged statement bare argument find other part send",
    "execution(local callback * *(..))": "submit inner",
    "execution(export callback * *(..))": "top",
    "execution(private callback * Form.send())": "send",
    "execution(async callback * 'role clerk'(..))": "tagged",
    "execution(callback * api.*(..))": "find other",
    "(execution(callback * *(..)) || execution(local callback * *(..))) && this(Form)": "send submit",
    "handler(*) && withincode(local callback * inner())": "inner",
    "@annotation(Marked)": "tagged statement argument named option find send local total make",
    "@annotation(Marked) && execution(async * *(..))": "tagged",
    "@annotation(Marked) && !execution(* *(..))": "make",
    "!@annotation(Marked) && !within(calls)": "plain",
    "execution(@Marked callback * *(..))": "tagged statement argument find send",
  },
);

const ODD_CALLBACKS = `
  const same = <F>(run: F): F => run;
  const seen: unknown[] = [];
  const note = (run: Function) => void seen.push([run.name, run.length, "prototype" in run]);
  note(() => {});
  note((error: any, request: any, response: any, next: any) => {});
  note(({ id }: any, [first]: any, limit = 1, ...rest: any[]) => {});
  note(async function (one: any) {});
  note(function* (one: any, two: any) {});
  let held: any;
  held = (one: any) => one;
  note(held);
  seen.push(same(function (this: any, one: number) { return [this.id, arguments.length, one]; }).call({ id: 7 }, 1));
  seen.push(new (same(function (this: any) { this.made = !!new.target; }) as any)());
  seen.push([1, 2].map((value, ...rest) => ({ value, more: rest.length })), [...same(function* () { yield 1; })()]);
  class Base { constructor(readonly early: () => number) {} name() { return "base"; } }
  class Form extends Base {
    id = 3;
    field = same(() => this.id);
    static shared = same(() => this.name);
    constructor(readonly late = same(() => 5)) { super(() => 4); }
    override name() { return [1].map(() => super.name() + this.id)[0]; }
  }
  const form = new Form();
  seen.push(form.field(), Form.shared(), form.early(), form.late(), form.name());
  const listeners = new Set([same(() => {})]);
  listeners.forEach((listener) => seen.push(listeners.has(listener)));
  try { [1].forEach(() => { throw new Error("thrown"); }); } catch (error) { seen.push(String(error)); }
  void (async () => { seen.push(await same(async (one: number) => one + 1)(1)); console.log(JSON.stringify(seen)); })();`;

test("under every kind of advice a callback keeps its name, length, this and result", (t) => {
  const pointcut = "(execution(callback * *(..)) || execution(local callback * *(..))) && !execution(new(..))";
  const files = {
    "src/idle.ts": IDLE_ASPECTS,
    "src/code.ts": ODD_CALLBACKS,
    "src/main.ts": `import { seen } from "./idle"; import "./code"; process.on("exit", () => console.log(seen.length > 0));`,
  };
  const under = (...aspects) => weaveAndRun({ files, config: { include: ["src/code.ts"], aspects } });
  const [unwoven] = under();
  const names = Object.keys(IDLE_ADVICE);
  for (const some of [names, ["before"], ["after", "recover"], ["compiled"]]) {
    const aspect = idleAspect(some, pointcut);
    t.deepEqual(under({ ...aspect, advice: aspect.advice.map((one) => ({ ...one, pointcut })) }), [unwoven, "true"]);
  }
});

test("list, why and the report know callbacks, and why says how to ask for one", (t) => {
  const project = new Project({
    files: {
      "src/tools.ts": TOOLS,
      "src/routes.ts": `import { app } from "./tools";
        app.post("/orders", () => 1);
        export function mount() {
          app.post("/late", () => {
            return 1;
          });
        }`,
    },
    config: { aspects: [{ use: "logging", pointcut: "execution(callback * *(..))" }] },
    options: SMALL_LIBRARY,
  });
  t.regex(run(project.folder, ["list"]).stdout, /^src\/routes.ts:2 {2}number routes\.post \/orders\(\)$/m);
  t.is(json(project.folder, ["why", "routes.post /orders"]).subjects[0].status, "advised");
  const [late, mount] = json(project.folder, ["why", "src/routes.ts:5"]).subjects;
  t.deepEqual([late.joinPoint.name, mount.joinPoint.name], ["post /late", "mount"]);
  t.regex(late.rejected[0].reasons[0].message, /modifiers 'local callback'/);
  const [asking] = /execution\(.*?\(\.\.\)\)/.exec(late.message);
  t.deepEqual(json(project.folder, ["match", asking]).joinPoints, [{ ...late.joinPoint, condition: null }]);
  run(project.folder, ["report", "--out", "report.html"]);
  t.true(project.read("report.html").includes("routes.post /orders"));
});

test("cache refuses a callback of which there are many closures", (t) => {
  const project = new Project({
    files: {
      "src/main.ts": `const runs: (() => string)[] = [];
        for (const tenant of ["a", "b"]) runs.push(() => tenant);`,
    },
    config: { aspects: [{ use: "cache", pointcut: "execution(callback * *(..))" }] },
    packages: ["lru-cache"],
  });
  t.regex(project.compile().output, /cannot tell the closures/);
});

test("advice that matches nothing is told of the callback that it fits, and of a misspelt callee", (t) => {
  const pointcuts = [
    "execution(* list(..))",
    "within(routes)",
    "passedto(* pots(..))",
    "passedto(* wrap(..)) || passedto(* rol(..))",
  ];
  const project = new Project({
    files: { "src/tools.ts": TOOLS, "src/routes.ts": 'import { wrap } from "./tools"; const list = wrap(() => 1);' },
    config: { aspects: pointcuts.map((pointcut) => ({ use: "logging", pointcut })) },
  });
  const asking = "routes.list is a callback, which must be asked for, as by execution(callback * routes.list(..)).";
  t.deepEqual(
    project
      .compile()
      .output.match(/routes\.list is.*|No method.*/g)
      .sort(),
    ["No method or function is named 'pots'.", "No method or function is named 'rol'.", asking, asking],
  );
});
