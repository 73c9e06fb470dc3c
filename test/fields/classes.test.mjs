// Fields of classes, under each way in which a compiler may translate them.
import test from "ava";
import { buildSync } from "esbuild";
import { run } from "../cli/command-line.mjs";
import { IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";
import { CLASSES, SLOPPY } from "./classes.mjs";

const EVERYWHERE = "get(* *) || set(* *)";
const WITH_FUNCTIONS = `${EVERYWHERE} || execution(* *(..)) || call(* *(..))`;
const SETTINGS = [
  { target: "es2022" },
  { target: "es2022", useDefineForClassFields: false, experimentalDecorators: true },
  { target: "es2016", experimentalDecorators: true },
  { target: "es2020" },
];

function compare(t, files, options) {
  const project = new Project({ files: { "src/idle.ts": IDLE_ASPECTS, ...files }, options, config: {} });
  project.build({ woven: false });
  const unwoven = project.run();
  for (const aspect of [idleAspect(["before"], EVERYWHERE), idleAspect(["after", "compiled"], WITH_FUNCTIONS)]) {
    project.write({ "aspects.config.json": { exclude: ["src/idle.ts"], aspects: [aspect] } });
    t.regex(project.build({ typeCheck: false })["dist/main.js"], /_set\$/);
    t.deepEqual(project.run(), unwoven);
  }
}

for (const options of SETTINGS) {
  test(`classes behave the same woven and unwoven, with ${JSON.stringify(options)}`, (t) => {
    compare(t, { "src/main.ts": CLASSES }, options);
  });
}

test("a write that fails is silent in sloppy code, and throws in the strict parts of it", (t) => {
  const options = {
    allowJs: true,
    strict: false,
    alwaysStrict: false,
    moduleDetection: "legacy",
    ignoreDeprecations: "6.0",
  };
  compare(t, { "src/main.js": SLOPPY }, options);
});

test("woven classes are valid TypeScript for a compiler that sees one file at a time", (t) => {
  const aspects = [idleAspect(["before", "compiled"], EVERYWHERE)];
  // In a class with decorators, esbuild itself drops the names that fields give.
  const files = { "src/idle.ts": IDLE_ASPECTS, "src/main.ts": CLASSES.replaceAll("@mark", "") };
  const project = new Project({ files, config: { aspects } });
  t.is(run(project.folder, ["weave", "--out", "woven"]).status, 0);
  t.regex(project.read("woven/src/main.ts"), /new weaver\$\.Reference/);
  const [unwoven, woven] = ["src", "woven/src"].map((folder) => {
    const paths = { entryPoints: [project.path(folder, "main.ts")], outfile: project.path("dist/main.js") };
    buildSync({ ...paths, bundle: true, platform: "node", target: "es2022", logLevel: "error" });
    return project.run();
  });
  t.deepEqual(woven, unwoven);
});
