import fs from "node:fs";
import test from "ava";
import { Project } from "./support/project.mjs";

const files = {
  "src/log.ts": 'export function note() { console.log("advice"); }',
  "src/main.ts": 'export function work() { console.log("body"); }\nwork();',
};
const configWith = (advice, module = "./src/log.ts", more = {}) => ({
  aspects: [
    { module, ...more, advice: [{ kind: "before", method: "note", pointcut: "execution(* work())", ...advice }] },
  ],
});
const asSourceTransformer = { plugins: [{ transform: "aspect-weaver/transformer" }] };

for (const [mode, options] of Object.entries({ program: {}, source: asSourceTransformer })) {
  test(`weaves as a ${mode} transformer`, (t) => {
    const project = new Project({ files, options, config: configWith({}) });
    t.like(project.tspc(), { status: 0, stdout: "" });
    t.deepEqual(project.run(), ["advice", "body"]);
  });

  test(`as a ${mode} transformer, an error fails the build and writes nothing`, (t) => {
    const project = new Project({ files, options, config: configWith({ pointcut: "execution(* work()))" }) });
    const { status, stdout, stderr } = project.tspc();
    t.is(
      stdout,
      "aspects.config.json(9,43): error TS97010: Pointcut syntax error. This ')' closes nothing. Remove it.\n",
    );
    t.is(stderr, "");
    t.not(status, 0);
    t.false(fs.existsSync(project.path("dist")));
  });

  test(`as a ${mode} transformer, a warning leaves the exit code at 0`, (t) => {
    const project = new Project({ files, options, config: configWith({ pointcut: "execution(* wrok())" }) });
    const { status, stdout } = project.tspc();
    t.regex(
      stdout,
      /^aspects\.config\.json\(9,23\): warning TS97013: The advice log\.note matches nothing.*Did you mean 'work'/,
    );
    t.is(status, 0);
    t.deepEqual(project.run(), ["body"]);
  });
}

test("an error also fails a build with --noEmit", (t) => {
  const { status, stdout } = new Project({ files, config: configWith({ method: "nte" }) }).tspc("--noEmit");
  t.regex(stdout, /error TS97022: The module 'log' exports no function 'nte'\. Did you mean 'note'\?/);
  t.not(status, 0);
});

test("a missing config is an error", (t) => {
  const project = new Project({ files });
  const { status, stdout } = project.tspc();
  t.regex(stdout, /^error TS97001: Cannot find the aspect-weaver config /);
  t.not(status, 0);
  t.false(fs.existsSync(project.path("dist")));
});

test("an aspect that the tsconfig's files leave out is compiled all the same", (t) => {
  const project = new Project({ files, config: configWith({}) });
  project.write({
    "tsconfig.json": { ...JSON.parse(project.read("tsconfig.json")), include: ["src/main.ts", "globals.d.ts"] },
  });
  t.like(project.tspc(), { status: 0, stdout: "" });
  t.deepEqual(project.run(), ["advice", "body"]);
});
