import fs from "node:fs";
import test from "ava";
import { Project } from "../support/project.mjs";
import { configWith, SHOP } from "./expect.mjs";

test("tspc reports all mistakes in one run, fails, and writes nothing", (t) => {
  const entry = (advice, aspect) => configWith({ pointcut: "within(*)", ...advice }, aspect).aspects[0];
  const project = new Project({
    files: {
      ...SHOP,
      "src/Log.ts": `export class Log { log() {} async slow() {} takes(jp: unknown, more: string) {} }`,
      "src/typo.ts": `export const count: number = "one";`,
    },
    config: {
      aspects: [
        entry({ pointcut: "within(" }, { module: "./src/Missing.ts" }),
        entry({}, { class: "Missing" }),
        entry({ method: "missing", pointcut: "missing()" }),
        entry({ method: "takes" }),
        entry({ method: "slow" }),
        entry({ kind: "around" }),
        entry({ pointcut: "within(Missing)" }),
      ],
      declare: [{ severity: "error", pointcut: "handler(*)", message: "No." }],
    },
  });
  const { status, stdout, stderr } = project.tspc();
  const codes = stdout.match(/(?<=: (?:error|warning) TS)\d+/g).map(Number);
  t.deepEqual(codes.sort(), [2322, 97010, 97011, 97012, 97013, 97020, 97021, 97022, 97030, 97031, 97032, 97050]);
  t.is(stderr, "");
  t.not(status, 0);
  t.false(fs.existsSync(project.path("dist")));
});

test('"unmatched": "ignore" is silent on all that never runs', (t) => {
  const project = new Project({
    files: {
      ...SHOP,
      "src/Idle.ts": `import { Before } from "aspect-weaver"; export class Idle { @Before("within(*)") log() {} }`,
    },
    config: { ...configWith({ pointcut: "within(Missing)" }), unmatched: "ignore" },
  });
  t.is(project.compile().output, "");
});
