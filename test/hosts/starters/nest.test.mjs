import fs from "node:fs";
import test from "ava";
import { calledWith, Starter } from "./starter.mjs";

const nest = (...names) => Object.fromEntries(names.map((name) => [`@nestjs/${name}`, "11"]));

const files = (compilerOptions, transformer) => ({
  "package.json": {
    name: "api",
    scripts: {
      build: "nest build",
      start: "nest start",
      "start:dev": "nest start --watch",
      "start:prod": "node dist/main",
      test: "jest",
      "test:e2e": "jest --config ./test/jest-e2e.json",
    },
    dependencies: { ...nest("common", "core", "platform-express"), "reflect-metadata": "0.2", rxjs: "7" },
    devDependencies: {
      ...nest("cli", "testing"),
      ...{ "@swc/cli": "0.7", "@swc/core": "1", "@swc/jest": "0.2" },
      ...{ "@types/jest": "30", "@types/node": "20", jest: "30", "ts-jest": "29", typescript: "5.9" },
    },
    jest: { rootDir: "src", testRegex: "\\.spec\\.ts$", transform: { "^.+\\.(t|j)s$": transformer } },
  },
  "test/jest-e2e.json": { rootDir: ".", testRegex: "\\.e2e-spec\\.ts$", transform: { "^.+\\.(t|j)s$": transformer } },
  "nest-cli.json": { sourceRoot: "src", compilerOptions: { deleteOutDir: true, ...compilerOptions } },
  "tsconfig.json": {
    compilerOptions: {
      module: "nodenext",
      target: "es2023",
      outDir: "./dist",
      baseUrl: "./",
      isolatedModules: true,
      declaration: true,
      removeComments: true,
      incremental: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      skipLibCheck: true,
    },
  },
  "tsconfig.build.json": { extends: "./tsconfig.json", exclude: ["node_modules", "test", "dist", "**/*spec.ts"] },
  "src/app.service.ts": `
    import { Injectable } from "@nestjs/common";
    @Injectable()
    export class AppService {
      /** @Logged */
      hello(name: string): string { return "Hello, " + name; }
    }`,
  "src/app.module.ts": `
    import { Controller, Get, Module, Query } from "@nestjs/common";
    import { AppService } from "./app.service";
    @Controller()
    export class AppController {
      constructor(private readonly service: AppService) {}
      @Get() greet(@Query("name") name: string): string { return this.service.hello(name); }
    }
    @Module({ controllers: [AppController], providers: [AppService] })
    export class AppModule {}`,
  "src/main.ts": `
    import { NestFactory } from "@nestjs/core";
    import { AppModule } from "./app.module";
    void NestFactory.create(AppModule).then((app) => app.listen(process.env.PORT, "127.0.0.1"));`,
  "src/app.spec.ts": spec("."),
  "test/app.e2e-spec.ts": spec("../src"),
});

function spec(sources) {
  return `
    import { Test } from "@nestjs/testing";
    import { AppController, AppModule } from "${sources}/app.module";
    it("greets", async () => {
      const app = await Test.createTestingModule({ imports: [AppModule] }).compile();
      expect(app.get(AppController).greet("Test")).toBe("Hello, Test");
    });`;
}

const SWC_JEST = [
  "@swc/jest",
  {
    jsc: {
      parser: { syntax: "typescript", decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true },
    },
  },
];
const BUILDERS = { tsc: files({}, "ts-jest"), swc: files({ builder: "swc" }, SWC_JEST) };

let app;

for (const [builder, given] of Object.entries(BUILDERS)) {
  test.serial(`${builder}: after init, build writes dist/main.js, and start:prod runs advice`, async (t) => {
    app = (app ? new Starter(given).installFrom(app) : new Starter(given).install()).init(t);
    app.shell("npm run build");
    t.true(fs.existsSync(app.path("dist/main.js")));
    await app.serves(t, "npm run start:prod");
  });

  test.serial(`${builder}: start and start:dev`, async (t) => {
    await app.serves(t, "npm start");
    await app.serves(t, "npm run start:dev");
  });

  test.serial(`${builder}: test and test:e2e`, (t) => {
    for (const script of ["test", "test:e2e"]) t.regex(app.shell(`npm run ${script}`), calledWith("Test"));
  });
}
