import test from "ava";
import loader from "aspect-weaver/loader";
import aspectWeaver from "aspect-weaver/rollup";
import { json, run, SMALL_LIBRARY } from "../cli/command-line.mjs";
import { codeBlocks } from "../support/markdown.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";

const PROFILES = { Always: [], Dev: ["dev"], Either: ["dev", "eu"], NotTest: ["!test"], Both: ["dev", "!test"] };

const ASPECTS = Object.entries(PROFILES).map(
  ([name, profiles]) => `
    @Aspect({ profiles: ${JSON.stringify(profiles)} }) export class ${name} {
      @Before("execution(* work())") a() { console.log("${name}"); }
    }`,
);

const projectWith = (config = {}, options = {}) =>
  new Project({
    files: {
      "src/aspects.ts": `import { Aspect, Before } from "aspect-weaver";${ASPECTS.join("")}`,
      "src/main.ts": "export function work() {}\nexport function outer() { work(); }\nouter();",
    },
    config,
    options: { ...SMALL_LIBRARY, ...options },
  });

/** Every test sets both, and none waits. */
function activate(profiles, nodeEnv = "") {
  Object.assign(process.env, { ASPECT_PROFILES: profiles, NODE_ENV: nodeEnv });
}

test("an aspect is woven if one of its plain names is active, and no negated one", (t) => {
  const project = projectWith();
  for (const [profiles, nodeEnv, woven] of [
    ["", "", "Always NotTest"],
    ["", "dev", "Always Dev Either NotTest Both"],
    ["eu", "test", "Always Either NotTest"],
    ["test, dev", "", "Always Dev Either"],
  ]) {
    activate(profiles, nodeEnv);
    project.build({ typeCheck: false });
    t.is(project.run().join(" "), woven);
  }
});

test("the recipe is verbose in development, and only mails in production", (t) => {
  const { code } = codeBlocks("docs/reference/recipes.md").find((block) => block.code.includes("class Verbose"));
  const project = new Project({ files: { "src/main.ts": code }, config: {} });
  const printed = ["development", "production"].map(
    (nodeEnv) => (activate("", nodeEnv), project.build(), project.run()),
  );
  t.deepEqual(printed, [
    ["> placeOrder", "placed", "a mail to the customer"],
    ["placed", "a mail to the customer"],
  ]);
});

test("an aspect that is off leaves no trace, and may match nothing", (t) => {
  activate("test");
  const aspects = [
    "execution(* work()) && cflow(execution(* outer()))",
    "execution(* none()) && cflow(execution(* no()))",
  ];
  const project = new Project({
    files: { "src/main.ts": "export function work() {} export function outer() {}" },
    config: {
      unmatched: "error",
      aspects: aspects.map((pointcut) => ({ use: "logging", pointcut, profiles: ["dev"] })),
    },
  });
  t.deepEqual(project.build(), project.build({ woven: false }));
});

test("an entry of the config overrides the profiles of its class", (t) => {
  activate("test");
  const project = projectWith({ aspects: [{ module: "./src/aspects.ts", class: "Dev", profiles: [] }] });
  project.build();
  t.deepEqual(project.run(), ["Dev", "Always"]);
});

test("a bundler's plans follow the profiles, also where it sets NODE_ENV after loading its plugins", (t) => {
  activate("");
  const project = projectWith();
  const open = () => aspectWeaver({ tsconfig: project.path("tsconfig.json") });
  const hasDev = (plugin) => {
    plugin.buildStart.call({});
    return /\bDev\b/.test(plugin.load.handler.call({}, project.path("src/main.ts")).code);
  };
  const [first, second] = [open(), open()];
  t.false(hasDev(first));
  activate("", "dev");
  t.true(hasDev(second), "from the disk");
  t.true(hasDev(first), "from memory");
  activate("");
  t.false(hasDev(open()));
});

test("a loader takes the mode for the profile if there is no other, and keeps out of the host's cache", (t) => {
  const project = projectWith();
  const load = (mode) => {
    const outcome = {};
    const context = {
      ...{ mode, resourcePath: project.path("src/main.ts"), rootContext: project.folder, getOptions: () => ({}) },
      ...{ addDependency() {}, addMissingDependency() {}, addContextDependency() {} },
      cacheable: (isCacheable) => (outcome.isCacheable = isCacheable),
      callback: (_, code) => (outcome.hasDev = /\bDev\b/.test(code)),
    };
    loader.call(context, project.read("src/main.ts"));
    return outcome;
  };
  activate("");
  t.deepEqual(load("dev"), { hasDev: true, isCacheable: false });
  t.false(load("production").hasDev);
  activate("eu");
  t.false(load("dev").hasDev);
});

test("esbuild's NODE_ENV is the profile if there is no other", (t) => {
  const project = projectWith();
  const script = `
    const plugins = [require("aspect-weaver/esbuild")()];
    const define = { "process.env.NODE_ENV": '"dev"' };
    Object.assign(process.env, { ASPECT_PROFILES: "", NODE_ENV: "" });
    require(${JSON.stringify(`${CHECKOUT}/node_modules/esbuild`)})
      .build({ entryPoints: ["src/main.ts"], bundle: true, platform: "node", target: "es2022", packages: "external", outfile: "out.js", plugins, define });`;
  t.like(project.node("-e", script), { status: 0, stderr: "" });
  t.is(project.run("out.js").join(" "), "Always Dev Either NotTest Both");
});

test("an incremental build weaves again when the profiles change", (t) => {
  const project = projectWith({}, { incremental: true });
  for (const [profiles, woven] of Object.entries({ test: "Always", "test,eu": "Always Either" })) {
    activate(profiles);
    t.is(run(project.folder, ["build"]).status, 0);
    t.is(project.run().join(" "), woven);
  }
});

test("tspc -b, which goes by timestamps, gets a warning", (t) => {
  activate("dev");
  t.regex(projectWith().tspc("-b").stdout, /TS97041: A build with -b will not notice a change of ASPECT_PROFILES/);
});

test("list and why name the active profiles, the aspects that are off, and where flows start", (t) => {
  activate("test,eu");
  const pointcut = "execution(* work()) && cflow(execution(* outer()))";
  const { folder } = projectWith({ aspects: [{ use: "logging", pointcut }] });
  const { profiles, flows, unmatched } = json(folder, ["list"]);
  t.deepEqual(profiles.active, ["eu", "test"]);
  t.is(profiles.off.map(({ aspect }) => aspect).join(" "), "Dev NotTest Both");
  t.like(flows, [{ flow: "cflow(execution(* outer()))", joinPoint: { name: "outer" }, condition: null }]);
  t.deepEqual(unmatched, []);

  const { stdout } = run(folder, ["why", "src/main.ts"]);
  t.regex(stdout, /^Active profiles: eu, test\.\n {2}off {2}Dev, whose profiles are dev {2}src\/aspects\.ts:5\n/);
  t.regex(stdout, /Logging\.\w+ {2}if cflow\(execution\(\* outer\(\)\)\)\n/);
  t.regex(stdout, /starts {2}cflow\(execution\(\* outer\(\)\)\)\n/);
});
