import test from "ava";
import { Project } from "../support/project.mjs";

const ORDERS = `export class Orders { total() { return 1; } async save() {} *pages() {} }
  const orders = new Orders();
  orders.total();
  void orders.save();`;
const CODE = `exports.Audit = class {
  enter(jp) { console.log("enter " + jp.signature.name); }
  leave(jp) { console.log("leave " + jp.signature.name); }
};`;
const TYPES = `export class Audit { enter(jp: any): void; leave(jp: any): void; }`;
const ENTER = { kind: "before", method: "enter" };
const MANIFEST = { class: "Audit", advice: [ENTER] };
const pointcut = "execution(!generator * Orders.*(..))";

function projectOf(entry, files) {
  const inPackage = Object.entries(files).map(([name, content]) => [`node_modules/@acme/audit/${name}`, content]);
  return new Project({
    config: { aspects: [{ use: "@acme/audit", pointcut, ...entry }] },
    files: { "src/main.ts": ORDERS, ...Object.fromEntries(inPackage) },
  });
}

const packageWith = (manifest) => ({
  "package.json": { name: "@acme/audit", exports: "./lib/index.js" },
  "lib/index.js": CODE,
  "lib/index.d.ts": TYPES,
  ...(manifest && { "manifest.json": manifest }),
});

const LAYOUTS = {
  "in the root of a package whose exports omit it": [{}, packageWith(MANIFEST)],
  "beside the main file": [{}, { ...packageWith(), "lib/manifest.json": MANIFEST }],
  "beside one of several entries": [
    { use: "@acme/audit/trail" },
    {
      ...packageWith(),
      "package.json": { name: "@acme/audit", exports: { "./trail": "./lib/index.js" } },
      "lib/manifest.json": MANIFEST,
    },
  ],
};

for (const [title, [entry, files]] of Object.entries(LAYOUTS)) {
  test(`a manifest is found ${title}`, (t) => {
    const project = projectOf(entry, files);
    project.build();
    t.deepEqual(project.run(), ["enter total", "enter save"]);
  });
}

test("a join point gets all the advice that serves its sort", (t) => {
  const advice = [ENTER, { kind: "after", method: "leave", serves: ["async"] }];
  const project = projectOf({}, packageWith({ class: "Audit", advice }));
  project.build();
  t.deepEqual(project.run(), ["enter total", "enter save", "leave save"]);
});

const OPTIONS = { type: "object", additionalProperties: false, properties: { level: { enum: [1, 2] } } };
const MISTAKES = {
  "an unknown option": [
    { options: { levle: 1 } },
    { ...MANIFEST, options: OPTIONS },
    /^aspects.config.json.* Unknown key 'levle'. Did you mean 'level'\?$/,
  ],
  "a value that the schema does not list": [
    { options: { level: 3 } },
    { ...MANIFEST, options: OPTIONS },
    /'level' cannot be '3'. Choose from '1', '2'.$/,
  ],
  "a required option": [{}, { ...MANIFEST, options: { required: ["level"] } }, /needs 'options', with 'level'.$/],
  "a join point that is not served": [
    { pointcut: "within(Orders)" },
    MANIFEST,
    /^aspects.config.json.* cannot serve a generator.*Orders.pages/,
  ],
  "an async function for sync advice": [
    {},
    { class: "Audit", advice: [{ ...ENTER, serves: ["sync"] }] },
    /cannot serve an async function: Orders.save/,
  ],
  "a missing peer": [{}, { ...MANIFEST, peer: { name: "left-pad", version: "1" } }, /Run: npm install left-pad@1$/],
  "no manifest": [{}, undefined, /'@acme\/audit' has no manifest.json/],
  "a package that is not installed": [{ use: "@acme/other" }, MANIFEST, /install its package, or start a path/],
  "a folder without a manifest": [{ use: "./src" }, MANIFEST, /There is no '.\/src\/manifest.json'/],
  "a manifest that is no JSON": [{}, "{ class }", /manifest.json\(1,3\): error TS97002/],
  "a misspelt method in the manifest": [
    {},
    { class: "Audit", advice: [{ ...ENTER, method: "entre" }] },
    /manifest.json.* Did you mean 'enter'\?$/,
  ],
  "a pointcut in the manifest": [{}, { class: "Audit", advice: [{ ...ENTER, pointcut }] }, /Unknown key 'pointcut'/],
  "a keyword that would not be checked": [
    {},
    { ...MANIFEST, options: { properties: { level: { pattern: "^a" } } } },
    /manifest.json.* Unknown key 'pattern'/,
  ],
};

for (const [title, [entry, manifest, expected]] of Object.entries(MISTAKES)) {
  test(`${title} is one error, and nothing is written`, (t) => {
    const { output, errors, written } = projectOf(entry, packageWith(manifest)).compile();
    t.regex(output.trim(), expected);
    t.deepEqual([errors.length, written], [1, {}]);
  });
}

test("the cache finds `this` in a static method by the syntax, not by the text", (t) => {
  const source = `export class Api {
      static host = "a";
      static url() { return \`https://\${this.host}\`; }
      static arrow = () => this.host;
      static plain() { return { self() { return this; }, text: "this.host" }; } // this.host
    }
    export class Other extends Api { static inherited() { return super.url(); } }
    export class Third extends Other {}`;
  const config = { aspects: [{ use: "cache", pointcut: "execution(static * *(..))" }] };
  const { output } = new Project({ config, files: { "src/main.ts": source } }).compile();
  t.deepEqual(output.match(/\b(?:Api|Other)\.\w+/g), ["Api.url", "Api.arrow", "Other.inherited"]);
});

test("the cache refuses a call of a static method that subclasses share", (t) => {
  const source = `class Site { static url() { return this.name; } } class Shop extends Site {} class Lone { static id() {} }
    export const all = [Site, Shop].map((type) => type.url() + Lone.id());`;
  const config = { aspects: [{ use: "cache", pointcut: "call(static * *(..))" }] };
  const { output } = new Project({ config, files: { "src/main.ts": source } }).compile();
  t.regex(output, /which subclass a static method is called on: Site.url \([^)]*\)\. Select/);
});

test("an option that names another entry must find it", (t) => {
  const aspects = [
    { use: "cache", pointcut, options: { name: "products" } },
    ...["products", "prodcts"].map((cache) => ({ use: "cache-evict", pointcut, options: { cache } })),
  ];
  const { errors } = new Project({ config: { aspects }, files: { "src/main.ts": ORDERS } }).compile();
  t.deepEqual(
    errors.map(({ messageText }) => messageText),
    ["No entry of the aspect 'Cache' has 'prodcts' as its 'name'. Did you mean 'products'?"],
  );
});
