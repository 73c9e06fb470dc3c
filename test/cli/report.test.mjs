// What the page does in a browser is tested in test/hosts.
import test from "ava";
import { run, runBin } from "./command-line.mjs";
import { configWith, FILES, orders } from "./orders.mjs";

const dataOf = (html) => JSON.parse(/<script type="application\/json" id="report">(.*?)<\/script>/s.exec(html)[1]);

test("writes one page, which holds the plan and refers to nothing outside itself", (t) => {
  const project = orders();
  const stdout = "Wrote aspects-report.html, with 3 advised join points.\n";
  t.deepEqual(runBin(project.folder, ["report"]), { status: 0, stdout, stderr: "" });

  const html = project.read("aspects-report.html");
  const { aspects, files } = dataOf(html);
  t.deepEqual(aspects, ["Timing", "Logging"]);
  t.like(files.find(({ path }) => path === "src/shop/OrderService.ts").joinPoints, [
    { label: "OrderService.save", firstLine: 5, lastLine: 9 },
    { label: "OrderService.find", firstLine: 14, lastLine: 20 },
  ]);
  t.deepEqual(files.find(({ path }) => path === "src/shop/money.ts").lines, []);
  t.notRegex(html, /https?:|\b(?:src|href)=|url\(|@import/);
  t.false(html.includes(project.folder));

  t.is(run(project.path("src"), ["report", "--out", "../build/deep/map.html"]).status, 0);
  t.is(project.read("build/deep/map.html"), html);
});

test("source text cannot end the data", (t) => {
  const line = "export function tag() { return '</script><!-- <script> $& \\u2028'; }";
  const project = orders({ files: { "src/tag.ts": line }, config: configWith("execution(* tag())") });
  run(project.folder, ["report"]);
  const html = project.read("aspects-report.html");
  t.deepEqual(dataOf(html).files.at(-1).lines, [line]);
  t.is(html.match(/<\/script/gi).length, 2);
});

test("--out replaces no source file and no folder", (t) => {
  const project = orders();
  t.regex(run(project.folder, ["report", "--out", "src/main.ts"]).stderr, /does not replace it/);
  t.regex(run(project.folder, ["report", "--out", "src"]).stderr, /is a folder/);
  t.like(run(project.folder, ["report", "--out", "src/main.ts/map.html"]), { status: 1 });
  t.is(project.read("src/main.ts"), FILES["src/main.ts"]);
});

test("--out replaces an earlier report, and no other page", (t) => {
  const page = "<!doctype html><title>Shop</title>";
  const project = orders({ files: { "index.html": page } });
  t.like(run(project.folder, ["report", "--out", "index.html"]), { status: 1 });
  t.is(project.read("index.html"), page);
  t.deepEqual([run(project.folder, ["report"]).status, run(project.folder, ["report"]).status], [0, 0]);
});

test("a plan with errors gives a page that shows them, and exit code 1", (t) => {
  const project = orders({ config: configWith({ pointcut: "services()", method: "entre" }) });
  t.is(run(project.folder, ["report"]).status, 1);
  t.like(dataOf(project.read("aspects-report.html")).problems, [{ severity: "error" }]);
});

test("the page is told where flows start, and which aspects the profiles leave out", (t) => {
  const entry = (pointcut, profiles) => ({
    module: "./src/aspects.ts",
    class: "Logging",
    profiles,
    advice: [{ kind: "before", method: "any", pointcut }],
  });
  const aspects = [
    entry("execution(* check(..)) && cflow(execution(* save(..)))", ["!never"]),
    entry("within(*)", ["never"]),
  ];
  const project = orders({ config: { aspects } });
  t.is(run(project.folder, ["report"]).status, 0);
  const { profiles, advice } = dataOf(project.read("aspects-report.html"));
  t.deepEqual(profiles.off, ["Logging"]);
  t.like(advice, [{ method: "any" }, { method: "start", kind: "around", pointcut: "cflow(execution(* save(..)))" }]);
});
