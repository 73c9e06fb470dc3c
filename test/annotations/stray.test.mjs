// `‸` marks each place at which a warning must be, and there must be no other.
import test from "ava";
import { guarded } from "./guarded.mjs";

const MARK = "‸";
const IMPORTS = `
  import { applyDecorators, Get, Inject, Injectable, SetMetadata, UseGuards } from "@nestjs/common";
  import { Requires } from "./requires.js";
  declare const isOn: boolean;
  const inert = (...args: any[]) => {};`;

function warningsOf(t, sources, settings = {}) {
  const marked = Object.entries(sources).map(([name, text]) => [`src/${name}.ts`, `${IMPORTS}\n${text}`]);
  const files = Object.fromEntries(marked.map(([name, text]) => [name, text.replaceAll(MARK, "")]));
  const options = { experimentalDecorators: true };
  const { output, errors } = guarded({ options, ...settings, files: { ...files, ...settings.files } }).compile();
  const places = marked.flatMap(([name, text]) =>
    text
      .split("\n")
      .flatMap((line, row) =>
        [...line.matchAll(MARK)].map(
          ({ index }, earlier) => `${name}(${row + 1},${index - earlier + 1}): warning TS97015`,
        ),
      ),
  );
  t.deepEqual(errors, [], output);
  t.deepEqual((output.match(/^.*?TS\d+/gm) ?? []).sort(), places.sort(), output);
  return output;
}

test("an annotation that cannot be followed is a warning where it is lost", (t) => {
  const output = warningsOf(t, {
    conditions: `
      const AdminOnly = Requires({ role: "admin" });
      const Maybe = (on: boolean) => (on ? ‸Requires() : inert);
      function Early(on: boolean) { if (!on) return inert; return ‸AdminOnly; }
      function Pushed() { const all = [Get()]; if (isOn) all.push(‸Requires()); return applyDecorators(...all); }
      const when = (on: boolean, decorator: any) => (on ? decorator : inert);
      const Inside = (t: any, k?: any, d?: any) => { if (isOn) ‸AdminOnly(t, k, d); };
      const Each = (...roles: string[]) => (t: any, k?: any) => roles.forEach((role) => ‸Requires({ role })(t, k));
      const Looped = (...roles: string[]) => (t: any, k?: any) => { for (const role of roles) ‸Requires({ role })(t, k); };
      const table = { admin: AdminOnly, open: inert };
      let Changed = ‸Requires();
      Changed = inert;
      const Chosen = isOn ? ‸Requires : Get;
      const make = (marker: typeof Requires) => marker();
      const Endless = (n: number): any => (n ? Endless(n - 1) : ‸AdminOnly);
      const Hooked = (t: any, k?: any) => { const hook = JSON.parse("null") ?? inert(); if (hook) ‸AdminOnly(t, k); };
      const firstOf = (...all: any[]) => (t: any, k?: any) => { for (const one of all) { one(t, k); break; } };
      /** ‸@AdminOnly */ export function tagged() {}
      export class Till {
        @firstOf(inert, ‸AdminOnly) first() {}
        @Maybe(true) a() {}
        @when(isOn, ‸Requires()) b() {}
        @(isOn ? ‸AdminOnly : inert) c() {}
        @(‸table[isOn ? "admin" : "open"]) d() {}
        @UseGuards(‸AdminOnly) e() {}
        @make(‸Requires) f() {}
        @applyDecorators(...[{}].map(‸Requires)) g() {}
        @table.open @AdminOnly h() {}
        @Endless(3) i() {}
      }`,
    calls: `
      import { Requires as Needs } from "./requires.js";
      import * as all from "./requires.js";
      const AdminOnly = Needs({ role: "admin" });
      export class Till { refund() {} }
      ‸Requires()(Till.prototype, "refund");
      ‸AdminOnly(Till);
      export function setUp() { ‸all.Requires()(Till); }
      function guard(type: Function) { AdminOnly(type); }
      ‸guard(Till);
      declare function decorate(decorators: unknown[], type: unknown): void;
      decorate([‸AdminOnly], Till);
      const Everywhere = (type: any) => { for (const key of ["refund"]) ‸Needs()(type.prototype, key); };`,
  });
  t.regex(output, /calls.ts.* A pointcut names 'Requires', and misses it here: it is applied by a call/);
  t.regex(output, /conditions.ts.*: the weaver cannot tell what it ends up on/);
});

