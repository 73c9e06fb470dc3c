import test from "ava";
import { Project } from "../support/project.mjs";

const SOURCES = {
  "src/log.ts": `
    import type { JoinPoint } from "aspect-weaver";
    export const seen: string[] = [];
    export function first(jp: JoinPoint) { seen.push("first " + jp.signature.name); }
    export function second(jp: JoinPoint) { seen.push("second " + jp.signature.name); }`,
  "src/a.ts": "export function a() {}",
  "src/old/b.ts": "export function b() {}",
  "src/main.ts": `
    import { a } from "./a";
    import { b } from "./old/b";
    export { seen } from "./log";
    a();
    b();`,
};

const aspect = (method, module = "./src/log.ts", pointcut = "execution(* *())") => ({
  module,
  advice: [{ kind: "before", method, pointcut }],
});

function adviceSeen(files, options) {
  const project = new Project({ files: { ...SOURCES, ...files }, options });
  project.build({ typeCheck: false });
  return project.require("dist/main.js").seen.join(", ");
}

const outputOf = (files, options) =>
  new Project({ files: { ...SOURCES, ...files }, options }).compile({ typeCheck: false }).output;

test("lists join, base first, and each path is relative to the file that holds it", (t) => {
  const files = {
    "config/base.json": { aspects: [aspect("first", "../src/log.ts")], exclude: ["../src/old"] },
    "aspects.config.json": { extends: "./config/base", aspects: [aspect("second")] },
  };
  t.is(adviceSeen(files), "first a, second a");
});

test("a base that is reached twice counts once", (t) => {
  const files = {
    "common.json": { aspects: [aspect("first")] },
    "left.json": { extends: "./common.json" },
    "right.json": { extends: "./common.json" },
    "aspects.config.json": { extends: ["./left.json", "./right.json"] },
  };
  t.is(adviceSeen(files), "first a, first b");
});

test("a named pointcut overrides that of a base, also in the base's advice", (t) => {
  const files = {
    "base.json": { pointcuts: { chosen: "execution(* a())" }, aspects: [aspect("first", undefined, "chosen()")] },
    "aspects.config.json": { extends: "./base.json", pointcuts: { chosen: "execution(* b())" } },
  };
  t.is(adviceSeen(files), "first b");
});

for (const specifier of ["@team/rules", "@team/rules/aspects.config.json"]) {
  test(`a base may be the package path ${specifier}`, (t) => {
    const files = {
      "node_modules/@team/rules/package.json": { name: "@team/rules" },
      "node_modules/@team/rules/aspects.config.json": {
        pointcuts: { chosen: "execution(* b())" },
        exclude: ["**/a.ts"],
      },
      "aspects.config.json": {
        extends: specifier,
        aspects: [aspect("first", undefined, "chosen() || execution(* a())")],
      },
    };
    t.is(adviceSeen(files), "first b");
  });
}

test("include keeps advice to the files that it names", (t) => {
  t.is(adviceSeen({ "aspects.config.json": { include: ["src/old/*.ts"], aspects: [aspect("first")] } }), "first b");
});

test("an include that starts in no folder gets a warning", (t) => {
  const files = { "aspects.config.json": { include: ["src/*.{ts,tsx}", "src/odl/**"], aspects: [aspect("first")] } };
  t.regex(outputOf(files), /^aspects\.config\.json\(4,5\): warning TS97013: .*no 'src\/odl\/'[^\n]*\n$/);
});

test("the plugin entry may name a config in another folder", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true, config: "config\\weaving.json" }];
  const files = { "config/weaving.json": { aspects: [aspect("first", "../src/log.ts")], exclude: ["**/b.ts"] } };
  t.is(adviceSeen(files, { plugins }), "first a");
});

test("a circle of extends is an error at the place that closes it", (t) => {
  const files = {
    "base.json": { extends: "./aspects.config.json" },
    "aspects.config.json": { extends: "./base.json" },
  };
  t.regex(outputOf(files), /^base\.json\(2,14\): error TS97003: .*circular/);
});

test("the mistakes of all bases are reported in one run", (t) => {
  const files = { "base.json": { aspcts: [] }, "aspects.config.json": { extends: ["./base.json", "./gone.json"] } };
  const output = outputOf(files);
  t.regex(output, /^base\.json\(2,3\): error TS97003: Unknown key 'aspcts'/m);
  t.regex(output, /^aspects\.config\.json\(4,5\): error TS97001: Cannot find the config '\.\/gone\.json'/m);
});

test("a config that is no path is an error", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true, config: 7 }];
  t.regex(outputOf({}, { plugins }), /^error TS97003: The "config" of the aspect-weaver plugin entry must be a path/);
});
