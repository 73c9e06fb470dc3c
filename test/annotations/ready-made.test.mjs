// The annotations of ready-made aspects: woven, run, and checked by what happened.
import test from "ava";
import esbuild from "esbuild";
import { Project } from "../support/project.mjs";

const PRESET = "aspect-weaver/presets/annotations";

/** An aspect as anyone could publish it, which notes the options that it finds. */
const probe = (name, annotation) => ({
  [`src/${name}/manifest.json`]: {
    class: "Probe",
    annotation,
    advice: [{ kind: "around", method: "run" }],
    options: { type: "object", additionalProperties: false, properties: { a: {}, b: {}, c: {}, d: {}, e: {} } },
  },
  [`src/${name}/index.ts`]: `
    import type { ProceedingJoinPoint } from "aspect-weaver";
    import { defineAspectAnnotation, Options } from "aspect-weaver/options";
    export const seen: [string, object][] = [];
    type Given = Partial<Record<"a" | "b" | "c" | "d" | "e", unknown>>;
    export class Probe {
      private readonly options: Options<Given>;
      constructor(given: Given = {}) { this.options = new Options("${name}", given); }
      run(jp: ProceedingJoinPoint) { seen.push([jp.signature.name, this.options.at(jp)]); return jp.proceed(); }
    }
    export const ${annotation} = defineAspectAnnotation(Probe, { name: "${name}", annotation: "${annotation}" });`,
});

function load({ aspects = [], main, files = {}, options, ...settings }) {
  const config = { extends: PRESET, aspects };
  const project = new Project({ config, files: { "src/main.ts": main, ...files }, options, ...settings });
  const written = project.build();
  return { ...project.require("dist/main.js"), written };
}

for (const experimentalDecorators of [false, true]) {
  const mode = experimentalDecorators ? "experimental" : "standard";

  test.serial(`options are laid over each other, as ${mode} decorators and as tags`, (t) => {
    const { run, seen, written } = load({
      options: { experimentalDecorators },
      aspects: [
        { use: `./src/${mode}`, options: { b: "entry", c: "entry" } },
        { use: `./src/${mode}`, options: { b: "elsewhere" }, profiles: ["no-such-profile"] },
      ],
      files: {
        ...probe(mode, "Probed"),
        "src/values.ts": `export enum Size { Small, Large } export const MINUTE = 60 * 1000; export const NAMES = { x: "y" };`,
      },
      main: `
        import { configureAspects } from "aspect-weaver/annotations";
        import { Probed, Probed as Renamed, seen } from "./${mode}/index.js";
        import { MINUTE, NAMES, Size } from "./values.js";
        export { seen };
        let evaluated = 0;
        const count = () => ++evaluated;
        const Alias = Probed;
        const Composed = Alias({ d: "composed" });

        @Probed({ c: "class", d: "class" })
        class Orders {
          static readonly POLICY = { d: "static" };
          plain() {}
          @Renamed({ d: "method", e: count() }) own(count = 0) {}
          @Composed composed() {}
          /** Does nothing. @Probed({ d: Size.Large, e: [2 * MINUTE, NAMES.x] }) */
          tagged() {}
          arrow = () => {};
          private hidden() {}
          protected guarded() {}
          static make() {}
          get size() { return 1; }
          @Probed() #secret() {}
          all() { this.hidden(); this.guarded(); Orders.make(); this.size; this.#secret(); }
        }
        const made = (e: number) => { class Made { @Alias({ e }) run(e = 0) {} } return new Made(); };
        /** @Probed
         * Prose on the next line is no argument. */
        function free() {}
        /** Unlike @Probed functions, this is left alone. */
        function mentioned() {}

        export function run() {
          configureAspects({ ${mode}: { a: "configured", b: "configured" } } as object);
          const [orders, one, two] = [new Orders(), made(1), made(2)];
          orders.plain(); orders.own(); orders.own(); orders.composed(); orders.tagged(); orders.arrow(); orders.all();
          two.run(); one.run(); free(); mentioned();
        }`.replace("@Probed() #secret", experimentalDecorators ? "/** @Probed */ #secret" : "$&"),
    });
    run();
    const base = { a: "configured", b: "entry", c: "entry" };
    const ofClass = { ...base, c: "class", d: "class" };
    t.deepEqual(seen, [
      ["plain", ofClass],
      ["own", { ...ofClass, d: "method", e: 1 }],
      ["own", { ...ofClass, d: "method", e: 1 }],
      ["composed", { ...ofClass, d: "composed" }],
      ["tagged", { ...ofClass, d: 1, e: [120_000, "y"] }],
      ["arrow", ofClass],
      ["all", ofClass],
      ["secret", base],
      ["run", { ...base, e: 2 }],
      ["run", { ...base, e: 1 }],
      ["free", base],
    ]);
    t.is(written["dist/main.js"].includes(".inert"), experimentalDecorators);
  });
}

