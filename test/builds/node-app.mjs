// A program for the hosts that run sources, with an awkward path, an alias, and a stack trace through advice.
import path from "node:path";
import { CHECKOUT, Project } from "../support/project.mjs";
import { advising, base, LOG, SERVICES, tsconfig } from "./layouts.mjs";

export const REGISTER = ["--import", "aspect-weaver/register"];
export const TSX = path.join(CHECKOUT, "node_modules/tsx/dist/cli.mjs");

const ORDERS = `import { Base } from "./base.js";
import { Size } from "@/size";

export class Orders extends Base {
  constructor(private readonly size = Size.Large) {
    super();
  }

  work(fails?: boolean) {
    if (fails) throw new Error("failed");
    console.log("body", this.size);
  }
}`;

const MAIN = `import { Orders } from "./orders";
new Orders().work();
try {
  new Orders().work(true);
} catch (error: any) {
  console.log(/(\\w+\\.ts:\\d+):\\d+\\)?$/m.exec(error.stack)![1]);
}`;

export const ASPECT = "./src/c# %20/log.ts";
export const RUN = ["note", "body 2", "note", "orders.ts:10"];

export const nodeAppFiles = (type, options = {}) => ({
  "package.json": { name: "app", type },
  "tsconfig.json": tsconfig({ module: "preserve", plugins: [], paths: { "@/*": ["./src/*"] }, ...options }),
  "aspects.config.json": { ...advising(SERVICES, "note", ASPECT), unmatched: "ignore" },
  [ASPECT]: LOG,
  "src/base.ts": base("implements Service"),
  "src/size.ts": "export const enum Size { Small = 1, Large }",
  "src/orders.ts": ORDERS,
  "src/main.ts": MAIN,
});

export function nodeApp(type, files = {}) {
  return new Project({ files: { ...nodeAppFiles(type), ...files }, packages: ["tsx"] });
}

export function checkRuns(t, { status, stdout, stderr }, way, lines = RUN) {
  t.deepEqual({ status, stderr, lines: stdout.trimEnd().split("\n") }, { status: 0, stderr: "", lines }, way);
}
