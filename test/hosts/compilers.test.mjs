import fs from "node:fs";
import test from "ava";
import { BUILDS, checkBuilds, checkReferences, checkWatch, WATCHES } from "../builds/freshness.mjs";
import { LISTING_CONFIGS } from "../builds/layouts.mjs";
import { Running } from "../builds/processes.mjs";
import { appWith, BROKEN_CONFIG, Installation, TRACE } from "./installed.mjs";

const TSPC = "node_modules/ts-patch/bin/tspc.js";
const TTSC = "node_modules/ttypescript/bin/tsc";
const BIN = "node_modules/.bin/aspect-weaver";
const AS_SOURCE_TRANSFORMER = [{ transform: "aspect-weaver/transformer" }];
const CLEAN = { status: 0, stdout: "", stderr: "" };

const withExtensions = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name,
      name.endsWith(".ts") ? text.replace(/(from "\.[^"]*)"/g, '$1.js"') : text,
    ]),
  );

function checkApp(t, installation, command, options, esm = false) {
  const project = installation.project(withExtensions(appWith(options)), { esm });
  t.deepEqual(project.node(command), CLEAN);
  t.deepEqual(project.run(), TRACE);
}

/** Imports every entry that ends up in an application, and the plugins that go into a TypeScript config file. */
function checkDeclarations(t, installation, command, plugins) {
  const project = installation.project(appWith({ skipLibCheck: false, noEmit: true, plugins }));
  const entries = ["", "/runtime", "/vite", "/rollup", "/esbuild", "/webpack", "/aspects/timing"];
  const imports = entries.map((entry, index) => `export import entry${index} = require("aspect-weaver${entry}");`);
  project.write({ "src/entries.ts": imports.join("\n") });
  t.deepEqual(project.node(command), CLEAN);
}

const GENERATIONS = [
  ["typescript@5.0", "ts-patch@3"],
  ["typescript@5.9", "ts-patch@3"],
  ["typescript@6.0", "ts-patch@3"],
  ["typescript@6.0", "ts-patch@4"],
];

for (const packages of GENERATIONS) {
  const title = `tspc with ${packages.join(" and ")}`;
  let installation;

  test.serial(`${title} weaves CommonJS with legacy decorators`, (t) => {
    installation = new Installation(...packages);
    t.log(installation.versionOf("typescript"), installation.versionOf("ts-patch"));
    checkApp(t, installation, TSPC, {});

    const listing = installation.project(appWith({ noEmitOnError: true }, LISTING_CONFIGS));
    t.deepEqual(listing.node(TSPC), CLEAN);
    t.deepEqual(listing.run(), TRACE);
  });

  test.serial(`${title} weaves ES modules with standard decorators`, (t) =>
    checkApp(t, installation, TSPC, { experimentalDecorators: false }, true),
  );

  test.serial(`${title} weaves down to ES2015, as a source transformer`, (t) =>
    checkApp(t, installation, TSPC, { target: "es2015", plugins: AS_SOURCE_TRANSFORMER }),
  );

  test.serial(`${title} loads the declarations`, (t) => checkDeclarations(t, installation, TSPC, []));

  // `npm test` has these for the checkout's own versions.
  if (packages.join() === "typescript@6.0,ts-patch@3") continue;

  for (const [mode, { args, files }] of Object.entries(BUILDS)) {
    test.serial(`${title} leaves no stale output under ${mode}`, (t) => {
      const project = installation.project(files);
      checkBuilds(t, project, () => project.node(TSPC, ...args));
    });
  }

  test.serial(`${title} follows a referenced project`, (t) => {
    const project = installation.project({});
    checkReferences(t, project, () => project.node(TSPC, "-b"));
  });

  for (const [mode, { args, files }] of Object.entries(WATCHES)) {
    test.serial(`${title} leaves no stale output under ${mode}`, async (t) => {
      const project = installation.project(files);
      await checkWatch(t, project, new Running(t, project, TSPC, ...args));
    });
  }
}

test.serial("ttsc with TypeScript 4.9 weaves, and fails on an error without a stack trace", (t) => {
  const installation = new Installation("typescript@4.9", "ttypescript@1.5.15");
  checkApp(t, installation, TTSC, { plugins: AS_SOURCE_TRANSFORMER });
  checkApp(t, installation, TTSC, { plugins: AS_SOURCE_TRANSFORMER }, true);
  checkApp(t, installation, TTSC, { module: "commonjs", target: "es2015", plugins: AS_SOURCE_TRANSFORMER });
  checkDeclarations(t, installation, TTSC, []);

  // The entry that is written for ts-patch serves too.
  checkApp(t, installation, TTSC, {});

  const built = installation.project(appWith({ incremental: true }));
  t.regex(built.node(BIN, "build").stdout, /TypeScript 4\.9\.\d+ \(the project's\)/);
  t.deepEqual(built.run(), TRACE);

  const project = installation.project({ ...appWith({ plugins: AS_SOURCE_TRANSFORMER }), ...BROKEN_CONFIG });
  const { status, stdout, stderr } = project.node(TTSC);
  t.regex(stdout, /^aspects\.config\.json\(\d+,\d+\): error TS97022: [^\n]*\n$/);
  t.deepEqual([status, stderr, fs.existsSync(project.path("dist"))], [1, "", false]);
});

test.serial("a compiler that is too old gets a clear error", (t) => {
  const project = new Installation("typescript@4.7", "ttypescript@1.5.15").project(appWith({}));
  const { status, stdout, stderr } = project.node(TTSC);
  t.regex(stdout, /^error TS97040: aspect-weaver needs TypeScript 4\.9 to 6, not 4\.7\.\d+\./);
  t.deepEqual([status, stderr, fs.existsSync(project.path("dist"))], [1, "", false]);
});

test.serial("on TypeScript 7, assertWoven catches tsc, which ignores plugins, and aspect-weaver build weaves", (t) => {
  const project = new Installation("typescript@7").project(appWith({}));
  t.like(project.node("node_modules/.bin/tsc"), { status: 0 });
  const { status, stderr } = project.node("dist/main.js");
  t.regex(stderr, /this file was built without the weaver/);
  t.not(status, 0);

  t.regex(project.node(BIN, "build").stdout, /^Using TypeScript 7\.[\d.]+ \(the project's\)/);
  t.deepEqual(project.run(), TRACE);
});
