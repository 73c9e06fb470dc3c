// The preset handlers(), on the frameworks that the checkout has. test/hosts/handlers.test.mjs has the others.
import test from "ava";
import { json } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";
import { answersIn, calledIn, ONE_LINE, REQUEST } from "./served.mjs";

const project = new Project({
  files: {
    "src/users.ts": `
      import type { Request, RequestHandler, Response } from "express";
      export function list(request: Request, response: Response) { response.send("users"); }
      export class Users { show(request: Request, response: Response) { response.send(this.constructor.name); } }
      export const health = (text: string): RequestHandler => (request, response) => void response.send(text);`,
    "src/express.ts": `${REQUEST}
      import express, { type ErrorRequestHandler, type RequestHandler, Router } from "express";
      import * as users from "./users.js";
      const pass: RequestHandler = (request, response, next) => next();
      const caught = (run: RequestHandler): RequestHandler => (request, response, next) =>
        Promise.resolve(run(request, response, next)).catch(next);
      const onError: ErrorRequestHandler = (error, request, response, next) => void response.status(500).send(error.message);
      const [app, router, controller] = [express(), Router(), new users.Users()];
      app.use(pass);
      app.get("/", pass, (request, response, next) => next(), (request, response) => void response.send([1].map((id) => id)));
      app.post("/orders", caught(async () => { throw new Error("sold out"); }));
      app.route("/books").get((request, response) => void response.send("books")).put([pass, (_, response) => void response.send("put")] as RequestHandler[]);
      app.get("/health", users.health("up"), onError);
      router.get("/", users.list).get("/:id", controller.show.bind(controller));
      const table: { method: "get" | "delete"; path: string; run: RequestHandler }[] = [
        { method: "delete", path: "/:id", run: function remove(request, response) { response.send("removed"); } },
      ];
      for (const { method, path, run } of table) router[method](path, run);
      app.use("/users", router);
      app.use(onError);
      await request(app.listen(0, "127.0.0.1"), "GET /", "POST /orders", "GET /books", "PUT /books", "GET /health", "GET /users", "GET /users/1", "DELETE /users/1");`,
    "src/fastify.ts": `
      import Fastify, { type RouteOptions } from "fastify";
      const app = Fastify();
      async function remove() { return "removed"; }
      const routes: RouteOptions[] = [{ method: "DELETE", url: "/orders", handler: remove }];
      app.addHook("onRequest", async () => {});
      app.get("/", async function () { return String(this === app); });
      app.register(async (scope) => void scope.post("/orders", { preHandler: async () => {} }, async () => "placed"));
      app.put("/orders", { onRequest: async () => {}, handler: async () => "put" });
      routes.forEach((route) => app.route(route));
      for (const [method, url] of [["GET", "/"], ["POST", "/orders"], ["PUT", "/orders"], ["DELETE", "/orders"]] as const) {
        const { statusCode, body } = await app.inject({ method, url });
        console.log(statusCode, body);
      }`,
    "src/hono.ts": `
      import { Hono } from "hono";
      import { createFactory } from "hono/factory";
      const stock = createFactory().createHandlers(async (_, next) => next(), (c) => c.text("stock"));
      const app = new Hono()
        .use(async (_, next) => next())
        .get("/", (c) => c.text("home"))
        .post("/orders", async (_, next) => next(), async (c) => c.text("placed"))
        .get("/stock", ...stock);
      app.basePath("/api").on("PURGE", "/cache", (c) => c.text("purged"));
      for (const [method, path] of [["GET", "/"], ["POST", "/orders"], ["GET", "/stock"], ["PURGE", "/api/cache"]]) {
        const response = await app.request(path, { method });
        console.log(response.status, await response.text());
      }`,
    "src/mounts.ts": `
      import express, { Router } from "express";
      import Fastify, { type FastifyInstance } from "fastify";
      import { Hono } from "hono";
      import { createRoute, OpenAPIHono } from "@hono/zod-openapi";
      const PATHS = { api: "/api", one: "/:id" };
      const app = express(), api = Router(), twice = Router(), unread = Router();
      const users = () => Router().get("/", () => {}).get(PATHS.one, () => {});
      app.use(PATHS.api, express.json(), api).use("/a", twice).use("/b", twice).use(String(process.env.BASE), unread);
      api.use("/users/", users());
      api.post(["/a", "/b"], () => {}).route("/books").put(() => {});
      app.get(/ab+/, () => {});
      twice.get("/twice", () => {});
      unread.get("/unread", () => {});
      async function plugin(scope: FastifyInstance) { scope.get("/items", async () => ""); }
      Fastify().register(async (scope) => void scope.register(plugin, { prefix: "/shop" }), { prefix: "/v1" });
      const documented = new OpenAPIHono();
      const route = createRoute({ method: "delete", path: "/{id}", responses: { 204: { description: "" } } });
      documented.openapi(route, (c) => c.body(null, 204), () => undefined);
      new Hono().basePath("/v2").route("/pets", documented).get("/up", (c) => c.text(""));`,
    "src/next.ts": `${REQUEST}
      import express, { type ErrorRequestHandler } from "express";
      const app = express();
      app.get("/sync", (_, __, next) => next(new Error("no")));
      app.get("/async", async (_, __, next) => { await null; next(new Error("no")); });
      app.get("/skip", (_, __, next) => next("route")).get("/skip", (_, response) => void response.send("next"));
      app.use(((error, _, response, __) => void response.status(500).send(error.message)) as ErrorRequestHandler);
      await request(app.listen(0, "127.0.0.1"), "GET /sync", "GET /async", "GET /skip");`,
    "src/lookalike.ts": `
      class Router { get(path: string, run: () => void) { run(); } }
      new Router().get("/", () => {});`,
  },
  config: ONE_LINE,
  options: { types: ["node"] },
  esm: true,
  packages: ["express", "@types/express", "@types/node", "fastify", "hono", "@hono/zod-openapi"],
});

