import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { chromium } from "playwright-core";
import { Running, settled } from "../builds/processes.mjs";
import { APP, appWith, BROKEN_CONFIG, Installation, LESS_ADVICE, linesOf, SHORT_TRACE, TRACE } from "./installed.mjs";

const FOR_BUNDLERS = { module: "esnext", moduleResolution: "bundler", plugins: [] };
const VITE = "node_modules/vite/bin/vite.js";
const WEBPACK = "node_modules/webpack/bin/webpack.js";
const VITEST = "node_modules/vitest/vitest.mjs";

const esbuildScript = (plugins) => `
  import esbuild from "esbuild";
  import aspectWeaver from "aspect-weaver/esbuild";
  const options = { entryPoints: ["src/main.ts"], bundle: true, outdir: "dist", sourcemap: true, plugins: [${plugins}] };
  process.on("SIGTERM", () => esbuild.stop().then(() => process.exit()));
  if (process.argv.includes("--watch")) await (await esbuild.context({ ...options, logLevel: "info" })).watch();
  else await esbuild.build(options).catch((error) => (console.error(error.message), process.exit(1)));`;

const webpackConfig = (rule) => ({
  "webpack.config.js": `
    const aspectWeaver = require("aspect-weaver/webpack");
    module.exports = {
      mode: "development",
      devtool: "source-map",
      entry: "./src/main.ts",
      cache: { type: "filesystem", cacheDirectory: __dirname + "/.cache" },
      resolve: { extensions: [".ts", ".js"] },
      module: { rules: [{ test: /\\.ts$/, ${rule} }] },
      plugins: [aspectWeaver()],
    };`,
});

const BUNDLERS = {
  Rollup: {
    command: ["node_modules/rollup/dist/bin/rollup", "-c"],
    files: {
      "rollup.config.mjs": `
        import typescript from "@rollup/plugin-typescript";
        import aspectWeaver from "aspect-weaver/rollup";
        export default {
          input: "src/main.ts",
          external: /^aspect-weaver/,
          output: { dir: "dist", format: "cjs", sourcemap: true },
          plugins: [typescript({ sourceMap: true }), aspectWeaver()],
        };`,
    },
  },
  esbuild: { command: ["build.mjs"], files: { "build.mjs": esbuildScript("aspectWeaver()") } },
  "webpack with ts-loader": {
    command: [WEBPACK],
    files: webpackConfig('loader: "ts-loader", options: { compilerOptions: { sourceMap: true } }'),
  },
  "webpack with esbuild-loader": {
    command: [WEBPACK],
    files: webpackConfig('loader: "esbuild-loader", options: { target: "es2022" }'),
  },
  "Rspack with the loader": {
    command: ["node_modules/@rspack/cli/bin/rspack.js", "build"],
    files: {
      "rspack.config.js": `
        const swc = { jsc: { target: "es2022", parser: { syntax: "typescript", decorators: true } } };
        module.exports = {
          mode: "development",
          devtool: "source-map",
          entry: "./src/main.ts",
          resolve: { extensions: [".ts", ".js"] },
          module: { rules: [
            { test: /\\.ts$/, loader: "builtin:swc-loader", options: swc },
            { test: /\\.ts$/, enforce: "pre", loader: "aspect-weaver/loader" },
          ] },
        };`,
    },
  },
  "Vite for a server": {
    command: [VITE, "build", "--ssr", "src/main.ts", "--sourcemap"],
    files: {
      "vite.config.mjs": `
        import aspectWeaver from "aspect-weaver/vite";
        export default { plugins: [aspectWeaver()], build: { rollupOptions: { output: { format: "cjs" } } } };`,
    },
  },
};

let installation;

test.before((t) => {
  const hosts = ["vite@8", "vitest@4", "rollup@4", "esbuild@0.28", "webpack@5", "ts-loader@9", "esbuild-loader@4"];
  installation = new Installation(
    ...hosts,
    "typescript@5.9",
    "@rollup/plugin-typescript@12",
    "tslib",
    "thread-loader@4",
    "webpack-cli@6",
    "@rspack/core",
    "@rspack/cli",
  );
  t.log(hosts.map((host) => installation.versionOf(host.split("@")[0])).join(", "));
});

function succeed(t, project, ...command) {
  const { status, stdout, stderr } = project.node(...command);
  t.is(status, 0, stdout + stderr);
}

