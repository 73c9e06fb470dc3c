// What `doctor` says of a command line, and what `init` makes of it. «» marks what is inserted.
import test from "ava";
import { contents, init, packageWith, statuses } from "./packages.mjs";

const IMPORT = "« --import aspect-weaver/register»";
const REQUIRE = "« -r aspect-weaver/register»";

const before = (marked) => marked.replace(/«.*?»/g, "");
const after = (marked) => marked.replace(/[«»]/g, "");
const named = (lines, name = (index) => `s${index}`) =>
  Object.fromEntries(lines.map((line, index) => [name(index), line]));
const scriptsOf = (project) => JSON.parse(project.read("package.json")).scripts;

/** The lines that `doctor` judges otherwise than as `status`. */
function others(project, status) {
  const found = statuses(project);
  return Object.entries(scriptsOf(project)).flatMap(([name, line]) =>
    found[name] === status ? [] : `${found[name]}: ${line}`,
  );
}

test("init inserts into each command that needs it, through quotes and other programs", (t) => {
  const lines = [
    `tsx${IMPORT} src/main.ts`,
    `tsx watch${IMPORT} --clear-screen=false src/main.ts`,
    `tsx --env-file .env watch${IMPORT} src/main.ts`,
    `tsx${IMPORT} --test "src/**/*.test.ts"`,
    `node${IMPORT} --import tsx --test`,
    `node${IMPORT} --test`,
    `node${IMPORT} --import=tsx --watch src/main.ts`,
    `node${IMPORT} --env-file .env --experimental-strip-types src/main.ts`,
    `node${IMPORT} -r ts-node/register src/main`,
    `node${IMPORT} --loader ts-node/esm src/main.ts`,
    `NODE_OPTIONS='--import tsx' node${IMPORT} src/main`,
    `node${IMPORT} src/main.ts --import aspect-weaver/register`,
    `ts-node${REQUIRE} -T src/main.ts`,
    `ts-node-dev${REQUIRE} --respawn src/main.ts`,
    `mocha« --require aspect-weaver/register» --import tsx 'test/**/*.ts'`,
    `c8 -r lcov mocha« --require aspect-weaver/register» -r ts-node/register`,
    `NODE_ENV=test A="b c" tsx${IMPORT} src/main.ts`,
    `cross-env NODE_ENV=dev npx -y tsx@4${IMPORT} src/main.ts`,
    `dotenv -e .env -- ./node_modules/.bin/tsx${IMPORT} src/main.ts`,
    `pnpm exec tsx${IMPORT} src/main.ts`,
    `yarn tsx${IMPORT} src/main.ts`,
    `rimraf dist && echo "tsx é \\"x\\" && y" ; tsx${IMPORT} src/a.ts || tsx${IMPORT} src/b.ts > log 2>&1 # tsx c.ts`,
    `(cd src && tsx${IMPORT} main.ts) | tee log`,
    `if [ -f .env ]; then tsx${IMPORT} src/main.ts; fi`,
    `concurrently -n a,b -k "tsx watch${IMPORT} src/a.ts" 'A=1 tsx${IMPORT} src/b.ts'`,
    `sh -c "nodemon --exec \\"tsx${IMPORT} src/main.ts\\""`,
    `nodemon --watch src -e ts --exec tsx${IMPORT} src/main.ts`,
    `nodemon${REQUIRE} src/main.ts`,
    `NODE_OPTIONS="--import aspect-weaver/register" && tsx${IMPORT} src/main.ts`,
    `tsc« --noEmit && aspect-weaver build»`,
    `rm -rf dist && tsc -p tsconfig.json« --noEmit && aspect-weaver build -p tsconfig.json» && cp a dist`,
    `«aspect-weaver weave --out .aspect-weaver && »bun build «.aspect-weaver/»src/main.ts --outdir dist --target bun`,
    `«aspect-weaver weave --out .aspect-weaver && »esbuild --bundle «.aspect-weaver/»./src/main.ts --outfile=dist/a.js`,
    `«aspect-weaver weave --out .aspect-weaver && »esbuild «.aspect-weaver/»"src/**/*.ts" --outdir=dist`,
    `«aspect-weaver »nest start -b swc --watch`,
  ];
  const project = packageWith(named(lines.map(before)));
  t.deepEqual(others(project, "unwoven"), []);
  init(t, project);
  t.deepEqual(Object.values(scriptsOf(project)), lines.map(after));
  t.deepEqual(others(project, "weaves"), []);
});

test("where nothing can follow tsc, the weaver's build takes its place; with ts-patch, tspc does", (t) => {
  const lines = {
    "tsc -w --preserveWatchOutput": "aspect-weaver build -w",
    "tsc -b tsconfig.json": "aspect-weaver build -p tsconfig.json",
    "A=1 tsc || true": "A=1 aspect-weaver build || true",
    'concurrently "tsc --watch" "nodemon dist/main.js"':
      'concurrently "aspect-weaver build --watch" "nodemon dist/main.js"',
  };
  const project = packageWith(named(Object.keys(lines)));
  init(t, project);
  t.deepEqual(Object.values(scriptsOf(project)), Object.values(lines));
  t.deepEqual(others(project, "weaves"), []);

  const patched = packageWith({ build: "tsc --outDir lib -w" }, {}, ["typescript", "ts-patch"]);
  init(t, patched);
  t.deepEqual([scriptsOf(patched), statuses(patched)], [{ build: "tspc --outDir lib -w" }, { build: "weaves" }]);
});

