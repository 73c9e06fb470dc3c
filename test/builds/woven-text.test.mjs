// TypeScript in, woven TypeScript out.
import { createRequire } from "node:module";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import test from "ava";
import esbuild from "esbuild";
import { CALLS, FUNCTIONS, IDLE_ADVICE, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { filesUnder, Project, ts } from "../support/project.mjs";

const require = createRequire(import.meta.url);
const { TARGETS } = require("../../dist/project/plans/targets.js");
const { WovenFiles } = require("../../dist/project/plans/woven-files.js");
const { weaveSource } = require("../../dist/project/text/weave-source.js");

const fixtures = filesUnder("fixtures/weave");
const cases = Object.keys(fixtures).flatMap((name) => /^(.*)\/input\.ts$/.exec(name)?.[1] ?? []);

/** Gives the woven file of each name. */
function weave(files, aspects, options) {
  const project = new Project({
    files: { "src/idle.ts": IDLE_ASPECTS, ...files },
    options: { lib: ["es2022"], ...options },
    packages: ["reflect-metadata"],
    config: { aspects, unmatched: "ignore", exclude: ["src/idle.ts"] },
  });
  const woven = new WovenFiles(project.folder, {}, TARGETS.compiler);
  const load = (name) => woven.load(project.path(name), () => {}) ?? { code: project.read(name) };
  return { project, load };
}

const DRIVER = `
  const { inspect } = require("node:util");
  (async () => {
    const results = {};
    for (const name of process.argv.slice(2)) {
      const lines = (results[name] = []);
      globalThis.log = (...values) => void lines.push(values.map((value) => inspect(value, { breakLength: Infinity, compact: true })).join(" "));
      await require("./src/" + name + ".ts").main();
    }
    console.log(JSON.stringify({ results, seen: require("./src/idle.ts").seen.length }));
  })();`;

const EVERY_KIND = [
  idleAspect(["before", "after", "afterReturning", "afterThrowing", "general", "recover"], FUNCTIONS),
  idleAspect(
    ["compiled", "driven"].filter((name) => name in IDLE_ADVICE),
    FUNCTIONS,
    "Other",
  ),
  idleAspect(["before"], `${CALLS} || handler(*)`),
];

const optionsOf = (name) => fixtures[`${name}/options.json`] ?? "{}";

for (const options of new Set(cases.map(optionsOf))) {
  test(`the weave's cases log the same as woven text, compiled a file at a time, with ${options.trim()}`, (t) => {
    const names = cases.filter((name) => optionsOf(name) === options);
    const sources = Object.fromEntries(names.map((name) => [`src/${name}.ts`, fixtures[`${name}/input.ts`]]));
    const { project, load } = weave(sources, EVERY_KIND, { lib: ["esnext"], ...JSON.parse(options) });
    const compilerOptions = { target: "es2022", module: "commonjs", ...JSON.parse(options) };
    const compile = (name) => [name, ts.transpileModule(load(name).code, { compilerOptions }).outputText];
    project.write({
      ...Object.fromEntries(["src/idle.ts", ...Object.keys(sources)].map(compile)),
      "driver.js": DRIVER,
    });

    const { stdout, stderr } = project.node("driver.js", ...names);
    t.is(stderr, "");
    const { results, seen } = JSON.parse(stdout);
    for (const name of names) t.is(results[name].join("\n"), fixtures[`${name}/expected.txt`].split("\nadvised: ")[0]);
    t.true(seen > 0);
  });
}

const VIEW = `#!/usr/bin/env node
/** @jsx h */
"use client";
import { h, type Props } from "./h";
import { unused } from "./unused";
const first = <T,>(items: T[]) =>
  // The first.
  items[0];
export function View({ name }: Props) {
  const text = \`two
lines\`;
  return (
    <p title="é&amp;"
       id={first([name])}>
      {text}  {/* none */}
      {fail()}
    </p>
  );
}
function fail(): never {
  throw new Error("here");
}
`;

test("a shebang, pragmas and directives stay first, lines stay in place, and the map is exact", (t) => {
  const { load } = weave(
    { "src/view.tsx": VIEW.replaceAll("\n", "\r\n"), "src/h.ts": "export type Props = { name: string };" },
    [idleAspect(["before", "general"], FUNCTIONS)],
    { jsx: "react" },
  );
  const { code, map } = load("src/view.tsx");
  t.regex(code, /^#!\/usr\/bin\/env node\r\n\/\*\* @jsx h \*\/\r\n"use client";/);
  const compiled = esbuild.transformSync(code, { loader: "tsx" }).code;
  t.regex(compiled, /\bh\(\s*"p",\s*\{\s*title: "\\xE9&"/);
  t.notRegex(compiled, /unused/);

  const placeOf = (text, part) => {
    const lines = text.slice(0, text.indexOf(part)).split("\n");
    return { line: lines.length, column: lines.at(-1).length };
  };
  for (const part of ["items[0]", "first([name])", "fail()}", "new Error"]) {
    t.is(placeOf(code, part).line, placeOf(VIEW, part).line, part);
    t.like(originalPositionFor(new TraceMap(map), placeOf(code, part)), placeOf(VIEW, part), part);
  }
});

test("printing keeps the tree, and the line of each statement, of this project's own sources", (t) => {
  const outline = (text) => {
    const file = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true);
    const parts = [];
    const visit = (node) => {
      const line =
        ts.isStatement(node) && !ts.isBlock(node) && file.getLineAndCharacterOfPosition(node.getStart()).line;
      parts.push(`${node.kind} ${node.text ?? ""} ${line}`);
      ts.forEachChild(node, visit);
    };
    ts.forEachChild(file, visit);
    return { file, parts };
  };
  for (const [name, text] of Object.entries(filesUnder("project"))) {
    const { file, parts } = outline(text);
    t.deepEqual(outline(weaveSource(ts, file, undefined, {}).code).parts, parts, name);
  }
});
