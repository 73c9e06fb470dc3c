// Which accesses a pointcut selects, and what the commands and the diagnostics say of them.
import test from "ava";
import { json, run } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";

const SHOP = `export interface Tracked { status: string }
export class Order implements Tracked {
  status = "new";
  static count = 0;
  get label() { return this.status; }
  cancel(options: { status: string }) { this.status = options.status; }
}
export class Rush extends Order { override status = "rushed"; }
export type Refund = { status: string; detail: { code: number } };
export const settings = { debug: false };
export const viaUnion = (one: Order | Refund) => one.status;
export const viaMapped = (one: Readonly<Order>) => one["status"];
export const viaGeneric = <T extends Order>({ status }: T) => status;
export const viaInterface = (one: Tracked) => { one.status = "lost"; };
export const unseen = (one: Order, key: "status", loose: any) => [one[key], { ...one }, loose.status, one.label];
export const drop = (one: Partial<Order>) => delete one.status;
export const others = (refund: Refund) => [settings.debug, Math.PI, host.env.HOME, refund.detail.code, module.id];
export default settings.debug;`;

const LIBRARY = `
  interface Host { env: Record<string, string> }
  declare var host: Host;
  declare var module: { id: string };`;

function shop(advice, { source = SHOP, config = {}, options = {}, file = "src/shop.ts" } = {}) {
  const aspect = {
    module: "./src/watch.ts",
    advice: advice.map((one) => ({ kind: "before", method: "note", ...one })),
  };
  return new Project({
    files: {
      [file]: source,
      "src/library.d.ts": LIBRARY,
      "src/watch.ts": "export function note() {}\nexport async function wait() {}",
    },
    config: { aspects: advice.length > 0 ? [aspect] : [], ...config },
    options: { lib: ["es2020"], ...options },
  });
}

const SELECTED = {
  "get(* Order.status)": [5, 11, 12, 13],
  "set(* Order.status)": [3, 6, 8],
  "set(* Rush.status)": [8],
  "set(* Tracked.status)": [3, 6, 8, 14],
  "get(* Refund.*)": [11, 17],
  "get(* Order.*) && withincode(* cancel(..))": [],
  "get(* shop.status)": [6],
  "set(static number *)": [4],
  "set(* *) && withincode(Rush.new(..))": [8],
  "get(* status) && !this(*)": [11, 12, 13],
  "get(boolean settings.*)": [17, 18],
  "get(* Math.PI) || get(* host.env) || get(* Host.env)": [17, 17],
  "get(* id)": [],
  "within(Order) && !execution(* *(..))": [],
};

test("a field answers to the types that declare it, however it is reached", (t) => {
  const pointcuts = Object.keys(SELECTED);
  const declare = pointcuts.map((pointcut) => ({ severity: "warning", pointcut, message: `<${pointcut}>` }));
  const lines = shop([], { config: { declare } }).compile().output.split("\n");
  const linesOf = (pointcut) =>
    lines.filter((line) => line.endsWith(`<${pointcut}>`)).map((line) => Number(/\((\d+)/.exec(line)[1]));
  for (const pointcut of pointcuts)
    t.deepEqual(
      linesOf(pointcut).sort((a, b) => a - b),
      SELECTED[pointcut],
      pointcut,
    );
});

test("list, match, why and the report tell reads from writes", (t) => {
  const project = shop([{ pointcut: "set(* Order.status) && !within(Order)" }]);
  t.regex(run(project.folder, ["list"]).stdout, /src\/shop\.ts:8 {2}write of string Rush\.status\n/);
  t.regex(
    run(project.folder, ["match", "get(* debug)"]).stdout,
    /src\/shop\.ts:18 {2}read of boolean settings\.debug\n/,
  );
  const { subjects } = json(project.folder, ["why", "Order.status"]);
  t.deepEqual(
    subjects.slice(0, 4).map(({ joinPoint, rejected }) => `${joinPoint.kind}: ${rejected[0]?.reasons[0].message}`),
    [
      "set: it matches within(Order), which the '!' rules out",
      "get: it is a read of a field, not a write of a field",
      "set: it matches within(Order), which the '!' rules out",
      "set: undefined",
    ],
  );
  t.regex(
    run(project.folder, ["why", "src/shop.ts:14"]).stdout,
    /write of string Tracked\.status[^]*declared in Tracked, not Order/,
  );
  t.is(run(project.folder, ["report", "--out", "report.html"]).status, 0);
  t.regex(project.read("report.html"), /"kind":"set","label":"Rush\.status"/);
});

const MISTAKES = [
  [
    "get(* Order.label)",
    /Order\.label is an accessor, not a field\. Select it with execution\(get \* Order\.label\(\.\.\)\)/,
  ],
  ["get(* Order.cancel)", /Order\.cancel is a function/],
  ["set(* Order.staus)", /Did you mean 'status' for 'staus'\?/],
  ["set(* count) || set(* Order.statsu)", /No field is named 'statsu'\. Did you mean 'status'\?/],
  ["set(number Rush.status)", /'string Rush\.status' has another type/],
  ["get(Order.status)", /The type is missing/],
  ["get(* Order.status())", /A field has no parameters/],
  ["get(readonly * *)", /'readonly' selects no field/],
  ["set(async * *)", /'async' selects no field/],
];

test("a pointcut that misses a field says why", (t) => {
  const { output } = shop(MISTAKES.map(([pointcut]) => ({ pointcut }))).compile();
  for (const [, message] of MISTAKES) t.regex(output, message);
});

test("advice that cannot work at a field is refused", (t) => {
  const pointcut = "get(* debug)";
  const project = shop([]);
  const advice = [
    { kind: "before", method: "wait", pointcut },
    { kind: "after", method: "note", pointcut, follow: true },
    { kind: "around", method: "note", pointcut },
  ];
  project.write({
    "aspects.config.json": {
      aspects: [
        { module: "./src/watch.ts", advice },
        { use: "timing", pointcut },
      ],
    },
  });
  const { output } = project.compile();
  for (const message of [/wait is async/, /cannot follow the value of a field/, /does not fit/, /cannot serve a field/])
    t.regex(output, message);
});

test("an access that cannot be woven is an error at its place", (t) => {
  const source = `export const kit = { View: () => null, mark: (..._: any[]): any => {}, inner: { size: 1 } };
    export const tag = <kit.View />;
    export class Marked { @kit.mark() one() {} }
    export const keyed = (all: Record<string, typeof kit.inner>, key: string) => { const { [key]: { size } } = all; };
    export const rest = (all: number[]) => { const [...{ length }] = all; };
    export class Mixed { constructor({ size }: typeof kit.inner, public other: number) {} }
    export function* steps({ size }: typeof kit.inner, ...more: number[]) {}`;
  const project = shop([{ pointcut: "get(* *)" }], { source, file: "src/shop.tsx", options: { jsx: "preserve" } });
  const errors = project.compile({ typeCheck: false }).output.matchAll(/shop\.tsx\((\d+).*error.* where (.*?)\. /g);
  t.deepEqual(
    Array.from(errors, ([, line, cause]) => `${line} ${cause}`),
    [
      "2 it is in the name of a JSX tag",
      "3 it is in the name of a decorator",
      "4 a pattern stands under a computed key",
      "5 a pattern stands after '...'",
      "6 a parameter property follows a pattern or a default",
      "7 a parameter's pattern cannot be moved into the body or to an added parameter",
    ],
  );
});
