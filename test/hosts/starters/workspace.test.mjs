import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { pack, packRuntime } from "../../support/package.mjs";
import { emptyFolder } from "../../support/project.mjs";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const PNPM = "npx --yes pnpm@10";

const tsconfig = {
  extends: "../../tsconfig.base.json",
  compilerOptions: { rootDir: "src", outDir: "dist" },
  include: ["src"],
};

const files = () => ({
  "pnpm-workspace.yaml": "packages:\n  - apps/*\n  - packages/*\ninjectWorkspacePackages: true\n",
  "package.json": {
    name: "acme",
    private: true,
    scripts: {
      dev: "pnpm --filter api dev",
      test: "pnpm -r test",
      build: "pnpm -r build",
      start: "pnpm --filter api start",
    },
    devDependencies: { "@types/node": "20", pnpm: "10", typescript: "5.9" },
  },
  "tsconfig.base.json": {
    compilerOptions: { target: "es2022", module: "nodenext", declaration: true, strict: true, skipLibCheck: true },
  },
  "packages/names/package.json": {
    name: "@acme/names",
    type: "module",
    exports: "./dist/index.js",
    files: ["dist"],
    scripts: { build: "tsc" },
  },
  "packages/names/tsconfig.json": tsconfig,
  "packages/names/src/index.ts": 'export const nameIn = (url = "") => url.split("=")[1] ?? "";',
  "apps/api/package.json": {
    name: "api",
    type: "module",
    files: ["dist"],
    scripts: {
      dev: "tsx watch src/server.ts",
      test: "tsx --test src/hello.test.ts",
      build: "tsc",
      start: "node dist/server.js",
    },
    dependencies: { "@acme/names": "workspace:*", "aspect-weaver-runtime": `file:${packRuntime()}` },
    devDependencies: { "aspect-weaver": `file:${pack()}`, tsx: "4" },
  },
  "apps/api/tsconfig.json": tsconfig,
  "apps/api/src/hello.ts": GREETING,
  "apps/api/src/hello.test.ts":
    'import test from "node:test";\nimport { hello } from "./hello.js";\ntest("greets", () => void hello("Test"));',
  "apps/api/src/server.ts": `
    import { createServer } from "node:http";
    import { nameIn } from "@acme/names";
    import { hello } from "./hello.js";
    createServer((request, response) => response.end(hello(nameIn(request.url)))).listen(Number(process.env.PORT), "127.0.0.1");`,
});

let workspace;

test.before((t) => {
  workspace = new Starter(files());
  workspace.shell(`${PNPM} install`);
  workspace.init(t, "apps/api/node_modules/.bin/aspect-weaver");
});

test.serial("build and start", async (t) => {
  workspace.shell(`${PNPM} run build`);
  await workspace.serves(t, `${PNPM} start`);
});

test.serial("dev", (t) => workspace.serves(t, `${PNPM} run dev`));

test.serial("test", (t) => t.regex(workspace.shell(`${PNPM} test`), calledWith("Test")));

test.serial("after pnpm deploy it runs with the runtime alone, and with the workspace gone", async (t) => {
  // Beside the workspace, as pnpm looks for a tarball by its relative path from either.
  const deployed = emptyFolder();
  workspace.shell(`${PNPM} --filter api deploy --prod "${deployed}"`);
  for (const name of ["apps", "packages", "node_modules"]) fs.rmSync(workspace.path(name), { recursive: true });
  t.notRegex(fs.readdirSync(path.join(deployed, "node_modules/.pnpm")).join(), /typescript/);
  await workspace.serves(t, `npm start --prefix "${deployed}"`);
});
