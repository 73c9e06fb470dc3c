import test from "ava";
import { weaveAndRun } from "../support/project.mjs";
import { testSelections } from "./probe.mjs";

const MODES = { standard: {}, experimental: { experimentalDecorators: true } };

for (const [mode, options] of Object.entries(MODES)) {
  testSelections(
    `${mode} decorators`,
    {
      options,
      files: {
        "node_modules/@nestjs/common/package.json": { name: "@nestjs/common" },
        "node_modules/@nestjs/common/index.js": `exports.Get = () => () => {};`,
        "node_modules/@nestjs/common/index.d.ts": `export * from "./decorators/http";`,
        "node_modules/@nestjs/common/decorators/http.d.ts": `export declare const Get: (path?: string) => any;`,
        "src/shop/annotations/all.ts": `
          const inert = (...args: any[]) => {};
          export const Audited = () => inert;
          export function Bare(...args: any[]) {}
          export const Get = () => inert;
          export class Log { static calls() { return inert; } }`,
        "src/shop/index.ts": `export { Audited as Watched } from "./annotations/all"; export * as marks from "./annotations/all";`,
        "src/main.ts": `
          import { Get } from "@nestjs/common";
          import { marks, Watched } from "./shop";
          const Again = Watched;
          const { Audited: Taken } = marks;
          @Watched() class Orders {
            @Watched() renamed() {}
            @marks.Audited() qualified() {}
            @Again() constant() {}
            @Taken() destructured() {}
            @marks.Bare bare() {}
            @Get("/") library() {}
            @marks.Get() namesake() {}
            @marks.Log.calls() member() {}
            @Watched() field = () => {};
            /** Does a thing. @Audited */ tagged() {}
          }
          class Rush extends Orders { renamed() {} }
          /** @Audited */ function plain(order?: unknown) {}
          /**
           * @Audited
           */
          const held = () => {};
          /** @Audited */ function overloaded(): void;
          function overloaded(extra?: number) {}
          /* @Audited */ function comment() {}
          /** Write to me@Audited, or:
           * \`\`\`ts
           * @Audited class A {}
           * \`\`\`
           */
          function prose() {}
          /** @Internal */ const api = { list() {} };
          const orders: any = new Orders();
          export const calls = [
            ...["renamed", "qualified", "constant", "destructured", "bare", "library", "namesake", "member", "field", "tagged"]
              .map((name) => [name, () => orders[name]()]),
            ["override", () => new Rush().renamed()], ["inherited", () => new Rush().bare()],
            ["plain", () => plain(orders)], ["plain#rush", () => plain(new Rush())], ["held", held], ["overloaded", overloaded],
            ["comment", comment], ["prose", prose], ["list", () => api.list()],
          ];`,
      },
    },
    {
      "@annotation(shop.annotations.Audited)":
        "renamed qualified constant destructured field tagged plain plain#rush held overloaded",
      "@annotation(Bare)": "bare inherited",
      "@annotation(nestjs.common.Get)": "library",
      "@annotation(Get)": "library namesake",
      "@annotation(shop.annotations.Log.calls)": "member",
      "execution(@(nestjs..*) * *(..))": "library",
      "call(@Bare * *(..))": "inherited",
      "@within(Audited) && execution(* bare())": "bare inherited",
      "@target(Audited) && execution(* bare())": "bare",
      "@args(Audited)": "plain",
      "@within(Internal)": "list",
    },
  );

  test(`${mode} decorators: advice reads annotations, whose arguments are evaluated once`, (t) => {
    const lines = weaveAndRun({
      options,
      config: {},
      files: {
        "src/annotations.ts": `
          import { defineAnnotation } from "aspect-weaver";
          export const Route = (path: string, ...rest: number[]) => (...args: any[]) => void console.log("decorating", path);
          export const Notify = defineAnnotation({ subject: "none", active: true });`,
        "src/admin/annotations.ts": `export const Route = () => (...args: any[]) => {};`,
        "src/Reader.ts": `
          import { type Annotation, Aspect, Before, type JoinPoint } from "aspect-weaver";
          import { Notify, type Route } from "./annotations";
          @Aspect() export class Reader {
            @Before("@annotation(route)") route(route: Annotation<typeof Route>) {
              console.log(route.name, route.value, JSON.stringify(route.args));
            }
            @Before("@within(marker)") within(marker: Annotation<typeof Notify>) { console.log("class", marker.value.subject); }
            @Before("execution(* notify*())") asks(jp: JoinPoint) {
              console.log(jp.signature.name, JSON.stringify(jp.annotation(Notify)));
            }
          }`,
        "src/main.ts": `
          import { Notify, Route } from "./annotations";
          import * as admin from "./admin/annotations";
          let count = 0;
          class Routes { @Route("/" + ++count, 7) get() {} @admin.Route() other() {} }
          @Notify({ subject: "all" }) class Mail { @Notify({ active: false }) notifyOwn() {} notifyClass() {} }
          /** @Route("/tag", 1) Lists them. */ function called() {}
          /** @Route /bare/path */ function bare() {}
          /** @Notify({ subject: 'tag' }) */ function notifyTag() {}
          function notifyNone() {}
          /** @Notify({ subject: "object" }) */ const api = { notifyObject() {} };
          new Routes().get(); new Routes().get(); new Routes().other(); called(); bare();
          new Mail().notifyOwn(); new Mail().notifyClass(); notifyTag(); notifyNone(); api.notifyObject();`,
      },
    });
    t.deepEqual(lines, [
      "decorating /1",
      'Route /1 ["/1",7]',
      'Route /1 ["/1",7]',
      'Route /tag ["/tag",1]',
      'Route /bare/path ["/bare/path"]',
      "class all",
      'notifyOwn {"subject":"none","active":false}',
      "class all",
      'notifyClass {"subject":"all","active":true}',
      'notifyTag {"subject":"tag","active":true}',
      "notifyNone undefined",
      "class object",
      'notifyObject {"subject":"object","active":true}',
    ]);
  });
}

test("@target and @args bind the annotation of the class that the value has, across files", (t) => {
  const lines = weaveAndRun({
    config: {},
    files: {
      "src/Table.ts": `export const Table = (name: string) => (...args: any[]) => {};`,
      "src/Entity.ts": `export class Entity { save() {} } export function store(value: unknown) {}`,
      "src/Reader.ts": `
        import { type Annotation, Aspect, Before } from "aspect-weaver";
        import type { Table } from "./Table";
        @Aspect() export class Reader {
          @Before("execution(* save()) && @target(table)") saving(table: Annotation<typeof Table>) { console.log("save", table.value); }
          @Before("execution(* store(*)) && @args(table)") storing(table: Annotation<typeof Table>) { console.log("store", table.value); }
        }`,
      "src/main.ts": `
        import { Entity, store } from "./Entity";
        import { Table } from "./Table";
        @Table("users") class User extends Entity {}
        @Table("posts") class Post extends Entity {}
        for (const entity of [new Entity(), new User(), new Post()]) { entity.save(); store(entity); }
        store(null);`,
    },
  });
  t.deepEqual(lines, ["save users", "store users", "save posts", "store posts"]);
});
