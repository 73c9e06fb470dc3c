import fs from "node:fs";
import test from "ava";
import { Running, settled } from "../builds/processes.mjs";
import { Installation } from "./installed.mjs";

const NEST = "node_modules/@nestjs/cli/bin/nest.js";

const UNDER_WEAVER = ["node_modules/aspect-weaver/dist/cli/index.js", "nest"];

const auditing = (pointcut) => ({
  "aspects.config.json": {
    aspects: [{ module: "./src/audit.ts", class: "Audit", advice: [{ kind: "before", method: "record", pointcut }] }],
    unmatched: "ignore",
  },
});

const nestConfig = (deleteOutDir) => ({
  "nest-cli.json": { sourceRoot: "src", compilerOptions: { deleteOutDir, plugins: ["aspect-weaver/nest"] } },
});

const FILES = {
  ...nestConfig(true),
  ...auditing("@annotation(nestjs.common.Get)"),
  "tsconfig.json": {
    compilerOptions: {
      module: "nodenext",
      target: "es2023",
      rootDir: "src",
      outDir: "dist",
      tsBuildInfoFile: "dist/tsconfig.tsbuildinfo",
      types: ["node"],
      incremental: true,
      declaration: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      skipLibCheck: true,
    },
    include: ["src"],
  },
  "src/audit.ts": `
    import { Injectable } from "@nestjs/common";
    import { JoinPoint, provideAspect } from "aspect-weaver";
    @Injectable() export class Ledger { readonly entries: string[] = []; }
    @Injectable() export class Audit {
      constructor(private readonly ledger: Ledger) { provideAspect(this); }
      record(jp: JoinPoint) { this.ledger.entries.push(jp.signature.name + " " + JSON.stringify(jp.args)); }
    }`,
  "src/store.ts": "export interface Store {}\nexport class Base implements Store {}",
  "src/orders.ts": `
    import { CanActivate, Controller, ExecutionContext, Get, Injectable, Param, ParseIntPipe, SetMetadata, UseGuards } from "@nestjs/common";
    import { Reflector } from "@nestjs/core";
    import { Base } from "./store";
    @Injectable() export class RoleGuard implements CanActivate {
      constructor(private readonly reflector: Reflector) {}
      canActivate(context: ExecutionContext) {
        return this.reflector.get("role", context.getHandler()) === context.switchToHttp().getRequest().headers.role;
      }
    }
    @Injectable() export class Orders extends Base { find(id: number) { return { id }; } }
    @Controller("orders") export class OrdersController {
      constructor(private readonly orders: Orders) {}
      @Get(":id") @UseGuards(RoleGuard) @SetMetadata("role", "clerk")
      async show(@Param("id", ParseIntPipe) id: number) { return this.orders.find(id); }
    }`,
  "src/main.ts": `
    import { Module } from "@nestjs/common";
    import { NestFactory } from "@nestjs/core";
    import { assertWoven } from "aspect-weaver";
    import { Audit, Ledger } from "./audit";
    import { Orders, OrdersController } from "./orders";
    @Module({ controllers: [OrdersController], providers: [Orders, Ledger, Audit] }) class App {}
    async function main() {
      assertWoven();
      const app = await NestFactory.create(App, { logger: false });
      await app.listen(0, "127.0.0.1");
      for (const role of ["clerk", "guest"]) {
        const response = await fetch((await app.getUrl()) + "/orders/7", { headers: { role } });
        console.log(response.status, JSON.stringify((await response.json()).id));
      }
      console.log("audit:", ...app.get(Ledger).entries);
      await app.close();
    }
    main();`,
};

const printed = (audit) => ["200 7", "403 undefined", `audit:${audit}`];

function install(t, major, typescript) {
  const nest = ["cli", "common", "core", "platform-express"].map((name) => `@nestjs/${name}@${major}`);
  const installed = new Installation(...nest, typescript, "@types/node@20", "@swc/cli", "@swc/core", "chokidar");
  t.log(["@nestjs/cli", "@nestjs/core", "typescript"].map((name) => installed.versionOf(name)).join(", "));
  return installed;
}

