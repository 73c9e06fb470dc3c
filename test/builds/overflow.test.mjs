import test from "ava";
import { audited } from "../loading/setting.mjs";

test("where the checker runs out of stack, the error names the file", (t) => {
  const steps = Array.from({ length: 6000 }, (_, index) => `const v${index} = v${index + 1};`);
  const project = audited({
    pointcut: "execution(number *(..))",
    files: {
      "src/a.ts": "export function a() { return 1; }",
      "src/deep.ts": `export function deep() { return v0; }\n${steps.join("\n")}\nconst v6000 = 1;`,
      "src/z.ts": "export function z() { return 1; }",
    },
  });
  const { output, written } = project.compile({ typeCheck: false });
  t.regex(output, /^src\/deep\.ts\(1,\d+\): error TS97000: .*the stack ran out/);
  t.deepEqual(written, {});
});