test.serial("an entry and an annotation run once, and each of two entries keeps its options", (t) => {
  const use = "./src/joined";
  const { run, provide, seen } = load({
    aspects: [
      { use },
      { use, pointcut: "execution(* Orders.both(..))", options: { a: "entry", b: "entry" } },
      { use, pointcut: "execution(* Orders.some(..)) && args(string)", options: { a: "string" } },
      { use, pointcut: "execution(* Orders.twice(..))" },
      { use, pointcut: "execution(* Orders.twice(..))", options: { a: "second" } },
    ],
    files: probe("joined", "Joined"),
    main: `
      import { provideAspect } from "aspect-weaver";
      import { Joined, Probe, seen } from "./joined/index.js";
      export { seen };
      class Orders {
        @Joined({ b: "method" }) both() {}
        @Joined({ b: "method" }) some(value: unknown) {}
        twice() {}
      }
      export const provide = () => provideAspect(new Probe());
      export function run() { const orders = new Orders(); orders.both(); orders.some("x"); orders.some(1); orders.twice(); }`,
  });
  const expected = [
    ["both", { a: "entry", b: "method" }],
    ["some", { a: "string", b: "method" }],
    ["some", { b: "method" }],
    ["twice", {}],
    ["twice", { a: "second" }],
  ];
  run();
  t.deepEqual(seen.splice(0), expected);
  provide();
  run();
  t.deepEqual(seen, expected);
});

test.serial("a provided instance serves two entries at one join point, each with its own options", (t) => {
  const entry = (options) => ({ use: "logging", pointcut: "execution(* find(..))", options });
  const { levels } = load({
    aspects: [entry({}), entry({ level: "debug" })],
    main: `
      import { provideAspect } from "aspect-weaver";
      import { Logging } from "aspect-weaver/aspects/logging";
      export const levels: string[] = [];
      const at = (level: string) => () => void levels.push(level);
      provideAspect(new Logging({ logger: { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") } }));
      function find() {}
      find();
      provideAspect(Logging, (options) => new Logging(options));`,
  });
  t.deepEqual(levels, ["info", "debug", "debug", "info"]);
});

test.serial("annotations nest in the preset's order, inside entries, and `inside` goes further in", async (t) => {
  const mark = (name, settings, kind = "Before") => `
    @Aspect(${settings}) export class ${name} { @${kind}("execution(* Orders.*(..))") note() { trace.push("${name}"); } }`;
  const { orders, trace, disable, written } = load({
    aspects: [{ use: "retry", pointcut: "execution(* Orders.ordered(..))", order: 1, options: { delayMs: 0 } }],
    files: {
      "src/marks.ts": `import { Aspect, Before } from "aspect-weaver"; export const trace: string[] = [];
        ${mark("Detail", `{ inside: "Audit" }`)} ${mark("Audit", `{ inside: "transactional" }`)} ${mark("Guard", "")}`,
    },
    main: `
      import { disableAspect, enableAspect } from "aspect-weaver";
      import { Cacheable, configureAspects, Retryable, Transactional } from "aspect-weaver/annotations";
      import { trace } from "./marks.js";
      export { trace };
      configureAspects({ transactional: { transaction: async (work) => { trace.push("begin"); await work({}); } } });
      let calls = 0;
      class Orders {
        @Transactional() @Retryable({ attempts: 2, delayMs: 0 }) @Cacheable()
        async find() { if (++calls === 1) throw new Error("busy"); return calls; }
        @Retryable({ attempts: 2 })
        async ordered() { throw new Error("down"); }
      }
      export const orders = new Orders();
      export const disable = (isOff: boolean) => (isOff ? disableAspect : enableAspect)(Cacheable);`,
  });
  const attempt = ["begin", "Audit", "Detail"];
  t.deepEqual([await orders.find(), await orders.find()], [2, 2]);
  t.deepEqual(trace.splice(0), ["Guard", ...attempt, ...attempt, "Guard"]);
  await t.throwsAsync(orders.ordered());
  t.deepEqual(trace.splice(0), ["Audit", "Detail", "Guard", "Audit", "Detail", "Guard"]);
  disable(true);
  t.is(await orders.find(), 3);
  disable(false);
  t.is(await orders.find(), 2);
  t.deepEqual(written["dist/main.js"].match(/(?<=aspects\/)[\w-]+/g).sort(), ["cache", "retry", "transactional"]);
});

