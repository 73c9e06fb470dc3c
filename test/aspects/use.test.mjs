import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, Project } from "../support/project.mjs";
import { require } from "./woven.mjs";

const SOURCE = `export class Orders { async save() {} }`;
const pointcut = "within(Orders)";

/** Each diagnostic, as the text that it points at and its message. */
function diagnosticsOf(project) {
  const { errors, written } = project.compile();
  if (errors.length > 0 && Object.keys(written).length > 0) throw new Error("JavaScript was written despite errors.");
  return errors.map(
    ({ file, start, length, messageText }) => `${file.text.slice(start, start + length)} ${messageText}`,
  );
}

const projectOf = (aspects, source = SOURCE) => new Project({ config: { aspects }, files: { "src/app.ts": source } });

/** Builds all the entries at once. Each must give one diagnostic. */
function expectDiagnostics(t, cases, source) {
  const entries = cases.map(([entry]) => entry);
  const diagnostics = diagnosticsOf(projectOf(entries, source));
  for (const [index, [, expected]] of cases.entries()) t.regex(diagnostics[index] ?? "", expected);
  t.is(diagnostics.length, cases.length);
}

test("the name and the options of a ready-made aspect are checked, each mistake at its place", (t) => {
  const using = (use, options) => ({ use, pointcut, options });
  expectDiagnostics(t, [
    [using("loging"), /^"loging" 'use' cannot be 'loging'. Did you mean 'logging'\?$/],
    [using("logging", { redcat: [] }), /^"redcat" Unknown key 'redcat'. Did you mean 'redact'\?$/],
    [using("logging", { redact: "pin" }), /^"pin" 'redact' must be an array, not a string.$/],
    [using("logging", { level: "debgu" }), /^"debgu" .* Did you mean 'debug'\?$/],
    [using("logging", { logger: "pino" }), /^"pino" 'logger' cannot be written in JSON. .*provideAspect\(Logging/],
    [using("logging", { attempts: 3 }), /^"attempts" Unknown key 'attempts'. Choose from 'level', .*'maxDepth'.$/],
    [using("logging", { maxDepth: 101 }), /^101 'maxDepth' must be at most 100.$/],
    [using("retry", { maxAttempts: 3 }), /Did you mean 'attempts'\?$/],
    [using("retry", { attempts: 0 }), /^0 'attempts' must be at least 1.$/],
    [using("retry", { attempts: 1.5 }), /^1.5 'attempts' must be an integer, not 1.5.$/],
    [using("retry", { on: [] }), /^\[\] 'on' must not be empty.$/],
    [using("retry", { on: [5] }), /^5 An item of 'on' must be a string/],
    [using("cache", { ttl: 5 }), /Did you mean 'ttlMs'\?$/],
    [using("cache", null), /^null 'options' must be an object, not null.$/],
    [{ use: "retry", pointcut, attempts: 3 }, /^"attempts" Unknown key 'attempts'. It belongs under 'options'.$/],
  ]);
});

test("use stands in place of module, class and advice", (t) => {
  expectDiagnostics(t, [
    [{ use: "timing", pointcut, class: "Timing" }, /^"class" 'class' cannot stand beside 'use'/],
    [{ use: "timing", pointcut, advice: [] }, /^"advice" 'advice' cannot stand beside 'use'/],
    [{ pointcut }, /^\{ An aspect needs the key 'module' or 'use'.$/],
    [{ use: "timing", pointcut: "within(Orders))" }, /^\) /],
  ]);
});

test("a missing library is an error with the install command, and only for the aspect that needs it", (t) => {
  const project = projectOf(["logging", "retry", "cache", "tracing"].map((use) => ({ use, pointcut })));
  const installed = project.path("node_modules/aspect-weaver");
  fs.unlinkSync(installed);
  for (const part of ["package.json", "dist/aspects", "dist/runtime"]) {
    fs.cpSync(path.join(CHECKOUT, part), path.join(installed, part), { recursive: true });
  }
  t.deepEqual(diagnosticsOf(project), [
    `"tracing" The aspect 'tracing' needs the package '@opentelemetry/api', which is not installed. Run: npm install @opentelemetry/api@1`,
  ]);
});

test("the types of every aspect load with no other package's, and the oldest library of the language", (t) => {
  const names = require("aspect-weaver/aspects.schema.json").definitions.aspect.properties.use.anyOf[0].enum;
  const source = names.map((name, index) => `export * as a${index} from "aspect-weaver/aspects/${name}";`).join("\n");
  const options = { skipLibCheck: false, lib: ["es2015"], target: "es2015", exactOptionalPropertyTypes: true };
  t.is(new Project({ files: { "src/app.ts": source }, options }).compile({ woven: false }).output, "");

  const folder = path.join(CHECKOUT, "dist/aspects");
  for (const file of fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
    t.notRegex(fs.readFileSync(path.join(folder, file), "utf8"), /(?:from |import\(|types=)"[^.]/, file);
  }
});

test("an ES module shares the provided instance and the transaction with woven code", (t) => {
  const main = `
    import { provideAspect } from "aspect-weaver";
    import { currentTransaction, Transactional } from "aspect-weaver/aspects/transactional";
    provideAspect(new Transactional({ transaction: (work) => work("handle") }));
    class Orders { async save() { return currentTransaction(); } }
    console.log(await new Orders().save());`;
  const aspects = ["tracing", "timing", "cache", "retry", "circuit-breaker", "translate-errors", "transactional"];
  const config = { aspects: aspects.map((use) => ({ use, pointcut })) };
  const project = new Project({ esm: true, config, files: { "src/main.ts": main } });
  project.build();
  t.deepEqual(project.run(), ["handle"]);
});

test("a join point that an aspect cannot serve is an error that says what the user can change", (t) => {
  const source = `
    class Cancellable<T> extends Promise<T> { cancel() {} }
    export class Orders {
      constructor() { try {} catch {} }
      count() { return 1; }
      async *pages() {}
      download() { return new Cancellable<void>(() => {}); }
      total() { const add = (n: number) => n; return add(1); }
      static table() { return this.name; }
      static version() { return "not this."; }
    }
    export class Returns extends Orders { static label() { return this.name; } }`;
  const at = (use, selected) => ({ use, pointcut: selected });
  const method = (name) => `execution(* Orders.${name}(..))`;
  expectDiagnostics(
    t,
    [
      [
        at("retry", method("count")),
        /^"retry" .*Orders.count \(src\/app.ts:5\). Declare the function async, or narrow/,
      ],
      [at("circuit-breaker", method("count")), /not async/],
      [at("transactional", method("pages")), /cannot serve a generator.*'&& !execution\(generator \* \*\(\.\.\)\)'/],
      [at("cache", method("pages")), /cannot serve a generator/],
      [at("retry", method("download")), /gives a plain Promise.*returns 'Cancellable<void>'/],
      [at("logging", "execution(Orders.new(..))"), /cannot serve a constructor.*call\(Type.new\(\.\.\)\)/],
      [at("validate", "handler(*)"), /cannot serve a catch block/],
      [at("cache", "execution(local * *(..))"), /closures of a local function/],
      [at("cache", "execution(static * *(..))"), /by 'this' where that is no instance: Orders.table \([^)]*\)\. Pass/],
    ],
    source,
  );
});

test("an aspect that matches nothing is one warning", (t) => {
  const { output, errors } = projectOf([{ use: "logging", pointcut: "execution(* Orders.svae(..))" }]).compile();
  t.deepEqual([errors, output.match(/matches nothing/g).length], [[], 1]);
  t.regex(output, /Did you mean 'save'/);
});