const LEFT_ALONE = {
  weaves: [
    "aspect-weaver build --watch",
    "tspc -b",
    "ts-node -C ts-patch/compiler src/main.ts",
    "NODE_OPTIONS=--import=aspect-weaver/register tsx src/main.ts",
    'export NODE_OPTIONS="$NODE_OPTIONS --import aspect-weaver/register" && mocha --import tsx',
    "bun --preload aspect-weaver/bun/preload src/main.ts",
    "aspect-weaver weave --out .woven && swc .woven -d dist",
    "aspect-weaver weave -o .woven && tsx .woven/src/main.ts && tsup .woven/src/main.ts",
  ],
  unwoven: [
    "tsc --outDir lib",
    "tsc src/main.ts",
    "concurrently tsc",
    "swc src -d dist",
    "aspect-weaver weave --out .woven && babel src -d dist",
    "node -r @swc-node/register src/main.ts",
    "tsup --no-config",
    "rollup src/main.ts",
    "jest",
  ],
  unknown: [
    "node scripts/anything.mjs",
    "node dist/main.js",
    "some-tool && tsx --import aspect-weaver/register src/main.ts",
    "$RUNNER src/main.ts",
    "$(which tsx) src/main.ts",
    "bash build.sh",
    "npm run missing",
    "npm run s7",
    "vite --config $CONFIG",
    "constructor",
  ],
  undefined: [
    "",
    "tsc --noEmit",
    "tsc --emitDeclarationOnly",
    "eslint . && prettier --check .",
    "echo 'tsx src/main.ts",
    "npm ci && aspect-weaver list",
  ],
};

for (const [status, lines] of Object.entries(LEFT_ALONE)) {
  test(`init leaves alone these scripts, whose status is ${status}`, (t) => {
    const project = packageWith(named(lines));
    const files = contents(project);
    const stdout = init(t, project);
    t.deepEqual(contents(project), files);
    t.deepEqual(others(project, status === "undefined" ? undefined : status), []);
    t.is(stdout.match(/To fix by hand/g)?.length ?? 0, status === "unwoven" ? lines.length : 0);
  });
}

test("a script is as woven as those that it runs, and as the build whose output it runs", (t) => {
  const scripts = {
    build: "tsc",
    "dev:api": "tsx src/main.ts",
    start: "node dist/main",
    a: "npm run --silent build && node .",
    b: "pnpm dev:api",
    c: "yarn run build",
    d: 'concurrently "npm:dev:*"',
    e: "run-p -l build dev:*",
    f: "node --run build",
    g: "bun run dev:api",
    h: "mocha dist/test",
  };
  const project = packageWith({}, { "package.json": { main: "dist/main.js", scripts } });
  t.deepEqual(others(project, "unwoven"), []);
  init(t, project);
  t.deepEqual(others(project, "weaves"), []);
  t.like(scriptsOf(project), {
    ...scripts,
    build: "tsc --noEmit && aspect-weaver build",
    "dev:api": after(`tsx${IMPORT} src/main.ts`),
  });
});

test("output that one of several builds leaves unwoven is not said to weave", (t) => {
  const project = packageWith({ build: "aspect-weaver build", quick: "swc src -d dist", start: "node dist/main.js" });
  t.deepEqual(statuses(project), { build: "weaves", quick: "unwoven", start: "unknown" });
});

test("an edit that would break another script is left to the user", (t) => {
  const scripts = { tsc: "tsc -w", check: "npm run tsc -- --noEmit" };
  const project = packageWith(scripts);
  t.regex(init(t, project), /To fix by hand: use 'aspect-weaver build' for tsc/);
  t.deepEqual(scriptsOf(project), scripts);
});

test("a script that runs in a folder with no config is not wired", (t) => {
  const project = packageWith({ site: "cd site && vite", docs: "vite build site" }, { "site/tsconfig.json": {} });
  const files = contents(project);
  init(t, project);
  t.deepEqual([contents(project), statuses(project)], [files, { site: "unknown", docs: "unknown" }]);
});

test("package.json keeps its encoding, line ends and escapes", (t) => {
  const text = `\ufeff{\r\n\t"scripts" : { "dev":"echo \\u00e9\\/ && tsx${IMPORT} src/main.ts" }\r\n}`;
  const project = packageWith({}, { "package.json": before(text) });
  init(t, project);
  t.is(project.read("package.json"), after(text));
});

test("a placeholder of npm-run-all is no folder", (t) => {
  const scripts = { build: 'run-p check "only {@}" "only -- {1:-a}" --', only: "vite build", check: "vue-tsc --build" };
  const project = packageWith(scripts);
  const files = contents(project);
  init(t, project);
  t.deepEqual(
    Object.keys(contents(project)).filter((name) => !(name in files)),
    ["vite.config.mjs"],
  );
  t.deepEqual(statuses(project), { build: "weaves", only: "weaves" });
});
