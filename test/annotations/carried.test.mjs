import test from "ava";
import { weaveAndRun } from "../support/project.mjs";
import { guarded, MODES } from "./guarded.mjs";

const CHAIN = Array.from(
  { length: 60 },
  (_, at) => `const link${at + 1} = (role: string) => compose(link${at}(role));`,
);

const POLICIES = `
  import { applyDecorators, Get, UseGuards } from "@nestjs/common";
  import { Requires } from "./requires.js";
  export type Decorator = (target: any, key?: any, descriptor?: any) => void;
  export const inert: Decorator = () => {};
  let count = 0;

  export const AdminOnly = Requires({ role: "admin" });
  export default Requires({ role: "default" });
  export const Alias = AdminOnly;
  export let Unchanged = Requires({ role: "let" });
  const short = Requires({ role: "short" });
  export const can = Object.freeze({ edit: Requires({ role: "editor" }), deep: { short }, open: inert, need: Requires,
    as(role: string) { return Requires({ role }); }, get lazily() { return Requires({ role: "getter" }); } });
  export const byName: Record<string, Decorator> = { a: Requires({ role: "a" }), b: Requires({ role: "b" }) };
  export const { edit: Taken } = can;
  export const [First] = [Requires({ role: "first" })];
  export const more = { ...can };
  export class Policy { static readonly owner = Requires({ role: "owner" }); static of(role: string) { return Requires({ role }); } }
  export namespace Space { export const inner = Requires({ role: "inner" }); }

  export const Role = (role: string) => Requires({ role });
  export const Counted = () => Requires({ role: "call" + ++count });
  export const curried = (a: string) => (b: string) => Requires({ role: a + b });
  export function Overloaded(): Decorator;
  export function Overloaded(role: string): Decorator;
  export function Overloaded(role = "overloaded") { const rule = { role }; const made = Requires(rule); return made; }
  export function Either(high: boolean) { if (high) return AdminOnly; return high ? short : Role("low"); }
  export function Checked(role: string) { if (!role) throw new Error("no role"); return Role(role); }
  export function Switched(kind: "x" | "y") { switch (kind) { case "x": return Role("x"); case "y": return Role("y"); } }

  export const Auth = (role: string) => applyDecorators(Get(), Requires({ role }), UseGuards());
  export function Listed(isOpen: boolean) {
    const all = [Get()];
    if (isOpen) all.push(UseGuards());
    all.push(Role("pushed"));
    return applyDecorators(...all.filter(Boolean));
  }
  export function compose(...all: Decorator[]): Decorator { return (t, k, d) => { for (const one of all) one(t, k, d); }; }
  export const each = (all: Decorator[]) => (...args: [any, any?, any?]) => [...all].reverse().forEach((one) => one(...args));
  export const reduced = (...all: any[]) => (value: any, key?: any, d?: any): any =>
    void all.reduceRight((last, one) => one(last, key, d) ?? last, value);
  export const indexed = (...all: (Decorator | undefined)[]): Decorator => function (this: any, ...args) {
    for (let at = all.length - 1; at >= 0; at--) { const one = all[at]; if (!one) continue; one.apply(this, args); }
  };
  export const branching = (...all: Decorator[]): Decorator => (t, k, d) => {
    for (const one of all) { if (t instanceof Function && !k) { one(t); continue; } one(t, k, d); }
  };
  const applyAll = (all: Decorator[], t: any, k: any, d: any) => all.map((one) => typeof one === "function" && one(t, k, d));
  export const helped = (...all: Decorator[]): Decorator => (t, k, d) => void applyAll(all, t, k, d);
  export const folded = (...all: Decorator[]) => all.reduce((left, right) => (t, k, d) => { left(t, k, d); right(t, k, d); });
  export const oldStyle = (one: Decorator): Decorator => function () { one.apply(undefined, arguments as any); };
  export function Assigned(high: boolean) { let chosen; if (high) chosen = AdminOnly; else chosen = Role("assigned"); return chosen; }
  export const ByHand = (role: string): Decorator => (t, k, d) => { inert(t, k, d); Requires({ role })(t, k, d); };
  export function Bare(t: any, k?: any, d?: any) { AdminOnly(t, k, d); }
  const link0 = Role;
  ${CHAIN.join("\n")}
  export const Deep = link60;`;

/** A decorator, and the role that it asks for. */
const CASES = {
  "p.AdminOnly": "admin",
  Renamed: "admin",
  ByDefault: "default",
  "p.Alias": "admin",
  "p.Unchanged": "let",
  "p.can.edit": "editor",
  "p.can.deep.short": "short",
  "p.can.open": "none",
  'p.can.need({ role: "needed" })': "needed",
  'p.can.as("method")': "method",
  "p.can.lazily": "getter",
  "p.byName.a": "a",
  '(p.byName[String("b")])': "b",
  "p.Taken": "editor",
  "p.First": "first",
  "p.more.edit": "editor",
  "p.Policy.owner": "owner",
  'p.Policy.of("static")': "static",
  "p.Space.inner": "inner",
  'p.Role("one")': "one",
  'p.Role("two")': "two",
  "p.Counted()": "call1",
  "(p.Counted())": "call2",
  '(p.curried("a")("b"))': "ab",
  "p.Overloaded()": "overloaded",
  "p.Either(true)": "admin",
  "p.Either(false)": "low",
  'p.Checked("checked")': "checked",
  'p.Switched("y")': "y",
  'p.Auth("nest")': "nest",
  "p.Listed(false)": "pushed",
  "applyDecorators(applyDecorators(Requires()))": "clerk",
  "p.compose(p.inert, p.AdminOnly)": "admin",
  "p.compose(p.inert)": "none",
  'p.each([p.inert, p.Role("each")])': "each",
  'p.reduced(p.Role("reduced"), p.inert)': "reduced",
  'p.indexed(undefined, p.Role("indexed"))': "indexed",
  'p.branching(p.Auth("branching"))': "branching",
  'p.helped(p.Role("helped"))': "helped",
  'p.ByHand("hand")': "hand",
  'p.folded(p.inert, p.Role("folded"), p.inert)': "folded",
  "p.oldStyle(p.AdminOnly)": "admin",
  "p.Assigned(false)": "assigned",
  "p.Bare": "admin",
  'p.Deep("deep")': "deep",
  'p.AdminOnly @Requires({ role: "written" })': "written",
};

