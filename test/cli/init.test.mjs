import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, ts } from "../support/project.mjs";
import { json, run, runBin } from "./command-line.mjs";
import { contents, folderWith, init, QUICK, statuses } from "./packages.mjs";

const ENTRY = '{ "transform": "aspect-weaver/transformer", "transformProgram": true }';
const GREETED = /greet called .*"Ada"/;
const MAIN = { "src/main.ts": "export const main = 1;" };

/** Builds with the plugin entry that `init` wrote, and runs what it said to run. */
function exampleIsAdvised(t, project, stdout) {
  project.build();
  t.regex(project.run(/^ {2}node (.*)$/m.exec(stdout)[1])[0], GREETED);
}

function parsed(project, name = "tsconfig.json") {
  return ts.getParsedCommandLineOfConfigFile(project.path(name), {}, ts.sys);
}

function outputsOf(project, name) {
  const config = parsed(project, name);
  const [output] = ts.getOutputFileNames(config, project.path("src/main.ts"), false);
  return [output, ts.getTsBuildInfoEmitOutputFilePath(config.options)];
}

test("in a bare folder it writes a project, and the commands that it prints show advice at work", (t) => {
  const project = folderWith({});
  const { status, stdout } = runBin(project.folder, ["init"]);
  t.is(status, 0);
  t.true(stdout.endsWith("\n  npx aspect-weaver build\n  node dist/aspects/example.js\n"));
  t.like(JSON.parse(project.read("tsconfig.json")), {
    compilerOptions: { plugins: [JSON.parse(ENTRY)], resolveJsonModule: true },
    include: ["src", "aspects.config.json"],
  });
  const built = run(project.folder, ["build"]);
  t.regex(built.stdout, /Building tsconfig\.json\n$/);
  t.regex(project.run("dist/aspects/example.js")[0], GREETED);
  t.regex(run(project.folder, ["init"]).stdout, /Nothing was changed/);
});

test("a new tsconfig lists Node's types if they are installed", (t) => {
  const typesIn = (project) => (init(t, project), parsed(project).options.types);
  const installed = { "node_modules/@types/node/package.json": {}, "node_modules/@types/node/index.d.ts": "" };
  t.deepEqual([typesIn(folderWith(installed)), typesIn(folderWith({}))], [["node"], undefined]);
});

for (const type of ["commonjs", "module"]) {
  test(`works on the output of tsc --init in a ${type} package, and keeps every line of it`, (t) => {
    const project = folderWith({ "package.json": { type } });
    project.node(path.join(CHECKOUT, "node_modules/typescript/bin/tsc"), "--init");
    const before = project.read("tsconfig.json");
    const stdout = init(t, project);
    const added = `    "plugins": [${ENTRY}],\n    "resolveJsonModule": true,\n  },\n  "include": ["**/*", "aspects.config.json"]\n}`;
    t.is(project.read("tsconfig.json"), before.replace("  }\n}", added));
    exampleIsAdvised(t, project, stdout);
  });
}

test("keeps comments, tabs, CRLF, other plugins and the style of each list", (t) => {
  const lines = (...texts) => texts.join("\r\n");
  const project = folderWith({
    ...MAIN,
    "tsconfig.json": lines(
      "{ // top",
      '\t"compilerOptions": {',
      '\t\t"plugins": [',
      '\t\t\t{ "name": "editor" } // for the editor',
      "\t\t],",
      '\t\t"lib":["es2020"] /* a, b */ // last',
      '\t\t// "strict": true',
      "\t},",
      '\t"include": [ "src" ]',
      "}",
    ),
  });
  init(t, project);
  const expected = lines(
    "{ // top",
    '\t"compilerOptions": {',
    '\t\t"plugins": [',
    '\t\t\t{ "name": "editor" }, // for the editor',
    `\t\t\t${ENTRY}`,
    "\t\t],",
    '\t\t"lib":["es2020"], /* a, b */ // last',
    '\t\t"resolveJsonModule": true',
    '\t\t// "strict": true',
    "\t},",
    '\t"include": [ "src", "aspects.config.json" ]',
    "}",
  );
  t.is(project.read("tsconfig.json"), expected);
});

test("keeps the encoding of the tsconfig", (t) => {
  const encodings = [
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text, "latin1"),
  ];
  const tsconfig = (plugins) => `// café\n{ "compilerOptions": { "resolveJsonModule": false${plugins} } }`;
  for (const encode of encodings) {
    const project = folderWith({ "tsconfig.json": encode(tsconfig("")), "aspects.config.json": {} });
    init(t, project);
    t.deepEqual(fs.readFileSync(project.path("tsconfig.json")), encode(tsconfig(`, "plugins": [${ENTRY}]`)));
  }
});

