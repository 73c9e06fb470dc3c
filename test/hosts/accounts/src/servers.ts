// The same service on each framework, with the handlers of the docs. It sends their ports to its parent.
import { createServer, type IncomingMessage, type Server } from "node:http";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { createAdaptorServer } from "@hono/node-server";
import * as nest from "@nestjs/common";
import { type AbstractHttpAdapter, NestFactory } from "@nestjs/core";
import { ExpressAdapter } from "@nestjs/platform-express";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { RateLimitError } from "aspect-weaver/aspects/rate-limit";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import createError from "http-errors";
import Koa from "koa";
import { type Account, accounts, checkSession } from "./accounts.js";
import * as forExpress from "./express.js";
import * as forFastify from "./fastify.js";
import * as forHono from "./hono.js";
import * as forKoa from "./koa.js";
import * as forNest from "./nest.js";

function onExpress(): Server {
  const app = express().use(forExpress.withRequestId, express.json());
  app.use((request, _response, next) => (checkSession(request.get("x-session")), next()));
  app.get("/accounts/:id", async (request, response) => response.json(await accounts.find(Number(request.params.id))));
  app.post("/accounts", async (request, response) => response.json(await accounts.open(request.body)));
  app.get("/total", async (_request, response) => response.json(await accounts.total()));
  app.get("/admin", () => Promise.reject(createError(403, "Not yours")));
  return createServer(app.use(forExpress.answerErrors));
}

async function onFastify(): Promise<Server> {
  const app = fastify({ requestIdHeader: "x-request-id" });
  forFastify.answerErrors(app);
  app.addHook("preHandler", async (request) => checkSession(request.headers["x-session"]));
  app.get<{ Params: { id: string } }>("/accounts/:id", (request) => accounts.find(Number(request.params.id)));
  app.post<{ Body: Account }>("/accounts", (request) => accounts.open(request.body));
  app.get("/total", () => accounts.total());
  app.get("/admin", () => Promise.reject(createError(403, "Not yours")));
  await app.ready();
  return app.server;
}

function onKoa(): Server {
  const app = new Koa().use(forKoa.answerErrors);
  app.use((ctx, next) => (checkSession(ctx.get("x-session")), next()));
  app.use(async (ctx) => {
    if (ctx.path === "/admin") ctx.throw(403, "Not yours");
    else if (ctx.path === "/total") ctx.body = await accounts.total();
    else if (ctx.method === "POST") ctx.body = await accounts.open((await json(ctx.req)) as Account);
    else ctx.body = await accounts.find(Number(ctx.path.split("/")[2]));
  });
  return createServer(app.callback());
}

function onHono(): Server {
  const app = new Hono();
  forHono.answerErrors(app);
  app.use((c, next) => (checkSession(c.req.header("x-session")), next()));
  app.get("/accounts/:id", async (c) => c.json(await accounts.find(Number(c.req.param("id")))));
  app.post("/accounts", async (c) => c.json(await accounts.open(await c.req.json())));
  app.get("/total", async (c) => c.json({ rows: (await accounts.total()).length }));
  app.get("/admin", () => Promise.reject(new HTTPException(403, { message: "Not yours" })));
  return createAdaptorServer({ fetch: app.fetch }) as Server;
}

@nest.Controller()
class AccountController {
  @nest.Get("accounts/:id")
  find(@nest.Param("id") id: string) {
    return accounts.find(Number(id));
  }

  @nest.Post("accounts")
  @nest.HttpCode(200)
  open(@nest.Body() account: Account) {
    return accounts.open(account);
  }

  @nest.Get("total")
  total() {
    return accounts.total();
  }

  @nest.Get("admin")
  admin() {
    throw new nest.ForbiddenException("Not yours");
  }

  @nest.Get("limited")
  limited() {
    throw new RateLimitError("limited", 1500);
  }

  @nest.Get("own")
  own() {
    throw new RangeError();
  }
}

@nest.Catch(RangeError)
class OwnFilter implements nest.ExceptionFilter {
  constructor(private readonly adapter: AbstractHttpAdapter) {}

  catch(_error: RangeError, host: nest.ArgumentsHost): void {
    this.adapter.reply(host.getArgByIndex(1), { by: "the application" }, 418);
  }
}

async function onNest(adapter: AbstractHttpAdapter): Promise<Server> {
  // A module that comes before ours, whose filter must still go first.
  @nest.Module({ providers: [{ provide: "APP_FILTER", useValue: new OwnFilter(adapter) }] })
  class Filters {}

  @nest.Module({ imports: [Filters, forNest.AppModule], controllers: [AccountController] })
  class Root implements nest.NestModule {
    configure(consumer: nest.MiddlewareConsumer): void {
      const check = ({ headers }: IncomingMessage, _response: unknown, next: () => void) => (
        checkSession(headers["x-session"]),
        next()
      );
      consumer.apply(check).forRoutes(AccountController);
    }
  }

  const app = await NestFactory.create(Root, adapter, { logger: ["error", "warn"] });
  await app.use(forNest.withRequestId).init();
  if (adapter instanceof FastifyAdapter) await adapter.getInstance().ready();
  return app.getHttpServer();
}

const servers = {
  Express: onExpress(),
  Fastify: await onFastify(),
  Koa: onKoa(),
  Hono: onHono(),
  "Nest on Express": await onNest(new ExpressAdapter()),
  "Nest on Fastify": await onNest(new FastifyAdapter()),
};
await accounts.open({ name: "taken", password: "hunter2" });

const ports: Record<string, number> = {};
for (const [name, server] of Object.entries(servers)) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  ports[name] = (server.address() as AddressInfo).port;
}
process.send?.(ports);
process.on("disconnect", () => process.exit());
