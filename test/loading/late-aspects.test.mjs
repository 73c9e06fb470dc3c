// An aspect that imports what it advises.
import test from "ava";
import { Project } from "../support/project.mjs";
import { audited, built, changedFiles, drive, entry, FORMATS } from "./setting.mjs";

const LOGGER = `
  export class Logger { log(text: string) { console.log(text); } }
  export function createLogger() { return new Logger(); }`;

const auditUsing = (imports, setUp, logger = "logger") => `
  ${imports}
  ${setUp}
  export class Audit { note(jp: any) { ${logger}.log("advice " + jp.signature.name); } }`;

const BUILDS_LOGGER = auditUsing(`import { createLogger } from "./logger.js";`, `const logger = createLogger();`);
const USES_LOGGER_LATER = auditUsing(`import { Logger } from "./logger.js";`, "", "new Logger()");

const TRAP = {
  "src/audit.ts": BUILDS_LOGGER,
  "src/logger.ts": LOGGER,
  "src/main.ts": `import { Logger } from "./logger.js"; new Logger().log("main");`,
  "src/other.ts": `export const other = 1;`,
};

const LOG = `new m.Logger().log("outside");`;
const NO_SYNC_ESM = "--no-experimental-require-module";
const withSyncEsm = process.features.require_module ? test : test.skip;

for (const [format, settings] of Object.entries(FORMATS)) {
  const exactly = settings.esm ? withSyncEsm : test;

  test(`${format}: an aspect that builds a logger at its top level advises that logger`, (t) => {
    const project = built(audited({ files: TRAP, ...settings }));
    t.deepEqual(project.run(), ["advice log", "main"]);
    t.deepEqual(project.run("dist/logger.js"), []);
    t.deepEqual(project.run("dist/audit.js"), []);
  });

  exactly(`${format}: also for an outside caller that imports the logger alone`, (t) => {
    const project = built(audited({ files: TRAP, ...settings }));
    t.deepEqual(drive(project, "dist/logger.js", LOG), ["advice log", "outside"]);
  });

  exactly(`${format}: a file that is imported on demand loads no sooner, and is advised at once`, (t) => {
    const files = {
      ...TRAP,
      "src/logger.ts": `${LOGGER} console.log("logger loads");`,
      "src/main.ts": `console.log("main"); import("./logger.js").then((m) => { ${LOG} }); export {};`,
    };
    t.deepEqual(built(audited({ files, ...settings })).run(), ["main", "logger loads", "advice log", "outside"]);
  });

  test(`${format}: advice waits for the aspect's imports, even where a barrel has loaded the aspect first`, (t) => {
    const files = {
      "src/index.ts": `export * from "./audit.js"; export * from "./logger.js";`,
      "src/audit.ts": auditUsing(`import { logger } from "./index.js";`, ""),
      "src/logger.ts": `${LOGGER} export const logger = createLogger();`,
      "src/main.ts": `import { logger } from "./index.js"; logger.log("main");`,
    };
    const project = built(audited({ files, ...settings }));
    t.deepEqual(project.run(), ["advice log", "main"]);
    for (const file of ["index", "audit", "logger"]) t.deepEqual(project.run(`dist/${file}.js`), []);
  });

  test(`${format}: an import that the compiler drops makes no file wait`, (t) => {
    const files = {
      "src/audit.ts": `
        import { Order, Level, place } from "./main.js";
        export class Audit {
          last?: Order;
          note(place: any) { console.log("advice", place.signature.name, Level.High, { Order: 2 }.Order); }
        }`,
      "src/main.ts": `export class Order {} export const enum Level { High = 1 } export function place() {} place();`,
    };
    t.deepEqual(built(audited({ files, ...settings })).run(), ["advice place 1 2"]);
  });

  test(`${format}: an aspect in a cycle advises its own top level only once its imports have run`, (t) => {
    const files = {
      "src/logger.ts": `import "./audit.js"; ${LOGGER}`,
      "src/audit.ts": `${USES_LOGGER_LATER} function work() { console.log("work"); } work();`,
    };
    const project = built(audited({ files, ...settings }));
    t.deepEqual(project.run("dist/audit.js"), ["advice work", "work"]);
    t.deepEqual(project.run("dist/logger.js"), ["work"]);
  });

  test(`${format}: an entry that holds one aspect is advised by another, whose imports the first advises`, (t) => {
    const files = {
      ...TRAP,
      "src/main.ts": `export class Own { note() { console.log("own"); } } function work() {} work();`,
    };
    const aspects = [entry("./src/audit.ts"), entry("./src/main.ts", undefined, { class: "Own" })];
    const project = built(new Project({ files, config: { aspects }, ...settings }));
    t.deepEqual(project.run(), ["own", "advice work", "own"]);
  });

  test(`${format}: an aspect in the same file as its targets, exported or not`, (t) => {
    const files = {
      "src/main.ts": `
        import { Aspect, Before } from "aspect-weaver";
        import { helper } from "./helper.js";
        @Aspect() class Hidden { @Before("execution(* *(..))") note() { console.log("hidden"); } }
        @Aspect() export default class { @Before("execution(* work())") note() { console.log("default"); } }
        function work() { helper(); }
        work();`,
      "src/helper.ts": `export function helper() {}`,
    };
    t.deepEqual(built(new Project({ files, config: {}, ...settings })).run(), ["hidden", "default", "hidden"]);
  });
}

