import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, filesUnder, Project } from "./support/project.mjs";

const FOLDER = "fixtures/released";
const FORMATS = ["commonjs", "esm"];
const releases = fs.readdirSync(path.join(CHECKOUT, FOLDER)).filter((name) => /^[\da-f]{7}$/.test(name));

function projectOf(release, modules) {
  const files = Object.entries(filesUnder(`${FOLDER}/${release}`));
  const installed = files.map(([name, text]) => [name.replace(/^packages\//, "node_modules/"), text]);
  return new Project({ files: Object.fromEntries(installed), esm: modules === "esm", packages: ["rxjs"] });
}

const expectedOf = (project) => project.read("expected.txt").trimEnd().split("\n");

for (const release of releases) {
  for (const modules of FORMATS) {
    test(`${release}, ${modules}: the config builds, and means what it meant`, (t) => {
      const project = projectOf(release, modules);
      project.build();
      t.deepEqual(project.run(), expectedOf(project));
    });

    test(`${release}, ${modules}: what the release wove runs on today's runtime`, (t) => {
      const project = projectOf(release, modules);
      t.deepEqual(project.run(`woven/${modules}/main.js`), expectedOf(project));
    });
  }
}

test("the released output uses each of the 83 exports that the runtime had at 5939033", (t) => {
  const recorder = `
    const runtime = require("aspect-weaver/runtime");
    const used = new Set();
    for (const [name, value] of Object.entries(runtime)) {
      const recording = (trap) => [trap, (...args) => (used.add(name), Reflect[trap](...args))];
      const traps = typeof value === "function" ? ["apply", "construct"] : ["get"];
      runtime[name] = new Proxy(value, Object.fromEntries(traps.map(recording)));
    }
    process.on("exit", () => console.log([...used].join(" ")));`;
  const used = ["08a4160", "5939033"].flatMap((release) =>
    FORMATS.flatMap((modules) => {
      const project = projectOf(release, modules).write({ "recorder.cjs": recorder });
      return project.run(`woven/${modules}/main.js`, "--require", "./recorder.cjs").at(-1).split(" ");
    }),
  );
  t.is(new Set(used).size, 83);
});

test("a named pointcut keeps its name where a designator has since taken it", (t) => {
  const names = ["passedto", "exportedfrom", "directive"];
  const main = `import { Aspect, Before, type JoinPoint } from "aspect-weaver";
    @Aspect() export class Log {
      @Before('${names.map((name) => `${name}()`).join(" || ")} || directive("use me")')
      enter(jp: JoinPoint) { console.log(jp.signature.name); }
    }
    ${names.map((name) => `function ${name}() {} ${name}();`).join("\n")}
    function marked() { "use me"; } marked();`;
  const pointcuts = Object.fromEntries(names.map((name) => [name, `execution(* ${name}())`]));
  const project = new Project({ config: { pointcuts }, files: { "src/main.ts": main } });
  project.build();
  t.deepEqual(project.run(), [...names, "marked"]);
});
