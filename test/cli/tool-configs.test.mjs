// What `doctor` says of a tool's config, and what `init` makes of it. «» marks what is inserted.
import test from "ava";
import { contents, folderWith, init, packageWith, QUICK, statuses } from "./packages.mjs";

const VITE = 'import aspectWeaver from "aspect-weaver/vite"';
const angular = (builder, options) => ({
  "angular.json": { projects: { app: { architect: { build: { builder, options } } } } },
});

// prettier-ignore
const FIXED = [
  ["vite", "vite.config.ts", `import react from '@vitejs/plugin-react' // why«\nimport aspectWeaver from 'aspect-weaver/vite'»\n\nexport default defineConfig({\n  plugins: [«aspectWeaver(), »react()],\n})\n`],
  ["vite build", "vite.config.js", `// @ts-check\r\n«${VITE};\r\n\r\n»/** @type {A} */\r\nexport default {\r\n\tplugins: [ // first«\r\n\t\taspectWeaver(),»\r\n\t\ta(),\r\n\t],\r\n};`],
  ["vite -c my.mts", "my.mts", `«${VITE};\n\n»export default defineConfig(({ mode }) => {\n  if (mode) return {« plugins: [aspectWeaver()] »};\n  return { «plugins: [aspectWeaver()], »base() { return 1; } } satisfies A;\n});`],
  ["vite", "vite.config.ts", `«import aspectWeaver2 from "aspect-weaver/vite";\n\n»const aspectWeaver = 1, plugins = [«aspectWeaver2(), »a && b()].filter(Boolean);\nconst config = { ...base, plugins };\nexport default config;`],
  ["vite", "vite.config.js", `«${VITE}\n\n»export default { plugins: [«aspectWeaver()»/* aspect-weaver/vite */] }`],
  ["vite", "vite.config.mjs", `«${VITE};\n\nexport default {\n  plugins: [aspectWeaver()],\n};\n»`],
  ["vitest run", "vitest.config.ts", `«${VITE}\n\n»export default defineConfig({«\n  plugins: [aspectWeaver()],»\n  test: { projects: [{ extends: true }] },\n})`, { "vite.config.ts": `${VITE}; export default { plugins: [aspectWeaver()] }` }],
  ["vitest", "vite.config.ts", `«${VITE}\n\n»export default { plugins: [«aspectWeaver()»] }`, { "vitest.config.ts": 'import base from "./vite.config"; export default mergeConfig(base, defineConfig({ test: {} }))' }],
  ["tsup", "tsup.config.ts", `«import aspectWeaver from "aspect-weaver/esbuild"\n\n»export default defineConfig([{ «esbuildPlugins: [aspectWeaver()], »dts: true }, { esbuildPlugins: [«aspectWeaver(), »a] }])`],
  ["tsup src/main.ts", "tsup.config.mjs", `«import aspectWeaver from "aspect-weaver/esbuild";\n\nexport default {\n  esbuildPlugins: [aspectWeaver()],\n};\n»`],
  ["tsup", "tsup.config.ts", `«import aspectWeaver from "aspect-weaver/esbuild"\n\n»export default { «esbuildPlugins: [aspectWeaver()], »bundle: false }`],
  ["tsup", "tsup.config.mjs", `«import aspectWeaver from "aspect-weaver/esbuild";\nimport manifest from "./package.json";\n\nexport default [manifest.tsup].flat().map((options) => ({ ...options, esbuildPlugins: [aspectWeaver()] }));\n»`, { "package.json": { scripts: { it: "tsup" }, tsup: { entry: ["src/main.ts"] } } }],
  ["node build.mjs", "build.mjs", `import esbuild from "esbuild";«\nimport aspectWeaver from "aspect-weaver/esbuild";»\nesbuild.build({ «plugins: [aspectWeaver()], »outdir: "dist" })`],
  ["tsdown", "tsdown.config.ts", `«import aspectWeaver from "aspect-weaver/rollup"\n\n»export default defineConfig({«\n  plugins: [aspectWeaver()],»\n})`],
  ["rollup -c -w", "rollup.config.mjs", `«import aspectWeaver from "aspect-weaver/rollup"\n\n»export default { plugins: [«aspectWeaver(), »ts()] }`],
  ["webpack", "webpack.config.js", `"use strict";\nconst path = require("path");«\nconst aspectWeaver = require("aspect-weaver/webpack");»\nmodule.exports = () => ({ «plugins: [aspectWeaver()], »mode });`],
  ["tsx build.ts", "build.ts", `import { build } from "esbuild";«\nimport aspectWeaver from "aspect-weaver/esbuild";»\nawait build({ «plugins: [aspectWeaver()], »bundle: true });`],
  ["next dev", "next.config.ts", `import type { NextConfig } from "next";«\nimport withAspects from "aspect-weaver/next";»\n\nconst config: NextConfig = {};\n\nexport default «withAspects(»withMdx(config)«)»;\n`],
  ["next build --webpack", "next.config.js", `«const withAspects = require('aspect-weaver/next')\n\n»module.exports = «withAspects(»async () => ({ a: 'b' })«)»`],
  ["next", "next.config.mjs", `«import withAspects from "aspect-weaver/next";\n\nexport default withAspects({});\n»`],
  ["nest build", "nest-cli.json", `{\n  "compilerOptions": {\n    "deleteOutDir": true«,\n    "plugins": ["aspect-weaver/nest"]»\n  }\n}\n`],
  ["nest start api", "nest-cli.json", `{ "projects": { "api": { "compilerOptions": { "plugins": ["a"«, "aspect-weaver/nest"»] } } }, "compilerOptions": { "plugins": ["aspect-weaver/nest"] } }`],
  ["jest", "package.json", `{ "scripts": { "it": "jest" }, "jest": { "transform": { "\\\\.css$": "a", "^.+\\\\.(t|j)s$": "«aspect-weaver/»ts-jest" } } }`],
  ["node node_modules/.bin/jest --config test/e2e.json", "test/e2e.json", `{ "transform": { "\\\\.ts$": «["aspect-weaver/jest", { "use": »["@swc/jest", {}]« }]» } }`],
  ["jest", "jest.config.ts", `const config: Config = { transform: { '\\\\.ts$': ['«aspect-weaver/»ts-jest', {}] } };\nexport default config;`],
  ["jest", "jest.config.js", `module.exports = { «transform: { '\\\\.m?tsx?$': 'aspect-weaver/ts-jest' }, »preset: 'ts-jest' }`],
  ["jest", "jest.config.js", `const nextJest = require("next/jest")«\nconst { withAspects } = require("aspect-weaver/jest")»\nmodule.exports = «withAspects(»nextJest()({})«)»`],
  ["bun run --hot src/main.ts", "bunfig.toml", `«preload = ["aspect-weaver/bun/preload"]\n\n»[test]\npreload = ["aspect-weaver/bun/preload"]`],
  ["bun test", "bunfig.toml", `preload = ["aspect-weaver/bun/preload"]«\n\n[test]\npreload = ["aspect-weaver/bun/preload"]\n»`],
  ["bun test", "bunfig.toml", `[test] # a\n# preload = ["aspect-weaver/bun/preload"]\npreload = «["aspect-weaver/bun/preload", »"./a.ts"«]»\n[install]\n`],
  ["bun src/main.ts", "bunfig.toml", `preload = [«"aspect-weaver/bun/preload", »"./a.ts"]\n`],
  ["wrangler deploy", "wrangler.jsonc", `{\n  "main": "«.aspect-weaver/»src/main.ts"«,» // a«\n  "build": { "command": "npx aspect-weaver weave --out .aspect-weaver", "watch_dir": ["src", "aspects.config.json"] }»\n}`],
  ["wrangler dev --port 1", "wrangler.toml", `main = '«.aspect-weaver/»src/main.ts'\n[vars]\nA = "b"«\n\n[build]\ncommand = "npx aspect-weaver weave --out .aspect-weaver"\nwatch_dir = ["src", "aspects.config.json"]\n»`],
  ["ng b", "package.json", `{ "scripts": { "it": "«aspect-weaver »ng b" } }`, angular("@angular/build:application")],
  ["nodemon", "nodemon.json", `{ "exec": "tsx« --import aspect-weaver/register» src/main.ts" }`],
];

