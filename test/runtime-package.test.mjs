// An application that gets the runtime, and an aspect that someone published, from packages of their own.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { packRuntime, shell } from "./support/package.mjs";
import { CHECKOUT, emptyFolder, Project } from "./support/project.mjs";

const AUDIT = {
  "package.json": { name: "@acme/audit", version: "1.0.0", main: "index.js", files: ["index.*", "manifest.json"] },
  "manifest.json": {
    class: "Audit",
    advice: [{ kind: "before", method: "record" }],
    options: { properties: { channel: { type: "string" } } },
  },
  "index.js": `exports.Audit = class {
    constructor({ channel }) { this.channel = channel; }
    record(jp) { console.log(this.channel + " " + jp.signature.name); }
  };`,
  "index.d.ts": `import type { JoinPoint } from "aspect-weaver-runtime";
    export class Audit { constructor(options: { channel: string }); record(jp: JoinPoint): void; }`,
};

const MAIN = `
  import { Aspect, assertWoven, Before, defineAnnotation, type JoinPoint } from "aspect-weaver-runtime";
  import { Timing } from "aspect-weaver-runtime/aspects/timing";
  const Role = defineAnnotation({ name: "guest" });
  @Aspect() export class Guard { @Before("@annotation(Role)") check(jp: JoinPoint) { console.log(jp.annotation(Role)?.name); } }
  class Orders { @Role({ name: "clerk" }) place() {} }
  assertWoven();
  new Orders().place();
  console.log(Timing.stats()[0]?.count);`;

const CONFIG = {
  aspects: [
    { use: "@acme/audit", pointcut: "within(Orders)", options: { channel: "billing" } },
    { use: "timing", pointcut: "within(Orders)" },
  ],
};

function packAudit() {
  const folder = emptyFolder();
  for (const [name, content] of Object.entries(AUDIT)) {
    fs.writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return path.join(folder, shell("npm pack --silent", folder).trim());
}

test.before((t) => {
  const project = new Project({ config: CONFIG, files: { "src/main.ts": MAIN } });
  fs.rmSync(project.path("node_modules"), { recursive: true });
  shell(`npm install --no-audit --no-fund "${packRuntime()}" "${packAudit()}"`, project.folder);
  t.context.project = project;
});

test.serial("the runtime installs as one package of under 1 MB", (t) => {
  const { project } = t.context;
  const installed = project.path("node_modules/aspect-weaver-runtime");
  const sizes = fs.readdirSync(installed, { recursive: true }).map((name) => fs.statSync(path.join(installed, name)));
  t.true(sizes.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) < 1_000_000);
  t.deepEqual(fs.readdirSync(project.path("node_modules")).sort(), [
    ".package-lock.json",
    "@acme",
    "aspect-weaver-runtime",
  ]);
});

for (const type of ["commonjs", "module"]) {
  test.serial(`${type}: woven code runs with no aspect-weaver installed`, (t) => {
    const { project } = t.context;
    project.write({ "package.json": { ...JSON.parse(project.read("package.json")), type } });
    project.build();
    t.deepEqual(project.run(), ["billing place", "clerk", "1"]);
  });
}

test.serial("what is provided and counted through one package holds for the other", (t) => {
  const { project } = t.context;
  fs.symlinkSync(CHECKOUT, project.path("node_modules/aspect-weaver"), "junction");
  project.write({
    "aspects.config.json": { aspects: ["timing", "transactional"].map((use) => ({ use, pointcut: "within(Orders)" })) },
    "src/main.ts": `
      import { provideAspect } from "aspect-weaver";
      import { Timing } from "aspect-weaver/aspects/timing";
      import { currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
      provideAspect(Transactional, () => new Transactional({ transaction: (work) => work("handle") }));
      class Orders { async place() { return currentTransaction(); } }
      console.log(await new Orders().place(), Timing.stats()[0]?.count);`,
  });
  t.regex(project.build()["dist/main.js"], /aspect-weaver-runtime\/aspects\/transactional/);
  t.deepEqual(project.run(), ["handle 1"]);
});