test("CommonJS: only the aspect and the file that it advises change", (t) => {
  t.deepEqual(changedFiles(audited({ files: TRAP })), ["dist/audit.js", "dist/logger.js"]);
});

test("ESM: a file imports an aspect that uses nothing of it while loading, and its importers stay as they are", (t) => {
  const project = audited({ files: { ...TRAP, "src/audit.ts": USES_LOGGER_LATER }, esm: true });
  t.deepEqual(changedFiles(project), ["dist/audit.js", "dist/logger.js"]);
  t.deepEqual(drive(project, "dist/logger.js", LOG, NO_SYNC_ESM), ["advice log", "outside"]);
  t.deepEqual(project.run("dist/audit.js"), []);
});

test("ESM: a file is not made to import an aspect that may use it while loading", (t) => {
  const uses = {
    direct: `const logger = new Logger();`,
    "through a function": `function make() { return new Logger(); } const logger = make();`,
    "through an arrow": `const make = () => new Logger(), logger = make();`,
    "as a base class": `class Sub extends Logger {} let logger: any;`,
    "in a static field": `class Holder { static one = new Holder(); logger = new Logger(); } let logger: any;`,
    "through a decorator": `const made = (c: any, _: any) => { new c(); }; @made class Holder { l = new Logger(); } let logger: any;`,
    "in a namespace": `namespace inner { export const l = new Logger(); } let logger: any;`,
  };
  const folders = Object.values(uses).map((setUp, index) => ({ setUp, name: `case${index}` }));
  const files = folders.flatMap(({ name, setUp }) => [
    [`src/${name}/logger.ts`, LOGGER],
    [`src/${name}/audit.ts`, auditUsing(`import { Logger } from "./logger.js";`, setUp, "(logger ?? new Logger())")],
  ]);
  const aspects = folders.map(({ name }) => entry(`./src/${name}/audit.ts`, `execution(* ${name}.Logger.*(..))`));
  const main = folders.map(({ name }) => `(await import("./dist/${name}/logger.js"));`).join("\n");
  const project = new Project({
    files: { ...Object.fromEntries(files), "all.js": main },
    config: { aspects },
    esm: true,
  });
  t.deepEqual(built(project).run("all.js"), []);
});

