import test from "ava";
import aspectWeaver from "aspect-weaver/esbuild";
import { build } from "esbuild";
import { Project } from "../support/project.mjs";

const FILES = {
  "src/timing.ts": `import type { ProceedingJoinPoint } from "aspect-weaver";
    export let calls = 0;
    export class Timing { time(jp: ProceedingJoinPoint) { try { return jp.proceed(); } finally { calls++; } } }`,
  "src/main.ts": `import { calls, Timing } from "./timing.js";
    const decorator = (...args: unknown[]) => {};
    class Plain { run() {} }
    class Eager { static since = Date.now(); run() {} }
    class Marked { @decorator run() {} }
    @decorator class Decorated { run() {} }
    for (const type of [Plain, Eager, Marked, Decorated]) new type().run();
    console.log([Timing, Plain, Eager, Marked, Decorated].map(({ name }) => name).join(" "), calls);`,
};

test("classes keep their names in an esbuild bundle, which renames one that mentions itself", async (t) => {
  const advice = [{ kind: "around", method: "time", pointcut: "execution(* run())" }];
  const config = { aspects: [{ module: "./src/timing.ts", class: "Timing", advice }] };
  const project = new Project({ config, files: FILES, options: { experimentalDecorators: true } });
  const settings = { absWorkingDir: project.folder, entryPoints: ["src/main.ts"], bundle: true, platform: "node" };
  await build({ ...settings, outfile: "bundle.js", plugins: [aspectWeaver()] });
  t.deepEqual(project.run("bundle.js"), ["Timing Plain Eager Marked Decorated 4"]);
});
