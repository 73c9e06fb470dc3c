import test from "ava";
import { guarded, MODES } from "./guarded.mjs";

const FILES = {
  "src/base.ts": `
    import { Requires } from "./requires.js";
    export class Crud { list() {} remove() {} static version() {} }
    @Requires({ role: "staff" }) export class Office { open() {} @Requires({ role: "boss" }) close() {} }
    export class Till { @Requires({ role: "manager" }) refund() {} sell() {} }
    export const Stamped = <T extends new (...args: any[]) => {}>(Base: T) => class extends Base { stamp() {} };
    export function resource(role: string) {
      @Requires({ role }) class Resource extends Crud { @Requires({ role: role + "!" }) edit() {} }
      return Resource;
    }`,
  "src/main.ts": `
    import { Crud, Office, resource, Stamped, Till } from "./base.js";
    import { rolesFor } from "./guard.js";
    import { Requires } from "./requires.js";
    const AdminOnly = Requires({ role: "admin" });
    @AdminOnly class Admin extends Stamped(Crud) { remove() { super.remove(); } }
    class Junior extends Admin { own() {} }
    @Requires({ role: "root" }) class Root extends Junior {}
    class Open extends Crud {}
    class Branch extends Office { extra() {} close() {} }
    @Requires({ role: "director" }) class Head extends Office {}
    class Kiosk extends Till { refund() {} sell() {} }
    class Booth extends Kiosk { refund() {} }
    class Stall extends Kiosk { @Requires({ role: "owner" }) refund() {} }
    class Users extends resource("users") { count() {} edit() {} }
    class Posts extends resource("posts") { count() {} edit() {} }
    const unknown = (Base: any) => new (class extends Base {})() as any;
    const calls: Record<string, () => unknown> = {
      inherited: () => new Admin().list(), mixin: () => new Admin().stamp(), overridden: () => new Admin().remove(),
      grandchild: () => [new Junior().list(), new Junior().own()], nearest: () => [new Root().list(), new Root().own()],
      unmarked: () => [new Crud().list(), new Open().list(), Admin.version()], unknown: () => unknown(Admin).list(),
      subclass: () => [new Branch().extra(), new Branch().open(), new Branch().close()],
      both: () => [new Head().open(), new Head().close()],
      overrides: () => [new Kiosk().refund(), new Kiosk().sell(), new Booth().refund(), new Stall().refund()],
      made: () => [new Users(), new Posts()].map((one) => [one.list(), one.count(), one.edit()]),
    };
    console.log(JSON.stringify(Object.fromEntries(Object.entries(calls).map(([name, run]) => [name, rolesFor(run)]))));`,
};

function roles(settings) {
  const project = guarded({ files: FILES, ...settings });
  project.build();
  return JSON.parse(project.run()[0]);
}

for (const [mode, options] of Object.entries(MODES)) {
  test(`${mode} decorators: an inherited marker covers subclasses, overrides and inherited methods`, (t) => {
    t.deepEqual(roles({ options, marker: "inherited: true" }), {
      inherited: "admin",
      mixin: "admin",
      overridden: "admin",
      grandchild: "admin,admin",
      nearest: "root,root",
      unmarked: "none",
      unknown: "admin",
      subclass: "staff,staff,boss",
      both: "director,boss",
      overrides: "manager,manager,owner",
      made: "users,users,users!,posts,posts,posts!",
    });
  });
}

test("any other marker counts only where it is written", (t) => {
  t.like(roles({}), {
    inherited: "none",
    grandchild: "none",
    subclass: "staff",
    both: "staff,boss",
    overrides: "owner",
  });
});

test("@target gives jp.annotation the marker of the target's class", (t) => {
  const pointcut = "@target(Requires)";
  t.like(roles({ pointcut }), { inherited: "admin", grandchild: "none", nearest: "root,root", both: "director,boss" });
  t.like(roles({ pointcut, marker: "inherited: true" }), {
    grandchild: "admin,admin",
    unknown: "admin",
    unmarked: "none",
  });
});

test("a tag on an interface or an abstract method is inherited, and advice can bind what is inherited", (t) => {
  const project = guarded({
    marker: "inherited: true",
    files: {
      "src/Reader.ts": `
        import { type Annotation, Aspect, Before } from "aspect-weaver";
        import type { Requires } from "./requires.js";
        @Aspect() export class Reader {
          @Before("@annotation(rule)") method(rule: Annotation<typeof Requires>) { console.log("method", rule.value.role); }
          @Before("@within(rule)") type(rule: Annotation<typeof Requires>) { console.log("class", rule.value.role); }
        }`,
      "src/main.ts": `
        import { Requires } from "./requires.js";
        interface Payable { /** @Requires({ role: "payer" }) */ pay(): void }
        abstract class Doc { /** @Requires({ role: "signer" }) */ abstract sign(): void; print() {} @Requires() static make() {} }
        @Requires({ role: "reader" }) class Bill extends Doc implements Payable { pay() {} sign() {} static make() {} }
        new Bill().pay(); new Bill().sign(); new Bill().print(); Bill.make();`,
    },
  });
  project.build();
  t.is(
    project.run().join(),
    "method payer,class reader,method signer,class reader,class reader,method clerk,class reader",
  );
});