test("an annotation where no advice can be woven is a warning", (t) => {
  const output = warningsOf(
    t,
    {
      places: `
        const AdminOnly = Requires({ role: "admin" });
        export abstract class Till {
          ‸@Requires() total = 1;
          ‸@AdminOnly handler?: () => void;
          ‸@AdminOnly accessor count = 1;
          /** ‸@Requires */ abstract open(): void;
          pay(‸@Requires() sum: number) {}
          /** @Requires */ find(): void;
          find(id?: number) {}
          @AdminOnly arrow = () => {};
        }
        /** ‸@Requires */ export interface Drawer { /** ‸@Requires */ close(): void }
        /**
         * The limit.
         * ‸@Requires({ role: "admin" })
         */
        export const limit = 5;
        /** ‸@Requires */ export const settings = { limit };
        /** @Requires */ export const api = { list() {} };
        /** @Requires */ export class Tagged {}
        /** ‸@Requires */ declare function native(): void;
        /** ‸@Requires */ export type Id = string;
        /** ‸@Requires */ export { inert };`,
      legacy: `‸@Requires() export class Old { ‸@Requires() run() {} }`,
    },
    { config: { exclude: ["src/legacy.ts"] } },
  );
  t.regex(output, /legacy.ts.*the config leaves this file out/);
  t.regex(output, /this field holds no function/);
  t.regex(output, /this signature has no body/);
});

test("ordinary Nest code gets no warning", (t) => {
  warningsOf(
    t,
    {
      nest: `
        declare const reflector: { get(key: unknown, target: unknown): unknown; getAll(keys: unknown[]): unknown };
        /**
         * Guards a route, as @Requires does.
         * @example
         * @Roles("admin")
         */
        export const Roles = (...roles: string[]) => SetMetadata("roles", roles);
        export const Public = SetMetadata("public", true);
        export const Unused = () => applyDecorators(Requires(), Roles("admin"));
        export const Auth = (isLogged = false) => applyDecorators(Roles(), Requires(), isLogged ? UseGuards() : inert);
        export const markers = [Requires, Roles];
        /** @deprecated */ export const retry = (run: () => void) => run();
        retry(() => console.log(Requires.defaults.role, Public.KEY, markers.includes(Roles), typeof Auth));
        @Injectable() export class RolesGuard {
          @Inject() readonly other!: unknown;
          canActivate(handler: unknown) {
            return [reflector.get(Roles, handler), reflector.get(Public, handler), reflector.getAll([Roles]), handler === Roles];
          }
        }
        @UseGuards(RolesGuard) @Roles("user") export class Orders {
          constructor(@Inject() guard: RolesGuard) {}
          @Get() @Auth() list(@Inject() id: string) {}
          @Get() @Public ping() {}
          /** @retry */ load() {}
        }`,
    },
    {
      pointcut: `@annotation(Requires || Roles || Public || Get || retry || deprecated || nestjs.common.*) || @within(Injectable)
        || execution(* *(@Inject (*)))`,
    },
  );
});

test("an inherited marker is a warning on a class whose base is not woven", (t) => {
  const output = warningsOf(
    t,
    {
      main: `
        import { Repository } from "orm";
        import { Old } from "./legacy.js";
        ‸@Requires() export class Users extends Repository {}
        ‸@Requires() export class New extends Old {}
        @Requires() export class Own extends Repository { find() {} }
        @Requires() export class Failure extends Error {}`,
      legacy: "export class Old { run() {} }",
    },
    {
      marker: "inherited: true",
      config: { exclude: ["src/legacy.ts"] },
      files: { "node_modules/orm/index.d.ts": "export class Repository { find(): void; table: string }" },
    },
  );
  t.regex(output, /orm.Repository.find/);
});

test("a decorator that a package has made of a marker is a warning", (t) => {
  warningsOf(
    t,
    {
      main: `
        import { Auth, Editors, Logged, Needs } from "auth";
        import { Owners } from "policies";
        export class Till { ‸@Editors a() {} @Needs() b() {} ‸@Owners c() {} ‸@Auth() d() {} @Logged e() {} }`,
    },
    {
      pointcut: "@annotation(auth.Needs)",
      files: {
        "node_modules/policies/index.ts": `import { Needs } from "auth"; export const Owners = Needs({ role: "owner" });`,
        "node_modules/auth/index.d.ts": `
          import type { Decorator, Marker } from "aspect-weaver";
          export declare const Needs: Marker<{ role: string }>;
          export declare const Editors: Decorator;
          export declare const Auth: () => MethodDecorator;
          export declare const Logged: MethodDecorator;`,
        "node_modules/auth/index.js": `
          exports.Logged = exports.Auth = exports.Needs = void 0;
          exports.Needs = defineAnnotation();
          function guard() { return (0, exports.Needs)(); }
          const Auth = () => applyDecorators(guard());
          exports.Auth = Auth;
          exports.Logged = () => {};`,
      },
    },
  );
});

test("an accessor that only a signature could select is a warning", (t) => {
  const main = `export class Till { ‸@Requires() get total() { return 1; } @Requires() sell() {} }`;
  t.regex(warningsOf(t, { main }, { pointcut: "execution(@Requires * *(..))" }), /Name it with @annotation/);
});