test.before("the build is clean, though most of the preset's frameworks are missing", () => void project.build());

const serves = test.macro((t, name, routes) => {
  const lines = project.node(`dist/${name}.js`).stdout.split("\n");
  t.deepEqual(
    calledIn(lines),
    routes.map(([route]) => route),
  );
  t.deepEqual(
    answersIn(lines),
    routes.map(([, answer]) => answer),
  );
});

test("Express", serves, "express", [
  ["express.get /", "200 [1]"],
  ["express.post /orders", "500 sold out"],
  ["express.get /books", "200 books"],
  ["express.put /books", "200 put"],
  ["users.health", "200 up"],
  ["users.list", "200 users"],
  ["Users.show", "200 Users"],
  ["express.run", "200 removed"],
]);

test("Fastify", serves, "fastify", [
  ["fastify.get /", "200 true"],
  ["fastify.post /orders", "200 placed"],
  ["fastify.handler", "200 put"],
  ["fastify.remove", "200 removed"],
]);

test("Hono", serves, "hono", [
  ["hono.get /", "200 home"],
  ["hono.post /orders", "200 placed"],
  ["hono.stock", "200 stock"],
  ["hono.on PURGE", "200 purged"],
]);

test("a route is named by its whole path where that can be read, and still answers to its own", (t) => {
  const matching = (pointcut) =>
    json(project.folder, ["match", `file("src/mounts.ts") && ${pointcut}`]).joinPoints.map(({ name }) => name);
  t.deepEqual(matching("handlers()").sort(), [
    ...["delete /v2/pets/{id}", "get /ab+/", "get /api/users", "get /api/users/:id", "get /twice", "get /unread"],
    ...["get /v1/shop/items", "get /v2/up", "post /api/a,/api/b", "put /api/books"],
  ]);
  t.deepEqual(matching("(execution(callback * *.put /books(..)) || execution(callback * *.get /v2/*(..)))"), [
    "put /api/books",
    "get /v2/up",
  ]);
});

test("an error that a handler of Express passes to next is logged as its failure", (t) => {
  const { stdout, stderr } = project.node("dist/next.js");
  const ending = (event, text) => text.match(new RegExp(`(?<=^next\\.get )\\S+(?= ${event})`, "gm"));
  t.deepEqual(
    [ending("failed", stderr), ending("returned", stdout)],
    [
      ["/sync", "/async"],
      ["/skip", "/skip"],
    ],
  );
  t.deepEqual(answersIn(stdout.split("\n")), ["500 no", "500 no", "200 next"]);
});

test("a router of the project's own is left out, and why says so in one line", (t) => {
  const callback = json(project.folder, ["why", "src/lookalike.ts:3"]).subjects[0];
  t.deepEqual(
    callback.rejected.flatMap(({ reasons }) => reasons.map(({ designator }) => designator)),
    ["handlers()"],
  );
});
