import fs from "node:fs";
import test from "ava";
import { json, run, runBin } from "./command-line.mjs";
import { configWith, orders } from "./orders.mjs";

const project = orders();
const names = ({ joinPoints }) => joinPoints.map(({ declaringType, name }) => `${declaringType}.${name}`);

test("prints what a pointcut selects, and what is left to run time", (t) => {
  const stdout = `src/shop/OrderService.ts:5  void shop.OrderService.save(Order)
src/shop/OrderService.ts:14  Order shop.OrderService.find(string | Order)  if args[0] instanceof Order

2 join points in 1 file.
`;
  t.deepEqual(runBin(project.folder, ["match", "services() && args(Order)"]), { status: 0, stdout, stderr: "" });
});

test("--json keeps its shape", (t) => {
  t.deepEqual(json(project.folder, ["match", "execution(* round(..))"]), {
    pointcut: "execution(* round(..))",
    joinPoints: [
      {
        kind: "execution",
        declaringType: "shop.money",
        name: "round",
        signature: "number shop.money.round(number)",
        location: { file: "src/shop/money.ts", line: 1, column: 14 },
        condition: null,
      },
    ],
    diagnostics: [],
  });
});

test("selects just what advice on that pointcut is woven into", (t) => {
  for (const pointcut of ["execution(* *(..))", 'file("src/shop/**") && (call(* *(..)) || handler(*))']) {
    const woven = names(json(orders({ config: configWith(pointcut) }).folder, ["list"]));
    const selected = names(json(project.folder, ["match", pointcut])).filter((name) => !name.startsWith("Timing"));
    t.true(selected.length > 3);
    t.deepEqual(
      selected,
      woven.filter((name) => !name.startsWith("Timing")),
    );
  }
});

test("works before there is a config", (t) => {
  const bare = orders({ options: { plugins: [] } });
  fs.rmSync(bare.path("aspects.config.json"));
  t.deepEqual(names(json(bare.folder, ["match", "execution(* save(..))"])), [
    "legacy.OldService.save",
    "shop.OrderService.save",
  ]);
});

test("a misspelt type selects nothing, with a suggestion", (t) => {
  const { status, stdout, stderr } = run(project.folder, ["match", "within(shop.OrderServce)"]);
  t.deepEqual([status, stdout], [0, "The pointcut selects no join point.\n"]);
  t.regex(stderr, /^<pointcut>\(1,8\): warning TS97012: .*Did you mean 'shop\.OrderService'/);
});

test("a mistake is shown at its place in the pointcut", (t) => {
  const { status, stdout, stderr } = run(project.folder, ["match", "services() && servces()"]);
  t.deepEqual([status, stdout], [1, ""]);
  t.regex(stderr, /Did you mean 'services'\?\n {4}services\(\) && servces\(\)\n {18}~+\n/);
  t.regex(run(project.folder, ["match", ""]).stderr, /error TS97010/);
  t.regex(run(project.folder, ["match", "(".repeat(30_000)]).stderr, /^[^]{0,500}$/);
});