test.serial("standard decorators of this package leave the output, and an unwoven annotation throws", (t) => {
  const project = new Project({
    config: { extends: PRESET },
    options: { target: "esnext" },
    files: {
      "src/main.ts": `import { Aspect, Before } from "aspect-weaver";
        import { Retryable, Timed } from "aspect-weaver/annotations";
        @Aspect() export class Note { @Before("execution(* Orders.*(..))") note() {} }
        @Timed() export class Orders { @Retryable({ on: [Error] }) async find() {} count() { return 1; } }`,
    },
  });
  t.notRegex(project.build()["dist/main.js"], /@\w/);
  t.is(new (project.require("dist/main.js").Orders)().count(), 1);

  const unwoven = (outDir, experimentalDecorators) => () => {
    project.compile({ woven: false, options: { target: 9, outDir: project.path(outDir), experimentalDecorators } });
    return project.require(`${outDir}/main.js`);
  };
  t.throws(unwoven("standard", false), { message: /@Retryable on find was not woven.*aspect-weaver doctor/ });
  t.throws(unwoven("legacy", true), { message: /@Retryable on Orders\.find was not woven/ });
  process.env.ASPECT_WEAVER_ALLOW_UNWOVEN = "1";
  t.teardown(() => delete process.env.ASPECT_WEAVER_ALLOW_UNWOVEN);
  t.is(new (unwoven("allowed", true)().Orders)().count(), 1);
});

test.serial("a project's own marker or tag keeps its meaning, and gets nothing of ours", (t) => {
  const { seen, written } = load({
    main: `
      import { type Annotation, Aspect, Before, defineAnnotation, type JoinPoint } from "aspect-weaver";
      export const seen: unknown[] = [];
      enum Role { Clerk = "clerk", Manager = "manager" }
      const Timed = defineAnnotation({ role: Role.Clerk, ttl: 0, size: 1 });
      @Aspect() export class Own {
        @Before("@annotation(Logged)") log(jp: JoinPoint) { seen.push(jp.signature.name); }
        @Before("@annotation(timed)") time(timed: Annotation<typeof Timed>) { seen.push(timed.value); }
      }
      /** @Logged */ function greet() {}
      /** @Timed({ role: Role.Manager, ttl: 60 * 1000 }) */ function refund() {}
      greet(); refund();`,
  });
  t.deepEqual(seen, ["greet", { role: "manager", ttl: 60_000, size: 1 }]);
  t.notRegex(written["dist/main.js"], /aspects\//);
});

/** Each line that ends in `// severity code pattern` must have that diagnostic, and no other line any. */
function expectDiagnostics(t, config, files) {
  const sources = Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text]));
  const withoutNotes = (text) => (typeof text === "string" ? text.replace(/ \/\/ (?:error|warning) .*/g, "") : text);
  const project = new Project({
    config,
    options: { experimentalDecorators: true },
    files: Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, withoutNotes(text)])),
  });
  const lines = project.compile({ typeCheck: false }).output.trimEnd().split("\n");
  const expected = Object.entries(sources).flatMap(([name, text]) =>
    String(text)
      .split("\n")
      .flatMap((line, index) => {
        const [, severity, code, pattern] = /\/\/ (error|warning) (\d+) (.*)/.exec(line) ?? [];
        return severity ? new RegExp(`^${name}\\(${index + 1},\\d+\\): ${severity} TS${code}: .*${pattern}`) : [];
      }),
  );
  t.deepEqual(
    expected.filter((pattern) => !lines.some((line) => pattern.test(line))),
    [],
    lines.join("\n"),
  );
  t.is(lines.length, expected.length, lines.join("\n"));
}

