// The preset handlers(), on the frameworks that have to be installed. test/pointcuts/handlers.test.mjs has the others.
import test from "ava";
import { Running } from "../builds/processes.mjs";
import { answersIn, calledIn, ONE_LINE, REQUEST } from "../pointcuts/served.mjs";
import { Installation } from "./installed.mjs";

const koaApp = (router) => `${REQUEST}
  import Koa from "koa";
  import Router from "${router}";
  const [app, router] = [new Koa(), new Router()];
  router.use((context, next) => next());
  router.get("/", (context, next) => next(), (context) => { context.body = "home"; });
  router.post("/orders", async (context) => { context.body = "placed"; });
  app.use((context, next) => next()).use(router.routes());
  await request(app.listen(0, "127.0.0.1"), "GET /", "POST /orders");`;

const FILES = {
  "src/koa.ts": koaApp("@koa/router"),
  "src/koa13.ts": koaApp("koa-router"),
  "src/trpc.ts": `${REQUEST}
    import { initTRPC } from "@trpc/server";
    import { createHTTPServer } from "@trpc/server/adapters/standalone";
    const t = initTRPC.create();
    const signedIn = t.procedure.use(({ next }) => next());
    const count = () => 2;
    const router = t.router({
      list: t.procedure.input((input) => input).query(() => ["tea"].map((name) => name)),
      orders: t.router({ size: signedIn.query(count), place: signedIn.mutation(async () => "placed") }),
    });
    console.log(200, await t.createCallerFactory(router)({}).orders.place());
    await request(createHTTPServer({ router }).listen(0, "127.0.0.1"), "GET /list", "GET /orders.size");`,
  "src/nest.ts": `${REQUEST}
    import { Controller, Get, Module, Param, Post } from "@nestjs/common";
    import { NestFactory } from "@nestjs/core";
    @Controller("orders") class Orders {
      @Get(":id") show(@Param("id") id: string) { return this.format(id); }
      @Post() async place() { return "placed"; }
      format(id: string) { return "order " + id; }
    }
    @Module({ controllers: [Orders] }) class App {}
    const app = await NestFactory.create(App, { logger: false });
    await request(await app.listen(0, "127.0.0.1"), "GET /orders/7", "POST /orders");`,
};

test.before((t) => {
  const installation = new Installation(
    ...["@types/node@20", "koa", "@types/koa", "@koa/router", "koa-router@13", "@types/koa-router", "@trpc/server"],
    ...["@nestjs/common@11", "@nestjs/core@11", "@nestjs/platform-express@11", "reflect-metadata", "rxjs"],
    ...["next@16", "react", "react-dom", "@types/react"],
  );
  const options = { types: ["node"], experimentalDecorators: true, emitDecoratorMetadata: true };
  t.context.installation = installation;
  t.context.project = installation.project(FILES, { config: ONE_LINE, options, esm: true });
  t.context.project.build();
});

const serves = test.macro((t, name, routes) => {
  const lines = t.context.project.node(`dist/${name}.js`).stdout.split("\n");
  t.deepEqual([calledIn(lines), answersIn(lines)], [Object.keys(routes), Object.values(routes)]);
});

test("@koa/router", serves, "koa", { "koa.get /": "200 home", "koa.post /orders": "200 placed" });

test("koa-router", serves, "koa13", { "koa13.get /": "200 home", "koa13.post /orders": "200 placed" });

test("tRPC", serves, "trpc", {
  "trpc.place": "200 placed",
  "trpc.list": '200 {"result":{"data":["tea"]}}',
  "trpc.count": '200 {"result":{"data":2}}',
});

test("Nest", serves, "nest", { "Orders.show": "200 order 7", "Orders.place": "201 placed" });

const NEXT = "node_modules/next/dist/bin/next";
process.env.NEXT_TELEMETRY_DISABLED = "1";

const NEXT_APP = {
  "aspects.config.json": ONE_LINE,
  "package.json": { name: "app", private: true },
  "next.config.mjs": 'import withAspects from "aspect-weaver/next";\nexport default withAspects({});',
  "tsconfig.json": {
    compilerOptions: { lib: ["dom", "esnext"], module: "esnext", moduleResolution: "bundler", jsx: "react-jsx" },
    include: ["app", "lib"],
  },
  "lib/orders.ts": `
    export const signedIn = <F>(run: F): F => run;
    export function placeOrder() { return new Response("placed"); }`,
  "app/orders/[id]/route.ts": `
    import { placeOrder, signedIn } from "../../../lib/orders";
    export async function GET() { return new Response(["order"].map((text) => text).join()); }
    export const POST = signedIn(placeOrder);
    export const DELETE = signedIn(async () => new Response("removed"));`,
  "app/actions.ts": '"use server";\nexport async function save() { return "saved"; }',
  "app/layout.tsx":
    "export default function Layout({ children }: any) { return <html><body>{children}</body></html>; }",
  "app/page.tsx": `
    import { save } from "./actions";
    export const dynamic = "force-dynamic";
    export default async function Page() {
      async function submit() { "use server"; await save(); }
      return <form action={submit} />;
    }`,
};

test("Next", async (t) => {
  const project = t.context.installation.atHome(NEXT_APP);
  const { status, stdout, stderr } = project.node(NEXT, "build");
  t.is(status, 0, stdout + stderr);
  const server = new Running(t, project, NEXT, "start", "--hostname", "127.0.0.1", "--port", "0");
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.until(/http:\/\/127\.0\.0\.1:\d+[^]*Ready/));
  for (const method of ["GET", "POST", "DELETE"]) t.is((await fetch(`${url}/orders/7`, { method })).status, 200);

  const body = new FormData();
  body.set(/\$ACTION_ID_\w+/.exec(await (await fetch(url)).text())[0], "");
  t.is((await fetch(url, { method: "POST", body })).status, 200);
  const logged = calledIn((await server.until(/submit returned/)).split("\n"));
  t.deepEqual(logged, [
    "app.orders.[id].route.GET",
    "lib.orders.placeOrder",
    "app.orders.[id].route.DELETE",
    "app.page.submit",
    "app.actions.save",
  ]);
});