let installation;

test.before((t) => {
  installation = install(t, 12, "typescript@6.0");
});

test.serial("Nest 11 is woven too", (t) => {
  const project = install(t, 11, "typescript@5.9").project(FILES);
  t.deepEqual(project.node(NEST, "build"), { status: 0, stdout: "", stderr: "" });
  t.deepEqual(project.run(), printed(" show [7]"));
});

test.serial("a controller keeps its route and its guard, and is advised by an aspect from Nest's container", (t) => {
  const project = installation.project(FILES);
  for (const [pointcut, audit] of [
    ["@annotation(nestjs.common.Get)", " show [7]"],
    ["within(Store+)", " find [7]"],
  ]) {
    t.deepEqual(project.write(auditing(pointcut)).node(NEST, "build"), { status: 0, stdout: "", stderr: "" });
    t.deepEqual(project.run(), printed(audit));
  }
});

test.serial("an error fails nest build, and writes nothing", (t) => {
  const project = installation.project({ ...FILES, ...auditing("within(") });
  const { status, stdout, stderr } = project.node(NEST, "build");
  t.regex(stdout + stderr, /aspects\.config\.json\(\d+,\d+\): error TS97010/);
  t.notRegex(stdout + stderr, /^\s+at /m);
  t.deepEqual([status, fs.existsSync(project.path("dist"))], [1, false]);
});

test.serial("nest build warns when it resumes an incremental build", (t) => {
  const project = installation.project({ ...FILES, ...nestConfig(false) });
  t.like(project.node(NEST, "build"), { status: 0, stdout: "" });
  t.regex(project.node(NEST, "build").stdout, /^warning TS97041: .*"incremental": false/);
});

test.serial("nest build --watch follows the config and other files' types, and recovers", async (t) => {
  const project = installation.project(FILES);
  const watcher = new Running(t, project, NEST, "build", "--watch");
  const prints = async (audit) => {
    await watcher.until(/Found 0 errors/);
    t.deepEqual(await settled(() => project.run(), printed(audit)), printed(audit));
  };
  await prints(" show [7]");
  project.write(auditing("within("));
  await watcher.until(/TS97010[^]*Found 1 error/);
  project.write(auditing("execution(* Store+.*(..))"));
  await prints(" find [7]");
  project.write({ "src/store.ts": "export interface Store {}\nexport class Base {}" });
  await prints("");
});

test.serial("aspect-weaver nest weaves under the SWC builder, and fails on an error", (t) => {
  const project = installation.project(FILES);
  const { status, stdout, stderr } = project.node(...UNDER_WEAVER, "start", "-b", "swc");
  t.deepEqual([status, stdout.trimEnd().split("\n").slice(-3)], [0, printed(" show [7]")], stdout + stderr);

  const failed = project.write(auditing("within(")).node(...UNDER_WEAVER, "build", "-b", "swc");
  t.is((failed.stdout + failed.stderr).match(/error TS97010/g)?.length, 1, failed.stderr);
  t.deepEqual([failed.status, fs.existsSync(project.path("dist/main.js"))], [1, false]);
});

test.serial("under --watch, the SWC builder follows the config and other files' types, and recovers", async (t) => {
  const project = installation.project(FILES);
  const watcher = new Running(t, project, ...UNDER_WEAVER, "start", "--watch", "-b", "swc");
  await watcher.until(/audit: show \[7\]/);
  project.write(auditing("within("));
  await watcher.until(/TS97010/);
  project.write(auditing("execution(* Store+.*(..))"));
  await watcher.until(/audit: find \[7\]/);
  project.write({ "src/store.ts": "export interface Store {}\nexport class Base {}" });
  t.regex(await watcher.until(/audit:\n/), /200 7/);
});