test("takes a tsconfig that is empty, or has null or repeated keys", (t) => {
  const texts = [
    "",
    "// nothing",
    "{}",
    "{\n}",
    '{ "compilerOptions": { "plugins": null } }',
    '{ "compilerOptions": {}, "compilerOptions": {} }',
  ];
  for (const text of texts) {
    const project = folderWith({ ...MAIN, "tsconfig.json": text });
    init(t, project);
    const { options, fileNames, errors } = parsed(project);
    t.deepEqual([options.plugins, errors], [[JSON.parse(ENTRY)], []], text);
    t.true(
      ["src/main.ts", "aspects.config.json"].every((name) => fileNames.includes(project.path(name))),
      text,
    );
  }
});

test("with extends, the inherited plugins and inputs stay, and the base is not touched", (t) => {
  const base = {
    compilerOptions: { ...QUICK, rootDir: "../src", outDir: "../out", plugins: [{ name: "editor" }] },
    include: ["../src"],
  };
  const project = folderWith({ ...MAIN, "config/base.json": base, "tsconfig.json": { extends: "./config/base.json" } });
  const stdout = init(t, project);
  t.deepEqual(parsed(project).options.plugins, [{ name: "editor" }, JSON.parse(ENTRY)]);
  t.deepEqual(JSON.parse(project.read("config/base.json")), base);
  t.true(parsed(project).fileNames.includes(project.path("aspects.config.json")));
  exampleIsAdvised(t, project, stdout);
  t.true(fs.existsSync(project.path("out/main.js")));
});

test("with a list of files, the new sources join it", (t) => {
  const compilerOptions = { ...QUICK, rootDir: "src", outDir: "dist" };
  const project = folderWith({
    ...MAIN,
    "src/unlisted.ts": "",
    "tsconfig.json": { compilerOptions, files: ["src/main.ts"] },
  });
  exampleIsAdvised(t, project, init(t, project));
  t.false(fs.existsSync(project.path("dist/unlisted.js")));
});

test("where the sources are not in src, the new ones go among them", (t) => {
  const tsconfig = { compilerOptions: QUICK, include: ["lib"] };
  const project = folderWith({ "lib/a/one.ts": "", "lib/two.ts": "", "tsconfig.json": tsconfig });
  t.regex(init(t, project), /Created lib\/aspects\/example\.ts/);
  t.deepEqual(JSON.parse(project.read("tsconfig.json")).include, ["lib", "aspects.config.json"]);
});

test("the output stays where it is", (t) => {
  const tsconfigs = [
    { compilerOptions: {} },
    { compilerOptions: { outDir: "dist", incremental: true } },
    { compilerOptions: { outDir: "dist", composite: true }, include: ["src"] },
    { compilerOptions: { outDir: "dist", rootDir: "." }, exclude: ["*.json"] },
  ];
  for (const tsconfig of tsconfigs) {
    const project = folderWith({ ...MAIN, "tsconfig.json": tsconfig });
    const before = outputsOf(project);
    init(t, project);
    t.deepEqual(outputsOf(project), before);
    t.true(
      ["src/main.ts", "aspects.config.json"].every((name) => parsed(project).fileNames.includes(project.path(name))),
    );
  }
});

test("it leaves the config unlisted where that would change a tsconfig that extends this one", (t) => {
  const project = folderWith({
    ...MAIN,
    "tsconfig.json": {},
    "tools/tsconfig.json": { extends: "../tsconfig.json" },
    "tools/seed.ts": "",
  });
  t.regex(init(t, project), /'tspc -b' will not see it change/);
  t.deepEqual(parsed(project, "tools/tsconfig.json").fileNames, [project.path("tools/seed.ts")]);
});

test("it overwrites no file", (t) => {
  const tsconfig = { compilerOptions: { ...QUICK, rootDir: "src", outDir: "dist" }, include: ["src"] };
  const mine = { "src/aspects/example.ts": "export const mine = 1;" };
  const project = folderWith({ ...mine, "tsconfig.json": tsconfig });
  exampleIsAdvised(t, project, init(t, project));
  t.like(contents(project), mine);

  const configured = folderWith({ ...MAIN, "tsconfig.json": tsconfig, "aspects.config.json": "{ /* mine */ }" });
  t.notRegex(init(t, configured), /Created/);
  t.is(configured.read("aspects.config.json"), "{ /* mine */ }");
});

test("-p names the tsconfig, and its plugin entry the config", (t) => {
  const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true, config: "config/aop.json" }];
  const tsconfig = { compilerOptions: { ...QUICK, rootDir: "src", outDir: "dist", plugins }, include: ["src"] };
  const project = folderWith({ "my app/tsconfig.build.json": tsconfig });
  const stdout = init(t, project, "-p", "my app/tsconfig.build.json");
  t.regex(stdout, /Created my app\/config\/aop\.json[^]*build -p "my app\/tsconfig\.build\.json"/);
  t.is(run(project.folder, ["build", "-p", "my app/tsconfig.build.json"]).status, 0);
  t.regex(project.run("my app/dist/aspects/example.js")[0], GREETED);
});

