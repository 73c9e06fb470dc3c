import test from "ava";
import { APP, appWith, BROKEN_CONFIG, Installation, LESS_ADVICE, linesOf, SHORT_TRACE, TRACE } from "./installed.mjs";

let installation;

test.before((t) => {
  const hosts = ["jest@30", "ts-jest@29", "ts-node@10", "typescript@5.9", "ts-patch@3"];
  installation = new Installation(...hosts, "@swc/core", "@swc/jest");
  t.log(hosts.map((host) => installation.versionOf(host.split("@")[0])).join(", "));
});

/** As an editor on Windows saves it. */
const MARKED = { "src/shop/stock.ts": `\ufeff${APP["src/shop/stock.ts"]}` };

const SWC = { jsc: { target: "es2022", parser: { syntax: "typescript", decorators: true } } };

const JEST_SETUPS = {
  "with type checks": { options: { module: "commonjs" } },
  "under isolatedModules": { options: { isolatedModules: true } },
  "for ES modules": {
    options: { module: "esnext", moduleResolution: "bundler", esModuleInterop: true },
    transform: { useESM: true },
    jest: { extensionsToTreatAsEsm: [".ts"] },
    flags: ["--experimental-vm-modules"],
  },
  "beside a patched compiler": { options: { module: "commonjs" }, transform: { compiler: "ts-patch/compiler" } },
  "in a preset that withAspects is given": { options: { module: "commonjs" }, config: '{ preset: "ts-jest" }' },
  "replaced by @swc/jest": {
    options: { module: "commonjs" },
    config: `async () => ({ transform: { "\\\\.ts$": ["@swc/jest", ${JSON.stringify(SWC)}] } })`,
  },
};

for (const [name, { options, transform = {}, jest, config, flags = [] }] of Object.entries(JEST_SETUPS)) {
  test.serial(`ts-jest ${name} weaves, and its cache follows the config`, (t) => {
    const project = installation.project({
      ...appWith(options),
      ...MARKED,
      "jest.config.js": config
        ? `module.exports = require("aspect-weaver/jest").withAspects(${config});`
        : `module.exports = ${JSON.stringify({ transform: { "\\.ts$": ["aspect-weaver/ts-jest", transform] }, ...jest })};`,
      "src/tour.test.ts": `
        import { tour } from "./tour";
        declare const test: any, process: any;
        test("tour", async () => void process.stdout.write((await tour()).join("\\n")));`,
    });
    const run = () => project.node(...flags, "node_modules/jest/bin/jest.js", "--cacheDirectory=.cache");
    const prints = (trace) => {
      const { status, stdout, stderr } = run();
      t.deepEqual([status, linesOf(stdout)], [0, trace], stderr);
    };
    prints(TRACE);
    project.write(LESS_ADVICE);
    prints(SHORT_TRACE);
    project.write(BROKEN_CONFIG);
    const { status, stderr } = run();
    t.regex(stderr, /error TS97022/);
    t.not(status, 0);
  });
}

const TS_NODE_SETUPS = {
  "with type checks": { flags: ["--files"] },
  "with --transpile-only": { flags: ["--transpile-only"] },
  "as a source transformer": { flags: ["--files"], options: { plugins: [{ transform: "aspect-weaver/transformer" }] } },
};

for (const [name, { flags, options }] of Object.entries(TS_NODE_SETUPS)) {
  test.serial(`ts-node ${name} weaves all that tspc does`, (t) => {
    const project = installation.project({ ...appWith(options), ...MARKED });
    const run = () =>
      project.node("node_modules/ts-node/dist/bin.js", "-C", "ts-patch/compiler", ...flags, "src/main.ts");
    t.deepEqual(run(), { status: 0, stdout: `${TRACE.join("\n")}\n`, stderr: "" });

    project.write(BROKEN_CONFIG);
    const { status, stdout, stderr } = run();
    t.regex(stderr, /error TS97022/);
    t.notRegex(stderr, /^\s+at /m);
    t.deepEqual([status, stdout], [1, ""]);
  });
}
