import test from "ava";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const FILES = {
  "package.json": {
    name: "api",
    scripts: {
      dev: "bun run --hot src/index.ts",
      test: "bun test",
      build: "bun build src/index.ts --outdir dist --target bun",
      start: "bun dist/index.js",
    },
    dependencies: { hono: "4" },
    devDependencies: { "@types/bun": "1", bun: "1" },
  },
  "tsconfig.json": { compilerOptions: { strict: true, jsx: "react-jsx", jsxImportSource: "hono/jsx" } },
  "src/hello.ts": GREETING,
  "src/page.tsx": "export const page = (text: string) => <p>{text}</p>;",
  "src/index.ts": `
    import { Hono } from "hono";
    import { hello } from "./hello";
    import { page } from "./page";
    const app = new Hono().get("/", (c) => c.html(page(hello(c.req.query("name") ?? ""))));
    export default { hostname: "127.0.0.1", fetch: app.fetch };`,
  "src/index.test.ts": `
    import { expect, test } from "bun:test";
    import app from "./index";
    test("greets", async () => expect((await app.fetch(new Request("http://localhost/?name=Test"))).status).toBe(200));`,
};

let app;

test.before((t) => {
  app = new Starter(FILES).install().init(t);
});

test.serial("dev", (t) => app.serves(t, "npx bun run dev"));

test.serial("build and start", async (t) => {
  app.shell("npx bun run build");
  await app.serves(t, "npx bun run start");
});

test.serial("test, which runs once though the build has copied it", (t) => {
  const printed = app.shell("npx bun run test");
  t.regex(printed, calledWith("Test"));
  t.regex(printed, /Ran 1 test /);
});