const decorators = Object.keys(CASES);
const MAIN = `
  import { applyDecorators } from "@nestjs/common";
  import { rolesFor } from "./guard.js";
  import * as p from "./policies.js";
  import ByDefault, { AdminOnly as Renamed } from "./policies.js";
  import { Requires } from "./requires.js";
  class Till { ${decorators.map((decorator, at) => `@${decorator} m${at}() {}`).join("\n")} }
  @p.branching(p.Role("class")) class Vault { open() {} @p.AdminOnly static empty() {} @p.can.edit field = () => {}; }
  function make(role: string) { class Made { @p.Role(role) run() {} } return new Made(); }
  const made = [make("early"), make("late")];
  ${decorators.map((_, at) => `console.log(rolesFor(() => new Till().m${at}()));`).join("\n")}
  console.log(rolesFor(() => [new Vault().open(), Vault.empty(), new Vault().field(), made.map((one) => one.run())]));`;

for (const [mode, options] of Object.entries(MODES)) {
  test(`${mode} decorators: a marker counts however it is put on`, (t) => {
    const files = { "src/policies.ts": POLICIES, "src/main.ts": MAIN };
    const project = guarded({ files, options: { ...options, declaration: true }, esm: mode === "standard" });
    project.build();
    const lines = project.run();
    t.deepEqual(Object.fromEntries(decorators.map((decorator) => [decorator, lines.shift()])), CASES);
    t.deepEqual(lines, ["class,admin,editor,early,late"]);
  });

  test(`${mode} decorators: advice reads what any carried decorator was given, and that decorator is unchanged`, (t) => {
    const lines = weaveAndRun({
      options,
      config: {},
      files: {
        "src/route.ts": `
          const shared = Object.assign((...args: any[]) => void console.log("decorating"), { KEY: "route" });
          export const Route = (path: string, ...rest: number[]) => shared;
          export function Audited(...args: any[]) {}`,
        "src/Reader.ts": `
          import { type Annotation, Aspect, Before, type JoinPoint } from "aspect-weaver";
          import type { Audited, Route } from "./route";
          @Aspect() export class Reader {
            @Before("@annotation(route)") run(route: Annotation<typeof Route>) { console.log(route.name, ...route.args); }
            @Before("call(* *(..)) && @annotation(route)") call(route: Annotation<typeof Route>) { console.log("call", route.value); }
            @Before("execution(* save()) && @target(route)") target(route: Annotation<typeof Route>) { console.log("target", route.value); }
            @Before("execution(@Audited * *(..)) && @annotation(use)") bare(use: Annotation<typeof Audited>) { console.log(use.name, use.args.length); }
            @Before("call(* Route(..))") made(jp: JoinPoint) { console.log("making", jp.args[0]); }
          }`,
        "src/routes.ts": `
          import { Audited, Route } from "./route";
          let count = 0;
          export const Home = Route("/" + ++count, 7);
          const both = (a: Function, b: Function) => (...args: any[]) => { a(...args); b(...args); };
          export const Page = (path: string) => both(Route(path), Audited);`,
        "src/main.ts": `
          import { Home, Page } from "./routes";
          class Base { save() {} }
          @Page("/site") class Site extends Base { @Home home() {} @Page("/about") about() {} }
          console.log(Home.KEY);
          new Site().home(); new Site().about(); new Site().save();`,
      },
    });
    t.deepEqual(lines.filter((line) => line.startsWith("making")).sort(), [
      "making /1",
      "making /about",
      "making /site",
    ]);
    t.deepEqual(
      lines.filter((line) => !line.startsWith("making")),
      [
        ...["decorating", "decorating", "decorating", "route"],
        ...["call /1", "Route /1 7", "call /about", "Route /about", "Audited 0", "target /site"],
      ],
    );
  });
}

test("jp.annotation finds a carried marker that no pointcut names", (t) => {
  const project = guarded({
    pointcut: "execution(* run())",
    files: {
      "src/main.ts": `
        import { rolesFor } from "./guard.js";
        import { Requires } from "./requires.js";
        const AdminOnly = Requires({ role: "admin" });
        class Job { @AdminOnly run() {} }
        console.log(rolesFor(() => new Job().run()));`,
    },
  });
  project.build();
  t.deepEqual(project.run(), ["admin"]);
});

test("a marker counts on a class expression, an accessor, a private method and a wrapped function", (t) => {
  const project = guarded({
    marker: "inherited: true",
    files: {
      "src/main.ts": `
        import { rolesFor } from "./guard.js";
        import { Requires } from "./requires.js";
        const Role = (role: string) => Requires({ role });
        const wrap = <T>(run: T) => run;
        const Held = @Role("held") class { run() {} };
        class Heir extends Held { own() {} }
        class Till {
          @Role("getter") get total() { return 1; }
          @Role("wrapped") sell = wrap(() => this.#log());
          @Role("private") #log() {}
        }
        console.log(rolesFor(() => [new Held().run(), new Heir().own(), new Till().total, new Till().sell()]));`,
    },
  });
  project.build();
  t.deepEqual(project.run(), ["held,held,getter,wrapped,private"]);
});
