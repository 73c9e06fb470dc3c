// Programs that run from their sources: aspect-weaver/register on two versions of Node, and Bun.
import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { advising, base, SERVICES, singleProject } from "../builds/layouts.mjs";
import { ASPECT, checkRuns, nodeAppFiles, REGISTER, RUN } from "../builds/node-app.mjs";
import { Running } from "../builds/processes.mjs";
import { appWith, Installation, TRACE } from "./installed.mjs";

// The packages `node` and `bun` fetch these by an install script, which npm may not run.
const SYSTEM = `${process.platform}-${process.arch}`;
const NODE_24 = `node-${SYSTEM.replace("darwin-arm64", "bin-darwin-arm64")}`;
const BUN_PACKAGE = `@oven/bun-${SYSTEM.replace("arm64", "aarch64")}`;

const NODES = { "this Node": process.execPath, "Node 24": `node_modules/${NODE_24}/bin/node` };
const BUN = `node_modules/${BUN_PACKAGE}/bin/bun`;
const TSX = "node_modules/tsx/dist/cli.mjs";
const MOCHA = "node_modules/mocha/bin/mocha.js";
const TS_NODE = "node_modules/ts-node/dist/bin.js";

let installation;

test.before((t) => {
  const hosts = ["tsx", "mocha", "ts-node", "typescript@6.0", `${NODE_24}@24`, BUN_PACKAGE];
  installation = new Installation(...hosts);
  t.log(hosts.map((host) => installation.versionOf(host.replace(/\b@.*/, ""))).join(", "));
});

const run = (project, program, ...args) => spawnSync(program, args, { cwd: project.folder, encoding: "utf8" });

const WAYS = {
  alone: REGISTER,
  "by --require": ["--require", "aspect-weaver/register"],
  "before tsx": [...REGISTER, "--import", "tsx"],
  "after tsx": ["--import", "tsx", ...REGISTER],
  "as tsx --import": [TSX, ...REGISTER],
};

/** A test that the tsconfig does not include. */
const testFile = (header) => ({
  "test/orders.test.ts": `${header}\nimport { Orders } from "../src/orders";\nit("works", () => new Orders().work());`,
});

/** One change after another to the program, and what it prints after each. */
async function checkWatch(t, project, watcher) {
  const after = async (files, pattern) => {
    // A watcher hears of a program's files only after that has started to run, and misses an edit before then.
    await sleep(2000);
    project.write(files);
    return watcher.until(pattern);
  };
  t.regex(await watcher.until(/orders\.ts:\d+/), /^note$/m);
  await after({ "aspects.config.json": advising(SERVICES, "other", ASPECT) }, /^other\n[^]*orders\.ts:\d+/m);
  await after({ "aspects.config.json": advising("within(", "other", ASPECT) }, /TS97010/);
  await after(
    { "aspects.config.json": advising("execution(* Marked+.work(..))", "note", ASPECT) },
    /^note\n[^]*orders\.ts:\d+/m,
  );
  t.notRegex(
    await after(
      { "src/marked.ts": "export interface Marked {}\nexport interface Kind {}" },
      /TS97013[^]*orders\.ts:\d+/,
    ),
    /TS97013[^]*^note$/m,
  );
}

/** marked.ts holds only types, so no program loads it. */
const WATCHED = {
  "src/marked.ts": "export interface Marked {}\nexport interface Kind extends Marked {}",
  "src/base.ts": `import type { Kind } from "./marked";\n${base("implements Service, Kind")}`,
};