for (const [index, [script, name, marked, files]] of FIXED.entries()) {
  test(`init fixes ${name} for '${script}' (${index})`, (t) => {
    const before = marked.replace(/«[^]*?»/g, "");
    const project = packageWith({ it: script }, { ...files, ...(before && { [name]: before }) });
    const untouched = contents(project);
    t.deepEqual(statuses(project), { it: "unwoven" });
    init(t, project);
    t.deepEqual(contents(project), { ...untouched, [name]: marked.replace(/[«»]/g, "") });
    t.deepEqual(statuses(project), { it: "weaves" });
  });
}

// prettier-ignore
const LEFT_ALONE = [
  ["weaves", "vite", { "vite.config.ts": `${VITE}; const mine = [aspectWeaver()]; export default { plugins: [a(), ...mine] }` }],
  ["weaves", "webpack", { "webpack.config.js": 'module.exports = { plugins: [require("aspect-weaver/webpack")()] }' }],
  ["weaves", "rspack build", { "rspack.config.js": 'module.exports = { module: { rules: [{ test: /\\.ts$/, loader: "aspect-weaver/loader" }] } }' }],
  ["weaves", "mocha", { ".mocharc.yml": "spec: test/**/*.ts\nrequire:\n  - tsx\n  - aspect-weaver/register" }],
  ["unknown", "vite", { "vite.config.ts": `${VITE}; export default { plugins: [a()] }` }],
  ["unknown", "vite", { "vite.config.ts": `${VITE}; export default { plugins: [isOn && aspectWeaver()] }` }],
  ["unknown", "vite", { "vite.config.ts": `${VITE}; export default { plugins: [aspectWeaver()], ...other }` }],
  ["unknown", "vite", { "vite.config.ts": `${VITE}; export default () => (a ? { plugins: [aspectWeaver()] } : {})` }],
  ["unknown", "vite", { "vite.config.ts": `${VITE}; const a = { plugins: [aspectWeaver()] }; a.plugins = []; export default a` }],
  ["unknown", "vite", { "vite.config.ts": 'import { all } from "./a.js"; export default { plugins: all() }', "a.ts": VITE }],
  ["unknown", "vitest", { "vitest.config.ts": `${VITE}; export default { plugins: [aspectWeaver()], test: { projects: ["a"] } }` }],
  ["unknown", "next dev", { "next.config.js": 'const withAspects = require("aspect-weaver/next"); module.exports = {}' }],
  ["unknown", "jest", { "jest.config.js": 'module.exports = { transform: { ...a, "ts$": "aspect-weaver/ts-jest" } }' }],
  ["unknown", "nest build", { "nest-cli.json": "{ " }],
  ["unknown", "node build.mjs", { "build.mjs": 'import "webpack";' }],
  ["unwoven", "vite", { "vite.config.ts": "export default { plugins: plugins() }" }],
  ["unwoven", "vite", { "vite.config.ts": "export default { ...base }" }],
  ["unwoven", "vite", { "vite.config.ts": "export default { plugins: [" }],
  ["unwoven", "vite", { "vite.config.ts": "const a = b, b = a; export default a" }],
  ["unwoven", "tsup", { "tsup.config.json": "{}" }],
  ["unwoven", "next build", { "next.config.js": "module.exports = {}; module.exports.a = 1" }],
  ["unwoven", "jest", { "jest.config.js": 'module.exports = { transform: { ts$: ["ts-jest", { tsconfig: "test/tsconfig.json" }] } }' }],
  ["unwoven", "tsup", { "tsconfig.json": { compilerOptions: { noEmit: true, emitDecoratorMetadata: true, plugins: [{ transform: "aspect-weaver/transformer" }] } }, "node_modules/@swc/core/package.json": {} }],
  ["unknown", "nest build", { "nest-cli.json": { compilerOptions: { tsConfigPath: "api/tsconfig.json" } }, "api/tsconfig.json": { extends: "../tsconfig.json" } }],
  ["unknown", "tsc -p api && tsx --tsconfig api/tsconfig.json a.ts", { "api/tsconfig.json": { extends: "../tsconfig.json" } }],
  ["unknown", "vite build $SITE", { "src/a.ts": "" }],
  ["unwoven", "node build.cjs", { "build.cjs": 'require("esbuild").buildSync({ bundle: true })' }],
  ["unwoven", "next dev --turbo", { "node_modules/next/package.json": { version: "15.2.4" } }],
  ["unwoven", "wrangler dev", { "wrangler.toml": 'main = "src/main.ts"\n[build]\ncommand = "make"' }],
  ["unwoven", "wrangler dev", { "wrangler.json": { main: "src/main.ts", env: { a: { main: "src/a.ts" } } } }],
  ["unknown", "wrangler deploy", { "wrangler.json": { main: ".open-next/worker.js" } }],
  ["unwoven", "ng build", angular("@angular/build:application", { aot: false })],
  ["unknown", "ng build", angular("@angular/build:ng-packagr")],
  ["unwoven", "rspack", { "rspack.config.js": "module.exports = {}" }],
];