test("in a project with a web framework, one line is left to turn on, which logs its routes", (t) => {
  const project = folderWith(
    {
      "package.json": { dependencies: { hono: "*" } },
      "tsconfig.json": { compilerOptions: QUICK },
      "src/main.ts": 'import { Hono } from "hono";\nnew Hono().get("/orders", (c) => c.text(""));',
    },
    ["hono"],
  );
  init(t, project);
  const advised = () => json(project.folder, ["list"]).joinPoints.map(({ name }) => name);
  t.deepEqual(advised(), ["greet"]);
  project.write({ "aspects.config.json": project.read("aspects.config.json").replace('// { "use"', '{ "use"') });
  t.deepEqual(advised(), ["greet", "get /orders"]);
});

test("the example names aspect-weaver-runtime where the project lists it", (t) => {
  const project = folderWith({ "package.json": { dependencies: { "aspect-weaver-runtime": "*" } } });
  init(t, project);
  t.regex(project.read("src/aspects/example.ts"), /from "aspect-weaver-runtime\/annotations";/);
  t.notRegex(project.read("aspects.config.json"), /handlers/);
});

test("it says which build command suits what is installed", (t) => {
  const advice = (files, packages) => run(folderWith(files, packages).folder, ["init"]).stdout;
  const native = { "node_modules/typescript/package.json": { name: "typescript", version: "7.0.2" } };
  t.regex(advice({}, ["typescript", "ts-patch"]), /^ {2}npx tspc$/m);
  t.regex(advice({}, ["typescript"]), /^ {2}npx aspect-weaver build$/m);
  t.regex(advice(native, ["ts-patch"]), /TypeScript 7\.0\.2 runs no plugins[^]*^ {2}npx aspect-weaver build$/m);
  t.regex(advice({ "tsconfig.json": { compilerOptions: { noEmit: true } } }), /plugin for your bundler/);
});

test("it refuses a tsconfig that is broken or refers to one that is missing, and writes nothing", (t) => {
  const refusals = [
    ['{ "compilerOptions": { ', /tsconfig\.json\(1,\d+\): error TS1005/],
    [{ extends: "./gone.json" }, /gone\.json/],
    [{ files: [], references: [{ path: "app" }] }, /refers to 'app\/tsconfig\.json', which does not exist/],
  ];
  for (const [tsconfig, message] of refusals) {
    const project = folderWith({ "tsconfig.json": tsconfig });
    const before = contents(project);
    const { status, stderr } = run(project.folder, ["init"]);
    t.is(status, 1);
    t.regex(stderr, message);
    t.deepEqual(contents(project), before);
  }
});

test("it says how to get true lines in stack traces, where the output has no source maps", (t) => {
  const printed = (compilerOptions) => init(t, folderWith({ ...MAIN, "tsconfig.json": { compilerOptions } }));
  t.regex(printed(QUICK), /set "sourceMap": true in tsconfig\.json, and run node with --enable-source-maps/);
  for (const key of ["sourceMap", "noEmit"]) t.notRegex(printed({ ...QUICK, [key]: true }), /sourceMap/);
});

test("the config is no input of a tsconfig that another tool builds with", (t) => {
  const tsconfig = { compilerOptions: QUICK, include: ["src"] };
  const project = folderWith({
    ...MAIN,
    "tsconfig.json": tsconfig,
    "package.json": { scripts: { a: "tsc --noEmit && make" } },
  });
  init(t, project);
  t.deepEqual(JSON.parse(project.read("tsconfig.json")).include, ["src"]);
});

for (const [type, main] of Object.entries({
  commonjs: 'const { hello } = require("./hello");\n/** @Logged */\nfunction start() { hello("Ada"); }\nstart();',
  module: 'import { hello } from "./hello.js";\n/** @Logged */\nfunction start() { hello("Ada"); }\nstart();',
})) {
  test(`a JavaScript project of the type ${type} stays JavaScript, and its scripts weave`, (t) => {
    const scripts = {
      start: "node src/main.js",
      watch: "nodemon .",
      test: "node --test",
      spec: "mocha test/*.js",
      unit: "jest",
    };
    const exported = type === "module" ? "export { hello };" : "module.exports = { hello };";
    const project = folderWith({
      "package.json": { type, main: "src/main.js", scripts },
      "src/main.js": main,
      "src/hello.js": `/** @Logged */\nfunction hello(name) { return name; }\n${exported}`,
      "test/main.js": "",
    });
    t.is(run(project.folder, ["doctor"]).status, 1);
    init(t, project);
    t.deepEqual(
      Object.keys(contents(project)).filter((name) => /\.m?ts$|tsconfig/.test(name)),
      [],
    );
    t.deepEqual(Object.values(statuses(project)), Array(5).fill("weaves"));
    t.deepEqual(
      json(project.folder, ["list"]).joinPoints.map(({ name }) => name),
      ["greet", "hello", "start"],
    );
    const [, ...args] = JSON.parse(project.read("package.json")).scripts.start.split(" ");
    const { stdout, stderr } = project.node(...args);
    t.regex(stdout, /start called[^]*hello called .*"Ada"/, stderr);
  });
}
