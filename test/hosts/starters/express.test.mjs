import test from "ava";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const FILES = {
  "package.json": {
    name: "api",
    type: "module",
    scripts: {
      dev: "tsx watch src/server.ts",
      test: "node --import tsx --test src/hello.test.ts",
      "test:mocha": "mocha",
      build: "tsc",
      bundle: "tsup src/server.ts --format esm --out-dir build",
      start: "node dist/server.js",
    },
    dependencies: { express: "5" },
    devDependencies: {
      "@types/express": "5",
      "@types/node": "20",
      mocha: "11",
      tsup: "8",
      tsx: "4",
      typescript: "5.9",
    },
  },
  "tsconfig.json": {
    compilerOptions: { target: "es2022", module: "nodenext", outDir: "dist", strict: true, skipLibCheck: true },
    include: ["src"],
  },
  ".mocharc.json": { import: "tsx", spec: "test/*.ts" },
  "src/hello.ts": GREETING,
  "src/hello.test.ts": `
    import test from "node:test";
    import { hello } from "./hello.js";
    test("greets", () => void hello("Test"));`,
  "test/hello.ts": 'import { hello } from "../src/hello.js";\nit("greets", () => void hello("Mocha"));',
  "src/server.ts": `
    import express from "express";
    import { hello } from "./hello.js";
    const app = express();
    app.get("/", (request, response) => void response.send(hello(String(request.query.name))));
    app.listen(Number(process.env.PORT), "127.0.0.1");`,
};

let app;

test.before((t) => {
  app = new Starter(FILES).install().init(t);
});

test.serial("dev, on tsx", (t) => app.serves(t, "npm run dev"));

test.serial("test, with Node's runner and with mocha", (t) => {
  t.regex(app.shell("npm test"), calledWith("Test"));
  t.regex(app.shell("npm run test:mocha"), calledWith("Mocha"));
});

test.serial("build and start", async (t) => {
  app.shell("npm run build");
  await app.serves(t, "npm start");
});

test.serial("a bundle by tsup", async (t) => {
  app.shell("npm run bundle");
  await app.serves(t, "node build/server.js");
});

test.serial("the line that init leaves as a comment logs each route", async (t) => {
  app.write({ "aspects.config.json": app.read("aspects.config.json").replace('// { "use"', '{ "use"') });
  t.regex(app.shell("npx aspect-weaver list"), /get \/.*\n.*Logging\./);
});