test("init leaves alone a config that weaves, or that it cannot be sure of", (t) => {
  for (const [status, script, files] of LEFT_ALONE) {
    const project = packageWith({ it: script }, files);
    const [untouched, [text]] = [contents(project), Object.values(files)];
    const message = JSON.stringify(text);
    t.is(init(t, project).includes("To fix by hand"), status === "unwoven", message);
    t.deepEqual([contents(project), statuses(project)], [untouched, { it: status }], message);
  }
});

test("for a config that it cannot edit, init prints the lines to add", (t) => {
  const stdout = init(t, packageWith({ it: "vite" }, { "vite.config.ts": "export default make('a');" }));
  t.regex(
    stdout,
    /by hand: .*\n +import aspectWeaver from 'aspect-weaver\/vite';\n +plugins: \[aspectWeaver\(\), \.\.\.\]\n/,
  );
});

test("at the root of an Nx workspace, init sets up each application's targets", (t) => {
  const build = {
    executor: "@nx/esbuild:esbuild",
    options: { bundle: false, esbuildOptions: { sourcemap: true } },
    configurations: { development: {}, production: { esbuildOptions: { sourcemap: false } } },
  };
  const targets = {
    build,
    serve: { executor: "@nx/js:node" },
    seed: { command: "tsx seed.ts", options: { cwd: "{projectRoot}" } },
    lint: { executor: "@nx/eslint:lint" },
    ship: { executor: "a:b" },
  };
  const project = folderWith({
    "package.json": {
      workspaces: ["apps/*", "libs/*"],
      scripts: { all: "nx run-many -t build lint", one: "nx build api" },
    },
    "nx.json": {},
    "apps/api/package.json": { name: "@shop/api", nx: { targets } },
    "apps/api/tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
    "apps/api/tsconfig.app.json": { compilerOptions: { ...QUICK, outDir: "dist" }, include: ["src"] },
    "apps/api/src/main.ts": "export {};",
    "libs/a/package.json": {},
    "libs/a/tsconfig.json": {},
  });
  const before = contents(project);
  init(t, project);
  t.deepEqual(
    Object.keys(contents(project)).filter((name) => !(name in before)),
    ["aspects.config.json", "esbuild.config.cjs", "esbuild.production.config.cjs", "src/aspects/example.ts"].map(
      (name) => `apps/api/${name}`,
    ),
  );
  t.deepEqual(JSON.parse(project.read("apps/api/tsconfig.app.json")).include, ["src"]);
  t.deepEqual(JSON.parse(project.read("apps/api/package.json")).nx.targets.build.options, {
    bundle: false,
    esbuildConfig: "apps/api/esbuild.config.cjs",
  });
  t.regex(
    project.read("apps/api/esbuild.production.config.cjs"),
    /plugins: \[aspectWeaver\(\)\],\n {2}"sourcemap": false\n\}/,
  );
  t.deepEqual(statuses(project), {
    all: "weaves",
    one: "weaves",
    "@shop/api:build": "weaves",
    "@shop/api:serve": "weaves",
    "@shop/api:seed": "weaves",
    "@shop/api:ship": "unknown",
  });
});
