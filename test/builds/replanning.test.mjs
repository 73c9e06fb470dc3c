// After an edit, a plan is what a fresh one would be, and only the files that the edit can have changed are matched.
import { createRequire } from "node:module";
import test from "ava";
import { outcomeOf } from "../support/native.mjs";
import { Project } from "../support/project.mjs";

const require = createRequire(import.meta.url);
const { openWorkspace } = require("../../dist/project/plans/make-plans.js");
const { TARGETS } = require("../../dist/project/plans/targets.js");

const FILES = {
  "src/aspect.ts": `
    export function note() {}
    export function guard() {}
    export function failed(error: import("./errors").Refused) {}
    export function handled() {}
    import { look } from "./look";
    export function wrap(jp: any): any { look(jp); return jp.proceed(); }`,
  "src/look.ts": `export function look(jp: any): void { jp.kind; }`,
  "src/errors.ts": `
    export function describe() { return "errors"; }
    export class Refused extends Error {}`,
  "src/marks.ts": `
    export function Guarded(): any { return () => {}; }
    export function Admin(): any { return Guarded(); }`,
  "src/store.ts": `
    export function load() { return 1; }
    export function save(): void { console.log("saved"); }`,
  "src/orders.ts": `
    import { Admin } from "./marks";
    import { current } from "./state";
    import { load } from "./store";
    export class Orders {
      find() { return load(); }
      peek() { return current(); }
      @Admin() remove(): void {}
    }`,
  "src/state.ts": `
    let state: number | Promise<number> = 1;
    export const current = () => state;
    export function reset(): void { /* Nothing. */ }`,
  "src/legacy.ts": `export function old(): void { JSON.parse("1"); }`,
  "src/routes.ts": `
    import { save } from "./store";
    export function route(handler: () => void): void {}
    export function setUp(): void { route(() => {}); }`,
};

const ADVICE = [
  { kind: "afterReturning", method: "note", pointcut: "execution(* *(..))" },
  { kind: "before", method: "guard", pointcut: "@annotation(Guarded)" },
  { kind: "afterThrowing", method: "failed", throwing: "error", pointcut: "execution(* Orders.find())" },
];

const configWith = (advice) => ({
  aspects: [{ module: "./src/aspect.ts", advice }],
  declare: [{ severity: "warning", message: "No JSON here.", pointcut: "call(* JSON.parse(..))" }],
});

/** What is changed, where and how; and the files that are then matched again, where that is not all. */
const EDITS = [
  ["a line in a body", "store", '"saved"', '"saved",\n"again"', ["legacy", "store"]],
  ["a body with an inferred type that stays", "store", "return 1", "return 1 + 1", ["legacy", "store"]],
  ["a comment", "store", "export function save", "// Saves.\nexport function save", ["legacy", "store"]],
  ["a body above a class that others test for", "errors", '"errors"', '"more errors"', ["errors", "legacy", "orders"]],
  ["a body that now uses an import", "routes", "route(() => {})", "route(() => {}); save()", ["legacy", "routes"]],
  ["a call that a rule forbids", "routes", "save()", 'save(); JSON.parse("2")', ["legacy", "routes"]],
  ["that call again", "routes", '; JSON.parse("2")', "", ["legacy", "routes"]],
  ["an inferred type", "store", "return 1 + 1", "return Promise.resolve(1)"],
  ["a type that an assignment widens", "state", "/* Nothing. */", "state = Promise.resolve(2);"],
  ["a tag", "store", "// Saves.", "/** @Guarded */"],
  ["a composer's body", "marks", "return Guarded()", "return () => {}"],
  ["the advice", "aspect", "note() {}", "note() { console.log(); }"],
  ["a class in a body", "routes", "save()", "class Local {} save()"],
  ["a syntax error", "routes", "class Local {}", "class Local {"],
  ["its fix", "routes", "class Local {", ""],
];

function checkEdits(t, native, advice, edits) {
  const options = { experimentalDecorators: true, module: "preserve", lib: ["es2020"] };
  const project = new Project({ files: FILES, config: configWith(advice), options, native });
  const open = () => openWorkspace({ tsconfig: project.path("tsconfig.json"), target: TARGETS.bundler });
  const planOf = (workspace) => workspace.snapshot.planAll()[0];
  const kept = open();
  t.teardown(() => kept.close());
  t.is(planOf(kept).errors, "");

  for (const [what, name, from, to, matched] of edits) {
    const earlier = planOf(kept).matchCache.files;
    project.write({ [`src/${name}.ts`]: project.read(`src/${name}.ts`).replace(from, to) });
    t.true(kept.refresh(), what);
    const { weaver, matchCache, files, localEdits } = planOf(kept);
    const fresh = open();
    t.deepEqual(outcomeOf(weaver), outcomeOf(planOf(fresh).weaver), what);
    fresh.close();

    const isKept = (file) => earlier.has(file) && earlier.get(file) === matchCache.files.get(file);
    const again = [...files.keys()].filter((file) => !isKept(file)).map((file) => /(\w+)\.ts$/.exec(file)[1]);
    t.deepEqual(localEdits && again.sort(), matched, what);
  }
}

for (const [compiler, native] of Object.entries({ "TypeScript 6": false, "TypeScript 7": true })) {
  test(
    `${compiler}: an edit in a function has its own file matched again, and any other all`,
    checkEdits,
    native,
    ADVICE,
    EDITS,
  );

  test(
    `${compiler}: an edit in a helper that around advice hands its join point to can move a body`,
    checkEdits,
    native,
    [{ kind: "around", method: "wrap", pointcut: "execution(* save())" }],
    [["a proceed", "look", "jp.kind", "jp.proceed()"]],
  );

  test(
    `${compiler}: under passedto, an edit in one function can select another file's`,
    checkEdits,
    native,
    [{ kind: "before", method: "handled", pointcut: "passedto(* route(..))" }],
    [["a handler", "routes", "route(() => {})", "route(save)"]],
  );
}
