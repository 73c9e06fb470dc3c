import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, filesUnder, Project } from "./support/project.mjs";

const FOLDER = "fixtures/released";
const formats = fs.readdirSync(path.join(CHECKOUT, FOLDER)).filter((name) => /^\d+$/.test(name));

for (const format of formats) {
  const files = filesUnder(`${FOLDER}/${format}`);
  const expected = files["expected.txt"].trimEnd().split("\n");

  for (const modules of ["commonjs", "esm"]) {
    const project = () => new Project({ files, esm: modules === "esm" });

    test(`format ${format}, ${modules}: the config builds, and means what it meant`, (t) => {
      const built = project();
      built.build();
      t.deepEqual(built.run(), expected);
    });

    test(`format ${format}, ${modules}: what the release wove runs on today's runtime`, (t) => {
      t.deepEqual(project().run(`woven/${modules}/main.js`), expected);
    });
  }
}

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