for (const [name, { command, files }] of Object.entries(BUNDLERS)) {
  test.serial(`${name} weaves all that tspc does, follows the config, and fails on an error`, (t) => {
    const project = installation.project({ ...appWith(FOR_BUNDLERS), ...files });
    succeed(t, project, ...command);
    t.deepEqual(project.run(), TRACE);

    succeed(t, project.write(LESS_ADVICE), ...command);
    t.deepEqual(project.run(), SHORT_TRACE);

    const { status, stdout, stderr } = project.write(BROKEN_CONFIG).node(...command);
    t.regex(stdout + stderr, /aspects\.config\.json\(\d+,\d+\): error TS97022/);
    t.not(status, 0);
  });

  test.serial(`${name} maps a woven body to its source, and shows warnings`, (t) => {
    const project = installation.project({
      ...appWith(FOR_BUNDLERS),
      ...files,
      "src/main.ts": 'import { reserve } from "./shop/stock";\nreserve("tea");',
      "aspects.config.json": APP["aspects.config.json"]
        .replace('"recover"', '"afterThrowing"')
        .replace("Cached", "Cahced"),
    });
    const { status, stdout, stderr } = project.node(...command);
    t.regex(stdout + stderr, /warning TS9701[23]/);
    t.is(status, 0);
    t.regex(project.node("--enable-source-maps", "dist/main.js").stderr, /at .*src\/shop\/stock\.ts:9:/);
  });

  test.serial(`${name} under --watch follows the config and other files' types, and recovers`, async (t) => {
    const project = installation.project({ ...appWith(FOR_BUNDLERS), ...files });
    const watcher = new Running(t, project, ...command, "--watch");
    const prints = async (expected, look = () => project.run()) => t.deepEqual(await settled(look, expected), expected);
    await prints(TRACE);
    project.write(LESS_ADVICE);
    await prints(SHORT_TRACE);
    project.write(BROKEN_CONFIG);
    await watcher.until(/TS97022/);
    project.write({ "aspects.config.json": APP["aspects.config.json"] });
    await prints(TRACE);
    project.write({ "src/shop/service.ts": APP["src/shop/service.ts"].replace("implements Service", "") });
    await prints(false, () => project.run().includes("before tea"));
  });
}

for (const name of ["esbuild", "webpack with esbuild-loader", "Rollup", "Rspack with the loader"]) {
  test.serial(`${name} weaves in a folder with signs in its name, and behind links`, (t) => {
    const { command, files } = BUNDLERS[name];
    // webpack takes a question mark for the start of a query.
    const folder = name === "esbuild" || name === "Rollup" ? "C# what?/app" : "C# 1/app";
    const all = Object.entries({ ...appWith(FOR_BUNDLERS), ...files, "package.json": {} });
    const project = installation.project(Object.fromEntries(all.map(([file, text]) => [`${folder}/${file}`, text])));
    fs.renameSync(project.path(folder, "src/aspects"), project.path(folder, "src/.linked"));
    fs.symlinkSync(project.path(folder, "src/.linked"), project.path(folder, "src/aspects"), "junction");
    fs.symlinkSync(project.path("node_modules"), project.path(folder, "node_modules"), "junction");
    project.folder = project.path(folder);
    succeed(t, project, ...command);
    t.deepEqual(project.run(), TRACE);
  });
}

test.serial("esbuild weaves from a working folder that is a link", (t) => {
  const script = esbuildScript("aspectWeaver()").replace("bundle: true", 'absWorkingDir: process.cwd() + "/.link", $&');
  const project = installation.project({ ...appWith(FOR_BUNDLERS), "build.mjs": script });
  fs.symlinkSync(project.folder, project.path(".link"), "junction");
  succeed(t, project, "build.mjs");
  t.deepEqual(project.run(), TRACE);
});

test.serial("esbuild fails if another plugin takes a woven file away", (t) => {
  const greedy = `{ name: "greedy", setup: (build) => build.onLoad({ filter: /stock/ }, async ({ path }) =>
    ({ contents: (await import("node:fs")).readFileSync(path), loader: "ts" })) }`;
  const project = installation.project({
    ...appWith(FOR_BUNDLERS),
    "build.mjs": esbuildScript(`${greedy}, aspectWeaver()`),
  });
  const { status, stderr } = project.node("build.mjs");
  t.regex(stderr, /Another plugin loaded .*stock\.ts, so it is not woven\. List aspect-weaver first/);
  t.not(status, 0);
});