test("ESM: where the aspect cannot be loaded at once, the first calls warn and the later ones are advised", (t) => {
  const files = { ...TRAP, "src/audit.ts": `${BUILDS_LOGGER} await 0;` };
  const project = built(audited({ files, esm: true }));
  t.deepEqual(project.run(), ["advice log", "main"]);
  const [warning, ...rest] = drive(
    project,
    "dist/logger.js",
    `console.warn = console.log; ${LOG} ${LOG} process.once("beforeExit", () => { ${LOG} });`,
  );
  t.regex(warning, /a call ran unadvised because app\/src\/audit\.ts#Audit is not loaded yet/);
  t.deepEqual(rest, ["outside", "outside", "advice log", "outside"]);
});

test("ESM: a callback into a late file does not load the aspect over half-loaded modules", (t) => {
  const files = {
    "src/hooks.ts": `export const hooks: (() => void)[] = [];`,
    "src/logger.ts": `import { hooks } from "./hooks.js"; ${LOGGER} hooks.push(createLogger);`,
    "src/plugin.ts": `import { hooks } from "./hooks.js"; hooks.forEach((hook) => hook());`,
    "src/app.ts": `import { Logger } from "./logger.js"; import "./plugin.js"; export const shared = new Logger();`,
    "src/audit.ts": auditUsing(`import { shared } from "./app.js";`, `const logger = shared;`),
    "src/main.ts": `import { shared } from "./app.js"; shared.log("main");`,
  };
  t.deepEqual(built(audited({ files, esm: true })).run(), ["advice log", "main"]);
});

test("ESM: an aspect that awaits an import of what it advises does not deadlock", (t) => {
  const audit = auditUsing("", `const logger = (await import("./logger.js")).createLogger();`);
  const project = built(audited({ files: { ...TRAP, "src/audit.ts": audit }, esm: true }));
  t.deepEqual(project.run(), ["advice log", "main"]);
  t.deepEqual(project.run("dist/logger.js"), []);
});

test("CommonJS: a `require` inside a function counts as an import", (t) => {
  const audit = auditUsing("", `const make = () => require("./logger.js").createLogger(); const logger = make();`);
  t.deepEqual(built(audited({ files: { ...TRAP, "src/audit.ts": audit } })).run(), ["advice log", "main"]);
});

test("CommonJS: `export =` takes effect before the aspect loads", (t) => {
  const files = {
    "src/logger.ts": `import Shape = require("./shape.js"); export = class Logger implements Shape { log(text: string) { console.log(text); } };`,
    "src/shape.ts": `interface Shape {} export = Shape;`,
    "src/audit.ts": auditUsing(`import Logger = require("./logger.js");`, `const logger = new Logger();`),
  };
  const project = built(audited({ files }));
  t.deepEqual(drive(project, "dist/logger.js", `new m().log(m.__esModule);`), ["advice log", "undefined"]);
});

test("CommonJS: a file that failed to load once is advised when it has loaded", (t) => {
  const files = {
    ...TRAP,
    "src/logger.ts": `${LOGGER} if (!process.env.READY) throw new Error("not ready");`,
    "src/main.ts": `
      try { require("./logger.js"); } catch { process.env.READY = "1"; }
      require("./logger.js").createLogger();`,
  };
  t.deepEqual(built(audited({ files })).run(), ["advice createLogger"]);
});

withSyncEsm("an .mts aspect that imports the .cts file it advises loads from either", (t) => {
  const files = {
    "src/logger.cts": LOGGER,
    "src/audit.mts": BUILDS_LOGGER.replace("logger.js", "logger.cjs"),
    "src/main.mts": `import { Logger } from "./logger.cjs"; new Logger().log("main");`,
  };
  const project = built(new Project({ files, config: { aspects: [entry("./src/audit.mts")] } }));
  t.deepEqual(project.run("dist/main.mjs"), ["advice log", "main"]);
  t.deepEqual(project.run("dist/audit.mjs"), []);
  t.deepEqual(drive(project, "dist/logger.cjs", LOG), ["advice log", "outside"]);
});
