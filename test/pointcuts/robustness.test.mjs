import test from "ava";
import { classicProgram } from "../../dist/transformer/program/compiler-api/classic.js";
import { createWeaver, loadConfigOf } from "../../dist/transformer/weaver.js";
import { Project, ts } from "../support/project.mjs";

const POINTCUTS = [
  "execution(* Object+.*(Object+, ..)) || execution(local Promise<*[]> *(..)) || execution(export get * *())",
  "execution(*+.new(Error+)) || within(Error+) || within(@Marked *)",
  "call(* Error+.*(string...)) || call(@Marked * *(..)) || call(Error+.new()) || call(local * Array.*(*))",
  "(call(* *(..)) || handler(*)) && (this(Error) || target(Map) || withincode(async * *(..)))",
  "args(Error, ..) || args(.., string[]) || @args(Marked) || @target(Marked) || bean(a*)",
];

test("code that does not compile gives the compiler's errors, and no failure of the weaver", (t) => {
  const project = new Project({
    files: {
      "src/log.ts": `export function log() {}`,
      "src/broken.ts": `
        import Missing, { Marked, gone } from "./missing";
        import * as nowhere from "nowhere";
        class A extends B implements Missing { m(a: A) { super.m(); this.x(); } }
        class B extends A { constructor(...args) { new B(); gone(); } }
        interface I extends I { m(): I }
        type Loop = Loop[] | Promise<Loop>;
        class Twice { m() {} } class Twice { m() {} }
        @Marked() @nowhere.Deep.x() @(() => {}) class C extends nowhere.Base implements I { @gone m(loop: Loop): Loop {} }
        class D extends null { static { try {} catch ([first]) { new Missing(); } } [gone()]() {} }
        const a = b, b = a; a(); const { c } = c; c();
        /** @Marked( */ export default class extends (class {}) { get x() { return this.x(); } }
        export const o = { ...gone, get g() { return o.g(); }, [Symbol.nothing]: () => {}, 1() {} };
        function f(this: Unknown, { p }: Unknown<1>, ...rest: Unknown) { return new (class {})(), f?.(), new f(); }
        declare module "augmented" { class Z { z(): void } }
        enum E { One = f() }
        class { nameless( {} }`,
    },
    config: {
      aspects: [
        { module: "./src/log.ts", advice: POINTCUTS.map((pointcut) => ({ kind: "before", method: "log", pointcut })) },
      ],
    },
  });
  const { output } = project.compile();
  t.regex(output, /error TS2307/);
  t.notRegex(output, /error TS97/);
});

test("calls are not resolved where within or file rule them out", (t) => {
  const project = new Project({
    files: {
      "src/api/controller.ts": `export const parsed = JSON.parse("1");`,
      "src/jobs/job.ts": `export const parsed = JSON.stringify(1);`,
    },
    config: { declare: [{ severity: "warning", pointcut: "call(* JSON.*(..)) && within(api..*)", message: "No." }] },
  });
  const program = ts.createProgram([project.path("src/api/controller.ts"), project.path("src/jobs/job.ts")], {
    lib: ["lib.es5.d.ts"],
    types: [],
    configFilePath: project.path("tsconfig.json"),
  });
  const checker = program.getTypeChecker();
  const resolve = checker.getResolvedSignature;
  const resolved = [];
  checker.getResolvedSignature = (call) => (resolved.push(call.getText()), resolve(call));
  const seen = classicProgram(ts, program);
  const { problems } = createWeaver({ program: seen, config: loadConfigOf(seen, undefined) });
  t.deepEqual(resolved, ['JSON.parse("1")']);
  t.deepEqual(
    problems.map(({ message }) => message),
    ["No."],
  );
});
