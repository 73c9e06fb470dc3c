// create-cloudflare needs the network, so this has the shape of its template.
import test from "ava";
import { calledWith, GREETING, Starter, useNode24 } from "./starter.mjs";

const FILES = {
  "package.json": {
    name: "worker",
    type: "module",
    scripts: { dev: "wrangler dev", deploy: "wrangler deploy", test: "vitest" },
    devDependencies: { wrangler: "4", typescript: "5.9", vitest: "4.1", "@cloudflare/vitest-pool-workers": "0.23" },
  },
  "wrangler.jsonc":
    '{\n\t// The Worker\n\t"name": "worker",\n\t"main": "src/index.ts",\n\t"compatibility_date": "2025-09-01"\n}\n',
  "tsconfig.json": {
    compilerOptions: { target: "es2022", module: "es2022", moduleResolution: "bundler", strict: true, noEmit: true },
    include: ["src"],
  },
  "vitest.config.mts": `
    import { cloudflareTest } from "@cloudflare/vitest-pool-workers";
    export default { plugins: [cloudflareTest({ wrangler: { configPath: "./wrangler.jsonc" } })] };`,
  "src/hello.ts": GREETING,
  "src/index.ts": `
    import { hello } from "./hello";
    export default { fetch: (request: Request) => new Response(hello(new URL(request.url).searchParams.get("name") ?? "")) };`,
  "test/index.spec.ts": `
    import { SELF } from "cloudflare:test";
    import { expect, test } from "vitest";
    test("greets", async () => expect(await (await SELF.fetch("http://localhost/?name=Test")).text()).toBe("Hello, Test"));`,
};

let app;

test.before((t) => {
  useNode24();
  app = new Starter(FILES).install().init(t);
});

test.serial("test, before anything is built", (t) => t.regex(app.shell("npm test -- --run"), calledWith("Test")));

test.serial("dev", (t) => app.serves(t, "npm run dev -- --ip 127.0.0.1 --port $PORT --inspector-port 0"));

test.serial("deploy, as far as the upload", (t) => {
  app.shell("npm run deploy -- --dry-run --outdir dist");
  const request =
    'import("./dist/index.js").then((worker) => worker.default.fetch({ url: "http://localhost/?name=Ada" }))';
  t.regex(app.shell(`node -e '${request}'`), calledWith("Ada"));
});
