import fs from "node:fs";
import test from "ava";
import { filesUnder, weaveAndRun } from "../support/project.mjs";

const cases = JSON.parse(fs.readFileSync(new URL("../../fixtures/conformance/flow.json", import.meta.url), "utf8"));

// Java initialises a class at its first use, here inside `open`. JavaScript has done so when the module was loaded.
cases.find(({ pointcut }) => pointcut === "set(* *) && cflow(execution(* open(..)))").trace.shift();

/** Each case has an aspect of its own, and all are woven together: no flow may disturb another. */
const aspects = cases.map(({ pointcut }, index) => {
  const binds = /\bn\)/.test(pointcut);
  return `
    @Aspect() export class Case${index} {
      @Before(${JSON.stringify(`(${pointcut}) && within(bank..*)`)})
      log(jp: JoinPoint${binds ? ", n: number" : ""}) { console.log("${index} " + describe(jp)${binds ? ' + " n=" + n' : ""}); }
    }`;
});

const ASPECTS = `
  import { Aspect, Before, type JoinPoint } from "aspect-weaver";
  const describe = ({ kind, signature, args }: JoinPoint) =>
    kind + " " + signature.name + "(" + args.map((value) => (typeof value === "object" ? "_" : value)) + ")";
  ${aspects.join("")}`;

test.before((t) => {
  t.context.lines = weaveAndRun({
    files: { ...filesUnder("fixtures/conformance/flow-model", "src/"), "src/aspects.ts": ASPECTS },
    options: { experimentalDecorators: true },
    config: { unmatched: "ignore", exclude: ["src/bank/Watched.ts"] },
  });
});

for (const [index, { pointcut, trace }] of cases.entries()) {
  test(`as in AspectJ: ${pointcut}`, (t) => {
    const own = t.context.lines.filter((line) => line.startsWith(`${index} `));
    t.deepEqual(
      own.map((line) => line.replace(/^\d+ /, "")),
      trace,
    );
  });
}
