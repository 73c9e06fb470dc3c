import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";
import { json, run, runBin, SMALL_LIBRARY } from "./command-line.mjs";
import { configWith, orders } from "./orders.mjs";

const project = orders();

test("lists each advised join point with its place and its advice, and writes nothing", (t) => {
  const fresh = orders();
  const stdout = `src/shop/OrderService.ts:5  void shop.OrderService.save(Order)
  before          Logging.enter
  after           Logging.leave

src/shop/OrderService.ts:14  Order shop.OrderService.find(string | Order)
  around          Timing.time
  before          Logging.enter
  afterReturning  Logging.found
  after           Logging.leave
  after           Timing.done

src/shop/OrderService.ts:25  void shop.OrderService.close()
  before          Logging.enter
  after           Logging.leave

3 advised join points in 1 file.
`;
  t.deepEqual(runBin(fresh.folder, ["list"]), { status: 0, stdout, stderr: "" });
  t.false(fs.existsSync(fresh.path("dist")));
});

test("the order listed is the order in which the woven program runs the advice", (t) => {
  const { advice } = json(project.folder, ["list"]).joinPoints.find(({ name }) => name === "find");
  project.build();
  t.deepEqual(
    advice.map(({ method }) => method),
    project.run().map((line) => line.split(" ")[0]),
  );
  t.deepEqual(
    advice.map(({ depth }) => depth),
    [0, 2, 4, 3, 1],
  );
});

test("--json keeps its shape", (t) => {
  const config = `{ "unmatched": "ignore", "aspects": [{ "module": "./src/aspects.ts", "class": "Logging", "advice": [
{ "kind": "before", "method": "any", "mode": "isolated", "pointcut": "execution(* find(..)) && args(string)" },
{ "kind": "after", "method": "any", "pointcut": "execution(* nothing())" }] }] }`;
  const logging = { aspect: "Logging", method: "any" };
  t.deepEqual(json(orders({ config }).folder, ["list"]), {
    joinPoints: [
      {
        kind: "execution",
        declaringType: "shop.OrderService",
        name: "find",
        signature: "Order shop.OrderService.find(string | Order)",
        location: { file: "src/shop/OrderService.ts", line: 14, column: 3 },
        advice: [
          {
            ...logging,
            kind: "before",
            mode: "isolated",
            pointcut: "execution(* find(..)) && args(string)",
            location: { file: "aspects.config.json", line: 2, column: 31 },
            depth: 0,
            condition: 'typeof args[0] === "string"',
          },
        ],
      },
    ],
    unmatched: [
      {
        ...logging,
        kind: "after",
        mode: "inline",
        pointcut: "execution(* nothing())",
        location: { file: "aspects.config.json", line: 3, column: 30 },
      },
    ],
    diagnostics: [],
  });
});

test("advice that matches nothing is listed, with the build's warning", (t) => {
  const { status, stdout, stderr } = run(orders({ config: configWith("execution(* svae(..))") }).folder, ["list"]);
  t.is(status, 0);
  t.regex(stdout, /^Advice that matches nothing\n {2}before +Logging\.any +execution\(\* svae\(\.\.\)\) +aspects/);
  t.regex(stderr, /warning TS97013: .*Did you mean 'save'/);
});

test("calls and handlers are listed in the order of the source", (t) => {
  const config = configWith("handler(*)", "call(* parse(..))", "execution(* find(..))");
  const { joinPoints } = json(orders({ config }).folder, ["list"]);
  t.deepEqual(
    joinPoints.map(({ kind, location }) => `${kind} ${location.line}`),
    ["execution 14", "call 16", "handler 17"],
  );
});

test("an error in one advice gives exit code 1, and the rest is still listed", (t) => {
  const config = configWith({ pointcut: "services()", method: "entre" }, "execution(* round(..))");
  const { status, stdout } = run(orders({ config }).folder, ["list", "--json"]);
  const { joinPoints, diagnostics } = JSON.parse(stdout);
  t.is(status, 1);
  t.like(joinPoints, [{ name: "round" }]);
  t.like(diagnostics, [{ severity: "error", code: 97022, location: { file: "aspects.config.json" } }]);
});

test("the plugin entry's config is used, and aspects in decorators are listed", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer", config: "config/aop.json" }];
  const audit = `import { Aspect, Before } from "aspect-weaver";
    @Aspect() export class Audit { @Before("execution(* round(..))") record() {} }`;
  const { folder } = orders({ options: { plugins }, files: { "config/aop.json": {}, "src/audit.ts": audit } });
  t.like(json(folder, ["list"]).joinPoints, [{ advice: [{ aspect: "Audit", location: { file: "src/audit.ts" } }] }]);
});

test("a filter by code is shown whole", (t) => {
  const source = `
    import { AfterThrowing, Aspect } from "aspect-weaver";
    @Aspect() export class Errors {
      @AfterThrowing("execution(* load())", { throwing: "error" })
      log(error: Error & { code: "A" | "B"; response: { "status code": 404 } }) {}
    }
    export function load() {}`;
  const { folder } = new Project({ config: {}, options: SMALL_LIBRARY, files: { "src/main.ts": source } });
  t.is(
    json(folder, ["list"]).joinPoints[0].advice[0].condition,
    'error instanceof Error && ["A", "B"].includes(error.code) && error.response["status code"] === 404',
  );
});

test("list and why show an annotation's advice with its options, and what a class's annotation passes over", (t) => {
  const project = new Project({
    config: { extends: "aspect-weaver/presets/annotations", aspects: [{ use: "retry", options: { jitter: false } }] },
    files: {
      "src/main.ts": `import { Retryable } from "aspect-weaver/annotations";
        @Retryable({ attempts: 2, delayMs: 5 })
        export class Orders {
          @Retryable({ attempts: 2 * 2, on: [RangeError] }) async find() {}
          count() {}
        }`,
    },
  });
  const shown = "@Retryable({ jitter: false, attempts: 4, delayMs: 5, on: [RangeError] })";
  const { stdout } = run(project.folder, ["list"]);
  t.true(stdout.includes(`Retry.retry  ${shown}\n`), stdout);
  t.regex(stdout, /Passed over .*\n.*Orders\.count\(\)\n {2}@Retryable: it has to wait/);
  const [find, count] = json(project.folder, ["why", "src/main.ts"]).subjects.filter(({ joinPoint }) =>
    ["find", "count"].includes(joinPoint?.name),
  );
  t.like(find.advice[0].annotation, {
    location: { line: 4 },
    options: { attempts: 4, delayMs: 5, jitter: false },
    computed: { on: "[RangeError]" },
  });
  t.regex(count.rejected[0].reasons[0].message, /@Retryable on the class passes over this method/);
  run(project.folder, ["report", "--out", "report.html"]);
  t.true(project.read("report.html").includes(shown));
});

test("a standard annotation leaves the body in place, as its config entry does", (t) => {
  const project = new Project({
    config: { extends: "aspect-weaver/presets/annotations" },
    files: {
      "src/main.ts": `import { Logged, Timed } from "aspect-weaver/annotations";
        @Logged() export class Orders { @Timed({ slowMs: Number("5") }) count() { return 1; } }`,
    },
  });
  t.like(json(project.folder, ["list"]).joinPoints, [{ name: "count", body: { moves: false } }]);
});