test.serial("webpack fails if another loader changes a woven file first, or moves it into a thread", (t) => {
  const project = installation.project({
    ...appWith(FOR_BUNDLERS),
    "banner.js": 'module.exports = (text) => "// banner\\n" + text;',
  });
  const changed = /orders\.ts is not as it is on disk/;
  for (const [rule, message] of [
    ['use: ["ts-loader", "./banner.js"]', changed],
    ['rules: [{ loader: "esbuild-loader" }, { loader: "./banner.js", enforce: "pre" }]', changed],
    ['use: ["thread-loader", "esbuild-loader"]', /goes through thread-loader/],
  ]) {
    const { status, stdout } = project
      .write(webpackConfig(rule))
      .node(WEBPACK, "--entry-reset", "--entry", "./src/shop/orders.ts");
    t.regex(stdout, message);
    t.not(status, 0);
  }
});

test.serial("on TypeScript 7, esbuild and Vite weave", (t) => {
  const native = new Installation("typescript@7", "esbuild@0.28", "vite@8");
  const vite = {
    command: [VITE, "build", "--ssr", "src/main.ts"],
    files: {
      "vite.config.mjs": `
        import aspectWeaver from "aspect-weaver/vite";
        export default { plugins: [aspectWeaver()], build: { rollupOptions: { output: { format: "cjs" } } } };`,
    },
  };
  for (const { command, files } of [BUNDLERS.esbuild, vite]) {
    const project = native.project({ ...appWith(FOR_BUNDLERS), ...files });
    succeed(t, project, ...command);
    t.deepEqual(project.run(), TRACE);
  }
});

/** As Vite's templates lay a project out: the tsconfig only refers to others. */
function viteProject(files) {
  const { "tsconfig.json": app, ...sources } = appWith(
    { ...FOR_BUNDLERS, noEmit: true, lib: ["es2022", "dom"] },
    { include: ["src"] },
  );
  return installation.project({
    ...sources,
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }] },
    "tsconfig.app.json": app,
    "tsconfig.node.json": { compilerOptions: { noEmit: true }, include: ["vite.config.mts"] },
    "vite.config.mts": `
      import aspectWeaver from "aspect-weaver/vite";
      export default { plugins: [aspectWeaver()], cacheDir: ".cache", server: { host: "127.0.0.1" }, preview: { host: "127.0.0.1" } };`,
    "index.html": '<pre id="page"></pre><pre id="worker"></pre><script type="module" src="/src/main.ts"></script>',
    "src/worker.ts": 'import { tour } from "./tour";\ntour().then((trace) => postMessage(trace));',
    "src/main.ts": `
      import { tour } from "./tour";
      const show = (id: string, trace: string[]) => (document.getElementById(id)!.textContent = trace.join("\\n"));
      tour().then((trace) => show("page", trace));
      new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }).onmessage = ({ data }) => show("worker", data);`,
    ...files,
  });
}

/** Gives a function that waits for an element of the served page to show a trace. */
async function visit(t, server) {
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await server.until(/http:\/\/127\.0\.0\.1:\d+\//));
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync) });
  t.teardown(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url, { timeout: 120_000 });
  return async (id, trace) => t.deepEqual(await settled(async () => linesOf(await page.textContent(id)), trace), trace);
}

test.serial("a minified Vite bundle runs its advice in Chromium, also in a worker", async (t) => {
  const project = viteProject();
  succeed(t, project, VITE, "build");
  const shows = await visit(t, new Running(t, project, VITE, "preview"));
  await shows("#page", TRACE);
  await shows("#worker", TRACE);
});

test.serial("Vite's dev server reloads the page when the config changes, and recovers from a broken one", async (t) => {
  const project = viteProject();
  const server = new Running(t, project, VITE);
  const shows = await visit(t, server);
  await shows("#page", TRACE);
  project.write(LESS_ADVICE);
  await shows("#page", SHORT_TRACE);
  project.write(BROKEN_CONFIG);
  await server.until(/TS97022/);
  project.write({ "aspects.config.json": APP["aspects.config.json"] });
  await shows("#page", TRACE);
});

const TOUR_TEST = {
  "test/tour.test.ts": `
    import { expect, test } from "vitest";
    import { tour } from "../src/tour";
    test("tour", async () => expect(await tour()).toEqual(${JSON.stringify(TRACE)}));`,
};

test.serial("Vitest runs woven code, and runs again when the config changes", async (t) => {
  const project = viteProject(TOUR_TEST);
  succeed(t, project, VITEST, "run");
  const watcher = new Running(t, project, VITEST, "--watch");
  await watcher.until(/1 passed[^]*Waiting for file changes/);
  project.write(LESS_ADVICE);
  t.regex(await watcher.until(/Watching for file changes/), /1 failed/);
});
