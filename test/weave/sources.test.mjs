// Code whose meaning depends on the kind of file that it is in, or on its own text.
import test from "ava";
import { CALLS, FUNCTIONS, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";

const ADVICE = { inline: ["before", "after", "afterReturning", "afterThrowing"], around: ["general", "compiled"] };

function wovenProject(advice, files, { config, ...settings } = {}) {
  const aspects = [idleAspect(advice, FUNCTIONS), idleAspect(advice, CALLS)];
  const project = new Project({
    files: { "src/idle.ts": IDLE_ASPECTS, ...files },
    config: { aspects, unmatched: "ignore", ...config },
    ...settings,
  });
  project.build();
  return project;
}

for (const [name, advice] of Object.entries(ADVICE)) {
  test(`sloppy JavaScript stays sloppy under ${name} advice`, (t) => {
    const main = `
      function aliases(a) { a = 2; return arguments[0]; }
      function boxes() { return typeof this; }
      function declaresInBlock() { { function inner() { return 1; } } return inner(); }
      function strict() { "use strict"; return this; }
      const strictArrow = () => { "use strict"; try { undeclared = 1; } catch { return "refused"; } };
      console.log(aliases(1), boxes.call(1), declaresInBlock(), strict(), strictArrow());`;
    const options = {
      allowJs: true,
      strict: false,
      alwaysStrict: false,
      ignoreDeprecations: "6.0",
      module: "commonjs",
    };
    const project = wovenProject(advice, { "src/main.js": main }, { options });
    t.deepEqual(project.run(), ["2 object 1 undefined refused"]);
    t.regex(project.read("dist/main.js"), /aspect-weaver\/runtime/);
  });

  test(`an ES module keeps its default export's name and its top-level await under ${name} advice`, (t) => {
    const files = {
      "src/anonymous.ts": "export default async function (a: number, b = 1) { return a + b; }",
      "src/arrow.ts": "export default (a: number) => a;",
      "src/main.ts": `import add from "./anonymous.js"; import same from "./arrow.js";
        enum Size { Small = same(1) }
        class Holder { static first = same(2); static { console.log(same(this.first)); } [same(3)]() {} }
        console.log(add.name, add.length, same.name, same(await add(Size.Small)), Object.getOwnPropertyNames(Holder.prototype).join());`,
    };
    t.deepEqual(wovenProject(advice, files, { esm: true }).run(), ["2", "default 1 default 2 3,constructor"]);
  });

  test(`a function that is sent away as text works under ${name} advice only if it is excluded`, (t) => {
    const files = {
      "src/sent.ts": "export function double(x: number) { return x * 2; }",
      "src/main.ts": `import { double } from "./sent";
        try { console.log(require("node:vm").runInNewContext("(" + double + ")(2)")); } catch (error: any) { console.log(error.name); }`,
    };
    t.deepEqual(wovenProject(advice, files).run(), ["ReferenceError"]);
    t.deepEqual(wovenProject(advice, files, { config: { exclude: ["src/sent.ts"] } }).run(), ["4"]);
  });
}
