// The tests of pointcuts and of the weave, once more on TypeScript 7.1. Each build in them is planned by both compilers,
// fails unless the plans are the same, and is emitted natively.
import { spawnSync } from "node:child_process";
import test from "ava";
import { CHECKOUT } from "../support/project.mjs";

for (const folder of ["pointcuts", "conformance", "weave", "annotations", "fields", "output"]) {
  test.serial(`test/${folder} passes on both compilers, with the same plans`, (t) => {
    const { status, stdout } = spawnSync("npx", ["ava", "--tap", `test/${folder}`], {
      cwd: CHECKOUT,
      env: { ...process.env, TEST_COMPILER: "native" },
      encoding: "utf8",
      maxBuffer: Infinity,
      shell: process.platform === "win32",
    });
    t.deepEqual(stdout.match(/^not ok .*/gm), null);
    t.is(status, 0);
    t.log(`${stdout.match(/^ok /gm).length} passed`);
  });
}
