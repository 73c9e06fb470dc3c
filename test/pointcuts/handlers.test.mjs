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
    "src/lookalike.ts": `
      class Router { get(path: string, run: () => void) { run(); } }
      new Router().get("/", () => {});`,
  },
  config: ONE_LINE,
  options: { types: ["node"] },
  esm: true,
  packages: ["express", "@types/express", "@types/node", "fastify", "hono"],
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

test("a router of the project's own is left out, and why says so in one line", (t) => {
  const callback = json(project.folder, ["why", "src/lookalike.ts:3"]).subjects[0];
  t.deepEqual(
    callback.rejected.flatMap(({ reasons }) => reasons.map(({ designator }) => designator)),
    ["handlers()"],
  );
});
