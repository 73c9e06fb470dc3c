// Projects for the tests of stale output. In each, `work` prints "body" after whatever advises it.
import { Project } from "../support/project.mjs";

export const PLUGINS = [{ transform: "aspect-weaver/transformer", transformProgram: true }];

export const advising = (pointcut, method = "note", module = "./src/log.ts") => ({
  aspects: [{ module, advice: [{ kind: "before", method, pointcut }] }],
});

export const SERVICES = "execution(* Service+.work())";

export const LOG = `
  export function note() { console.log("note"); }
  export function other() { console.log("other"); }`;

export const base = (heritage) => `
  export interface Service { work(): void }
  export class Base ${heritage} { work() {} }`;

export const audit = (pointcut) => `
  import { Aspect, Before } from "aspect-weaver";
  @Aspect() export class Audit { @Before("${pointcut}") record() { console.log("audit"); } }`;

export const SOURCES = {
  "src/log.ts": LOG,
  "src/base.ts": base("implements Service"),
  // Orders learns of a change in base.ts through a file whose declarations stay the same.
  "src/middle.ts": 'import { Base } from "./base";\nexport class Middle extends Base {}',
  "src/orders.ts":
    'import { Middle } from "./middle";\nexport class Orders extends Middle { work() { console.log("body"); } }',
  "src/main.ts": 'import { Orders } from "./orders";\nnew Orders().work();',
};

export function tsconfig(options = {}, rest = {}) {
  const compilerOptions = {
    rootDir: "src",
    outDir: "dist",
    target: "es2022",
    module: "node16",
    lib: ["es2020"],
    types: [],
    skipLibCheck: true,
    experimentalDecorators: true,
    resolveJsonModule: true,
    plugins: PLUGINS,
    ...options,
  };
  return { compilerOptions, include: ["src", "globals.d.ts"], ...rest };
}

export const LISTING_CONFIGS = { include: ["src", "globals.d.ts", "aspects.config.json", "base.json"] };

/** The advice is in base.json, which aspects.config.json extends. */
export const singleProject = (options, rest) => ({
  ...SOURCES,
  "aspects.config.json": { extends: "./base.json", unmatched: "ignore" },
  "base.json": advising(SERVICES),
  "tsconfig.json": tsconfig(options, rest),
});

/** One change after another to `singleProject`, and what the program prints after each. */
export const CHANGES = [
  ["an extended config", { "base.json": advising(SERVICES, "other") }, ["other", "body"]],
  ["the config, to no advice", { "aspects.config.json": {} }, ["body"]],
  ["the config", { "aspects.config.json": { ...advising(SERVICES), unmatched: "ignore" } }, ["note", "body"]],
  ["a type in another file", { "src/base.ts": base("") }, ["body"]],
  ["a new aspect", { "src/audit.ts": audit("execution(* Orders.work())") }, ["audit", "body"]],
  ["an aspect's pointcut", { "src/audit.ts": audit("execution(* Base.work()) && within(Base)") }, ["body"]],
  ["the type again", { "src/base.ts": base("implements Service") }, ["note", "body"]],
];

/** `app` is woven with an aspect of `lib`, which it does not import. */
export const twoProjects = () => ({
  "tsconfig.json": { files: [], references: [{ path: "app" }] },
  "lib/tsconfig.json": tsconfig({ composite: true, plugins: [] }, { include: ["src", "../globals.d.ts"] }),
  "lib/src/log.ts": LOG,
  "lib/src/base.ts": base("implements Service"),
  "app/tsconfig.json": tsconfig(
    { composite: true },
    { include: ["src", "../globals.d.ts", "aspects.config.json"], references: [{ path: "../lib" }] },
  ),
  "app/aspects.config.json": { ...advising(SERVICES, "note", "../lib/src/log.ts"), unmatched: "ignore" },
  "app/src/main.ts": `
    import { Base } from "../../lib/dist/base";
    class Orders extends Base { async work() { console.log("body"); } }
    new Orders().work();`,
});

export const projectOf = (files) => new Project({ files });