test("without the preset a decorator is an error, and a tag a warning", (t) => {
  expectDiagnostics(
    t,
    {},
    {
      "main.ts": `import { Retryable } from "aspect-weaver/annotations";
        import { Transactional } from "aspect-weaver/aspects/transactional";
        export class Orders {
          @Retryable() async find() {} // error 97017 presets/annotations
          /** @Cacheable */ async list() {} // warning 97017 presets/annotations
          @Transactional() async place() {} // error 97017 Import Transactional from "aspect-weaver/annotations"
        }`,
    },
  );
});

test("an annotation that would be off, or would lose an option, is reported where it stands", (t) => {
  expectDiagnostics(
    t,
    { extends: PRESET, exclude: ["src/left-out.ts"] },
    {
      "left-out.ts": `import { Timed } from "aspect-weaver/annotations";
        export class Out { @Timed() run() {} } // error 97017 leaves this file out`,
      "main.ts": `import { Cacheable, CacheEvict, Logged, Retryable, Transactional } from "aspect-weaver/annotations";
        declare const isOn: boolean;
        let changing = 3;
        const Maybe = isOn ? Logged() : () => {}; // error 97017 cannot tell what it ends up on
        interface Query { then(done: (rows: string[]) => void): void; where(): Query }
        @Transactional()
        export class Orders {
          passedOver() {}
          query(): Query { return null!; } // warning 97017 passes over Orders.query
          @Retryable() count() {} // error 97031 cannot stand on Orders.count.*Declare the function async
          @Retryable({ attemps: 2 }) async misspelt() {} // error 97016 Did you mean 'attempts'
          @Retryable({ attempts: 0, on: [Error] }) async none() {} // error 97016 at least 1
          @Retryable({ attempts: changing, onRetry() {} }) async computed() {}
          @Retryable({ attempts: this.x }) async outer() {} // error 97016 cannot use 'this'
          @Logged() total = 0; // error 97017 holds no function
          @Maybe async maybe() {}
          @Cacheable({ name: "orders" }) async find() {}
          @CacheEvict({ cache: "ordres" }) async change() {} // error 97003 Did you mean 'orders'
          @Retryable({ attempts: 2 })
          @Retryable({ attempts: 3 }) async twice() {} // error 97016 twice
          /** @Retryable({ attempts: changing }) */ async unread() {} // error 97016 'changing' cannot be read
          /** @Retryable({ attempts: "2" }) */ async typed() {} // error 97016 must be an integer
          /** @Retryable 5 */ async bare() {} // error 97016 one object
          /** @Retryable({ attempts: 2 */ async open() {} // error 97016 cannot be read
        }
        @Logged() export class Empty extends Orders {} // warning 97017 none to advise
        export interface Port {
          /** @Retryable */ send(): Promise<void>; // warning 97017 no body
        }`,
    },
  );
});

test("a manifest can say what an option needs, and its peer is missed only once the annotation is used", (t) => {
  const manifest = {
    class: "Shared",
    annotation: "Shared",
    advice: [{ kind: "before", method: "run" }],
    whenSet: { store: { needs: ["name"], serves: ["async"] } },
    options: { required: ["size"] },
  };
  const aspect = { "shared/manifest.json": manifest, "shared/index.ts": "export class Shared { run() {} }" };
  const config = { aspects: [{ use: "./src/shared" }] };
  expectDiagnostics(t, config, {
    ...aspect,
    "main.ts": `/** @Shared({ size: 1, store: "x" }) */ export async function a() {} // error 97016 needs 'name' too
      /** @Shared({ size: 1, store: "x", name: "y" }) */ export function b() {} // error 97031 the option 'store'
      /** @Shared */ export function c() {} // warning 97016 leaves out 'size'`,
  });
  const files = {
    "src/shared/manifest.json": { ...manifest, peer: { name: "not-installed" } },
    "src/shared/index.ts": aspect["shared/index.ts"],
    "src/main.ts": "/** @Shared({ size: 1 }) */ export function a() {}",
  };
  const project = new Project({ config, files });
  t.regex(project.compile().output, /TS97020.*npm install not-installed/);
  project.write({ "src/shared/manifest.json": { ...manifest, annotation: undefined } });
  t.regex(project.compile().output, /TS97003: The aspect '.\/src\/shared' needs a 'pointcut'/);
});