for (const [version, node] of Object.entries(NODES)) {
  for (const type of ["commonjs", "module"]) {
    const title = `${version}, ${type}`;

    test.serial(`${title}: register weaves all that tspc does, and keeps stack traces, whatever compiles`, (t) => {
      const small = installation.project(nodeAppFiles(type));
      const large = installation.project({ ...appWith({ module: "preserve", plugins: [] }), "package.json": { type } });
      for (const [way, flags] of Object.entries(WAYS)) {
        checkRuns(t, run(small, node, ...flags, "src/main.ts"), way);
        checkRuns(t, run(large, node, ...flags, "src/main.ts"), way, TRACE);
      }
    });

    test.serial(`${title}: Node's test runner and mocha run woven code`, (t) => {
      const project = installation.project(nodeAppFiles(type));
      const prints = (header, ...args) => {
        const { status, stdout, stderr } = run(project.write(testFile(header)), node, ...args, "test/orders.test.ts");
        t.deepEqual([status, /note\n.*body 2/.test(stdout)], [0, true], `${args.join(" ")}\n${stdout}${stderr}`);
      };
      for (const flags of [WAYS.alone, WAYS["after tsx"], WAYS["as tsx --import"]])
        prints('import { it } from "node:test";', ...flags, "--test");
      for (const flags of [[], ["--import=tsx"], ["--require", "tsx"]])
        prints("declare const it: any;", MOCHA, ...flags, ...WAYS["by --require"]);
    });

    test.serial(`${title}: a file of the other format imports a woven one`, (t) => {
      const project = installation.project({
        ...nodeAppFiles(type),
        "other.mjs":
          'import * as orders from "./src/orders.ts";\nnew (orders.Orders ?? orders.default.Orders)().work();',
        "named.mjs": 'import { Orders } from "./src/orders.ts";\nnew Orders().work();',
      });
      for (const way of ["alone", "before tsx", "after tsx"])
        for (const entry of ["other.mjs", "named.mjs"])
          checkRuns(t, run(project, node, ...WAYS[way], entry), `${way} ${entry}`, RUN.slice(0, 2));
    });

    for (const [name, command] of Object.entries({ "tsx watch": [TSX, "watch"], "--watch": ["--watch"] })) {
      test.serial(`${title}: ${name} follows the config and other files' types, and recovers`, async (t) => {
        const project = installation.project({ ...nodeAppFiles(type), ...WATCHED });
        await checkWatch(
          t,
          project,
          new Running(t, project, { program: node }, ...command, ...REGISTER, "src/main.ts"),
        );
      });
    }
  }

  test.serial(`${version}: beside ts-node, types are still checked`, (t) => {
    const plain = (type) => {
      const files = nodeAppFiles(type, { module: "node16" });
      const orders = files["src/orders.ts"].replace("@/size", "./size.js");
      return {
        ...files,
        "src/orders.ts": orders,
        "src/main.ts": files["src/main.ts"].replace("./orders", "./orders.js"),
      };
    };
    for (const [type, flags] of [
      ["commonjs", [TS_NODE, "-r", "aspect-weaver/register"]],
      ["commonjs", ["-r", "ts-node/register", ...REGISTER]],
      ["commonjs", ["-r", "aspect-weaver/register", "-r", "ts-node/register"]],
      ["module", ["--no-warnings", "--loader", "ts-node/esm", ...REGISTER]],
    ]) {
      const project = installation.project(plain(type));
      project.write({ "tsconfig.json": { ...JSON.parse(project.read("tsconfig.json")), "ts-node": { files: true } } });
      checkRuns(t, run(project, node, ...flags, "src/main.ts"), flags.join(" "));
      project.write({ "src/orders.ts": `${project.read("src/orders.ts")}\nconst wrong: number = "";` });
      t.not(run(project, node, ...flags, "src/main.ts").status, 0, flags.join(" "));
    }
  });
}

test.serial("what weave writes runs under Node's type stripping alone", (t) => {
  const project = installation.project({
    ...nodeAppFiles("module", { allowImportingTsExtensions: true, verbatimModuleSyntax: true, noEmit: true }),
    "src/orders.ts": `import { Base } from "@/base.ts";\nexport class Orders extends Base {\n  work<T>(fails?: T): void {\n    if (fails) throw new Error("failed");\n  }\n}`,
  });
  project.write({ "src/main.ts": project.read("src/main.ts").replace("./orders", "./orders.ts") });
  t.like(project.node("node_modules/aspect-weaver/dist/cli/index.js", "weave", "--out", ".woven"), { status: 0 });
  for (const args of [[".woven/src/main.ts"], [...REGISTER, "src/main.ts"]])
    checkRuns(t, run(project, NODES["Node 24"], ...args), args.join(" "), ["note", "note", "orders.ts:4"]);
});

const PRELOAD = {
  "bunfig.toml": 'preload = ["aspect-weaver/bun/preload"]\n[test]\npreload = ["aspect-weaver/bun/preload"]',
};

test.serial("Bun runs, tests and builds woven code, and stops at an error", (t) => {
  const large = installation.project({ ...appWith({ module: "preserve", plugins: [] }), ...PRELOAD });
  checkRuns(t, run(large, BUN, "src/main.ts"), "the tour", TRACE);

  const project = installation.project({
    ...nodeAppFiles("module"),
    ...PRELOAD,
    ...testFile('import { it } from "bun:test";'),
    "build.mjs": `
      import aspectWeaver from "aspect-weaver/bun";
      await Bun.build({ entrypoints: ["src/main.ts"], outdir: "dist", sourcemap: "inline", plugins: [aspectWeaver()] });`,
  });
  checkRuns(t, run(project, BUN, "src/main.ts"));
  t.regex(run(project, BUN, "test").stdout, /note\nbody 2/);
  t.like(run(project, BUN, "build.mjs"), { status: 0, stderr: "" });
  checkRuns(t, project.node("--enable-source-maps", "dist/main.js"));

  project.write({ "aspects.config.json": advising("within(", "note", ASPECT) });
  const { status, stdout, stderr } = run(project, BUN, "src/main.ts");
  t.deepEqual([status, stdout, /TS97010/.test(stderr)], [1, "", true]);
});

test.serial("Bun.serve weaves the scripts of a page", (t) => {
  const project = installation.project({
    ...singleProject(),
    "bunfig.toml": '[serve.static]\nplugins = ["aspect-weaver/bun"]',
    "index.html": '<script type="module" src="./src/main.ts"></script>',
    "serve.mjs": `
      import page from "./index.html";
      const server = Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, routes: { "/": page } });
      const textOf = async (path) => (await fetch(new URL(path, server.url))).text();
      (0, eval)(await textOf(/src="(.*?)"/.exec(await textOf("/"))[1]));
      await server.stop(true);`,
  });
  t.like(run(project, BUN, "serve.mjs"), { stdout: "note\nbody\n", stderr: "" });
});

for (const flag of ["--watch", "--hot"]) {
  test.serial(`bun ${flag} follows the config and other files' types, and recovers`, async (t) => {
    const project = installation.project({ ...nodeAppFiles("module"), ...WATCHED, ...PRELOAD });
    await checkWatch(t, project, new Running(t, project, { program: BUN }, flag, "src/main.ts"));
  });
}
