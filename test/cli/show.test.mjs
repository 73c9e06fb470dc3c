import fs from "node:fs";
import test from "ava";
import { applyPatch } from "diff";
import { run, runBin } from "./command-line.mjs";
import { configWith, orders } from "./orders.mjs";

const SOURCE = "src/shop/OrderService.ts";
const OUTPUT = "dist/shop/OrderService.js";

test("the diff turns the unwoven JavaScript into what the build writes", (t) => {
  const project = orders();
  const { status, stdout, stderr } = runBin(project.folder, ["show", SOURCE]);
  t.deepEqual([status, stderr], [0, ""]);
  t.false(fs.existsSync(project.path("dist")));
  t.is(applyPatch(project.build({ woven: false })[OUTPUT], stdout), project.build()[OUTPUT]);
});

test("works where the project emits no JavaScript itself", (t) => {
  const expected = run(orders().folder, ["show", SOURCE]).stdout;
  t.regex(expected, /^\+.*aspect-weaver\/runtime/m);
  for (const options of [{ noEmit: true }, { declaration: true, emitDeclarationOnly: true, inlineSourceMap: true }]) {
    t.is(run(orders({ options }).folder, ["show", "OrderService.ts"]).stdout, expected);
  }
});

test("a file that is left alone has an empty diff, and a note", (t) => {
  const { status, stdout, stderr } = run(orders().folder, ["show", "src/shop/money.ts"]);
  t.deepEqual([status, stdout], [0, ""]);
  t.regex(stderr, /leaves src\/shop\/money\.ts as it is/);
});

test("refuses a file that is not compiled, a name that fits two, and a plan with errors", (t) => {
  const project = orders({ files: { "src/legacy/money.ts": "export {};" } });
  const broken = orders({ config: configWith("services(") });
  const refusals = [
    [project, "globals.d.ts", /does not compile 'globals\.d\.ts'/],
    [project, "money.ts", /could be 'src\/legacy\/money\.ts', 'src\/shop\/money\.ts'/],
    [broken, SOURCE, /error TS97010[^]*Nothing is woven/],
  ];
  for (const [{ folder }, file, message] of refusals) {
    const { status, stdout, stderr } = run(folder, ["show", file]);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, message);
  }
});