test("the arguments of a tag are checked against its marker", (t) => {
  expectDiagnostics(
    t,
    {},
    {
      "main.ts": `import { defineAnnotation } from "aspect-weaver";
        enum Role { Clerk = "clerk", Manager = "manager" }
        const Requires = defineAnnotation<{ role: Role; scopes?: string[]; limit?: { max: number } }>({ role: Role.Clerk });
        /**
         * @example
         * @Audited({ action: whatIsDone })
         */
        const Audited = defineAnnotation<{ action: string }>();
        const Plain = defineAnnotation();
        const settings = { role: Role.Manager };
        let current = { role: Role.Manager };
        /** @Requires({ ...settings, scopes: ["a"], limit: { max: -(2 ** 3) } }) and some words */ function a() {}
        /** @Requires({ rol: "manager" }) */ function b() {} // error 97016 no option 'rol'. Did you mean 'role'
        /** @Requires("manager") */ function c() {} // error 97016 one object
        /** @Requires manager */ function d() {} // error 97016 one object
        /** @Requires({ role: "boss" }) */ function e() {} // error 97016 'role' must be of the type 'Role'
        /** @Requires({ role: Role.Boss }) */ function f() {} // error 97016 'Role.Boss' cannot be read
        /** @Requires({ role: current.role }) */ function g() {} // error 97016 cannot be read
        /** @Requires({ scopes: [1] }) */ function h() {} // error 97016 'scopes.0'
        /** @Requires({ limit: {} }) */ function i() {} // error 97016 'limit.max' is missing
        function outer(settings: object) {
          /** @Requires(settings) */ function j() {} // error 97016 cannot be read
        }
        /** @Plain whatever follows */ function k() {}
        /** @Audited */ function l() {} // warning 97016 leaves out 'action'
        export class Till {
          @Audited() sell() {} // warning 97016 leaves out 'action'
          @Audited({ action: String(1) }) refund() {}
        }`,
    },
  );
});

test("`inside` must name an aspect, and not lead in a circle", (t) => {
  const aspect = (name, inside) =>
    `@Aspect({ inside: "${inside}" }) export class ${name} { @Before("execution(* run(..))") note() {} }`;
  expectDiagnostics(
    t,
    { extends: PRESET },
    {
      "main.ts": `import { Aspect, Before } from "aspect-weaver";
        export function run() {}
        ${aspect("A", "transactionl")} // error 97003 Did you mean 'transactional'
        ${aspect("B", "C")} // error 97003 inside itself
        ${aspect("C", "B")} // error 97003 inside itself`,
    },
  );
});

test("an annotation that is not used adds no byte to a bundle", async (t) => {
  const project = new Project({ esm: true });
  const bundle = async (config, imports, decorator) => {
    project.write({
      "aspects.config.json": config,
      "src/main.ts": `import { ${imports} } from "aspect-weaver/annotations";
        export class Orders { ${decorator} async find() {} }`,
    });
    project.build({ options: { verbatimModuleSyntax: true } });
    const settings = { bundle: true, minifySyntax: true, minifyWhitespace: true, format: "esm", platform: "node" };
    const { outputFiles } = await esbuild.build({
      ...settings,
      conditions: ["module"],
      entryPoints: [project.path("dist/main.js")],
      write: false,
      logLevel: "error",
    });
    return outputFiles[0].text;
  };
  const unused = "Traced, Transactional, Cacheable, configureAspects";
  t.is(await bundle({ extends: PRESET }, unused, ""), "var Orders=class{async find(){}};export{Orders};\n");
  const alone = await bundle({ aspects: [{ use: "timing" }] }, "Timed", "@Timed()");
  t.is(await bundle({ extends: PRESET }, `Timed, ${unused}`, "@Timed()"), alone);
  t.notRegex(alone, /opentelemetry|was not woven|configureAspects/);
});
