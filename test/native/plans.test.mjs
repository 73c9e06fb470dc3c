// A sample. `npm run test:hosts` runs all tests of pointcuts and of the weave on both compilers.
import test from "ava";
import { CALLS, FUNCTIONS, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { filesUnder, Project } from "../support/project.mjs";

const fixtures = filesUnder("fixtures/weave");
const CASES = ["arguments", "call-sites", "constructors", "generators", "members", "promises"];

test("the weave's cases have the same plans on TypeScript 7, and log the same when it has compiled them", (t) => {
  const project = new Project({
    native: true,
    files: {
      ...Object.fromEntries(CASES.map((name) => [`src/${name}.ts`, fixtures[`${name}/input.ts`]])),
      "src/idle.ts": IDLE_ASPECTS,
      "main.js": `
        const { inspect } = require("node:util");
        globalThis.log = (...values) => console.log(...values.map((value) => inspect(value, { breakLength: Infinity, compact: true })));
        require("./dist/" + process.argv[2] + ".js").main();`,
    },
    config: {
      aspects: [
        idleAspect(["before", "afterReturning", "split"], FUNCTIONS),
        idleAspect(["before"], `${CALLS} || handler(*) || get(* *)`, "Other"),
      ],
      exclude: ["src/idle.ts"],
    },
  });
  project.build({ typeCheck: false });
  for (const name of CASES)
    t.is(
      project.node("main.js", name).stdout.trimEnd(),
      fixtures[`${name}/expected.txt`].split("\nadvised: ")[0],
      name,
    );
});

test("so has an application whose matches need types from other files", (t) => {
  const files = filesUnder("test/hosts/app");
  const [native, classic] = [true, false].map(
    (native) => new Project({ files, native, options: { experimentalDecorators: true } }),
  );
  for (const project of [native, classic]) project.build();
  t.true(classic.run().length > 20);
  t.deepEqual(native.run(), classic.run());
});
