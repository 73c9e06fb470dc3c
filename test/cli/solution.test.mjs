// A tsconfig that only refers to others.
import test from "ava";
import { TARGETS } from "../../dist/project/plans/targets.js";
import { WovenFiles } from "../../dist/project/plans/woven-files.js";
import { json, run } from "./command-line.mjs";
import { folderWith, init, QUICK, statuses } from "./packages.mjs";

const solution = (...paths) => ({ "tsconfig.json": { files: [], references: paths.map((path) => ({ path })) } });
const including = (...include) => ({ compilerOptions: { ...QUICK, noEmit: true }, include });
const namesIn = ({ joinPoints }) => joinPoints.map(({ name }) => name);

test("in the layout of Vite's templates, every command works with no -p", (t) => {
  const project = folderWith({
    ...solution("tsconfig.node.json", "tsconfig.app.json"),
    "package.json": { type: "module", scripts: { build: "tsc -b && vite build" } },
    "tsconfig.node.json": including("vite.config.ts"),
    "tsconfig.app.json": including("src"),
    "vite.config.ts": "export default {};",
    "src/main.ts": "/** @Logged */ export function start() {}",
  });
  t.regex(init(t, project), /Created src\/aspects\/example\.ts/);
  t.deepEqual(statuses(project), { build: "weaves" });
  t.deepEqual(namesIn(json(project.folder, ["list"])), ["greet", "start"]);
  for (const args of [["why", "start"], ["match", "within(*)"], ["show", "src/main.ts"], ["report"], ["build"]]) {
    const { status, stdout, stderr } = run(project.folder, args);
    t.deepEqual([status, stderr], [0, ""], stdout);
  }
});

test("projects with no config of their own take that of the solution, and are listed together", (t) => {
  const advice = [{ kind: "before", pointcut: "execution(* *(..))", method: "enter" }];
  const project = folderWith({
    ...solution("a", "b"),
    "aspects.config.json": { aspects: [{ module: "./a/log.ts", class: "Log", advice }] },
    "a/tsconfig.json": including("."),
    "a/log.ts": "export class Log { enter() {} }",
    "a/one.ts": "export function one() {}",
    "b/tsconfig.json": including("."),
    "b/two.ts": 'import { one } from "../a/one.js"; export function two() { one(); }',
  });
  t.regex(init(t, project), /^Nothing was changed/);
  t.deepEqual(namesIn(json(project.folder, ["list"])), ["one", "two"]);
  t.deepEqual(namesIn(json(project.folder, ["match", "execution(* two())"])), ["two"]);
  t.like(json(project.folder, ["why", "two"]).subjects, [{ status: "advised" }]);
  t.regex(run(project.folder, ["show", "two.ts"]).stdout, /^\+.*enter/m);
  t.regex(
    run(project.folder, ["report"]).stderr,
    /This is 'a\/tsconfig\.json'\. Name another with -p: 'b\/tsconfig\.json'/,
  );
});

test("a project takes the solution's config also when another project, listed before it, refers to it", (t) => {
  const advice = [{ kind: "before", pointcut: "execution(* *(..))", method: "enter" }];
  const project = folderWith({
    ...solution("web", "lib"),
    "aspects.config.json": { aspects: [{ module: "./lib/log.ts", class: "Log", advice }] },
    "web/tsconfig.json": { ...including("."), references: [{ path: "../lib" }] },
    "web/main.ts": "export {};",
    "lib/tsconfig.json": including("."),
    "lib/log.ts": "export class Log { enter() {} }",
    "lib/one.ts": "export function one() {}",
  });
  const files = new WovenFiles(project.folder, {}, TARGETS.compiler);
  t.regex(files.load(project.path("lib/one.ts"), t.fail).code, /\.enter\(/);
});

test("a pointcut that finds something in one project is not said to match nothing in another", (t) => {
  const advice = ["Orders.place", "Orders.plce"].map((name) => ({
    kind: "before",
    pointcut: `execution(* ${name}())`,
    method: "enter",
  }));
  const project = folderWith({
    ...solution("tsconfig.app.json", "tsconfig.spec.json"),
    "aspects.config.json": JSON.stringify({ aspects: [{ module: "./src/log.ts", class: "Log", advice }] }, null, 2),
    "tsconfig.app.json": including("src"),
    "tsconfig.spec.json": including("test"),
    "src/log.ts": "export class Log { enter() {} }",
    "src/orders.ts": "export class Orders { place() {} }",
    "test/other.ts": "export {};",
  });
  const lineOf = (text) =>
    project
      .read("aspects.config.json")
      .split("\n")
      .findIndex((line) => line.includes(text)) + 1;
  const warnings = [run(project.folder, ["list"]).stderr];
  new WovenFiles(project.folder, {}, TARGETS.compiler).load(project.path("test/other.ts"), (one) => warnings.push(one));
  t.deepEqual(
    warnings.map((text) => [...new Set(text.match(/(?<=config\.json\()\d+/g))].map(Number)),
    [[lineOf("plce")], [lineOf("plce")]],
  );
});
