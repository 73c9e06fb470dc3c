// A filter gives what `instanceof` gives, or selects by code.
import test from "ava";
import { Project } from "../support/project.mjs";

const ERRORS = `
  export class HttpError extends Error { status = 0; }
  function makeError(status: number) { return class extends HttpError { status = status; }; }
  const opaque = (): new () => Error => class extends Error {};
  const Retryable = <T extends new (...args: any[]) => Error>(Base: T) => class extends Base { canRetry = true; };

  export const Gone = makeError(410), Conflict = makeError(409), Locked = makeError(423), Teapot = makeError(418);
  export type Gone = InstanceType<typeof Gone>;
  export type Conflict = InstanceType<typeof Conflict>;
  export class LongGone extends Gone {}
  export const Opaque = opaque();
  export interface Opaque extends Error {}
  export const Flaky = Retryable(Conflict), Slow = Retryable(RangeError);
  export type Flaky = InstanceType<typeof Flaky>;
  export default makeError(451);
  export const byName = { Early: makeError(425), Late: makeError(408) };
  export const { First, Second } = { First: opaque(), Second: opaque() };

  export class Branded extends Error {
    static [Symbol.hasInstance](value: any) { return value?.brand === "ours"; }
  }
  export class Patched extends Error {}
  Object.defineProperty(Patched, Symbol.hasInstance, { value: (value: unknown) => value === "patched" });`;

/** The least specific come first, so that the order of the advice is not what makes the test pass. */
const FILTERS = {
  anything: "unknown",
  error: "Error",
  http: "e.HttpError",
  goneOrLocked: "e.Gone | InstanceType<typeof e.Locked>",
  longGone: "e.LongGone",
  conflict: "e.Conflict",
  flaky: "e.Flaky",
  opaque: "e.Opaque",
  early: "InstanceType<typeof e.byName.Early>",
  byDefault: "InstanceType<typeof e.default>",
  first: "InstanceType<typeof e.First>",
  branded: "e.Branded",
  patched: "e.Patched",
  axios: "AxiosError",
  missing: 'ErrnoException & { code: "ENOENT" | "ENOTDIR" }',
  refused: '{ code: "ECONNREFUSED" }',
  teapot: "e.HttpError & { status: 418 }",
  notFound: "AxiosError & { response: { status: 404 } }",
};

const THROWN = {
  "new e.Gone()": "goneOrLocked",
  "new e.Locked()": "goneOrLocked",
  "new e.LongGone()": "longGone",
  "new e.Conflict()": "conflict",
  "new e.Flaky()": "flaky",
  "new e.Slow()": "error",
  "new e.Opaque()": "opaque",
  "new e.byName.Early()": "early",
  "new e.byName.Late()": "http",
  "new e.First()": "first",
  "new e.default()": "byDefault",
  "new e.Second()": "error",
  '{ brand: "ours" }': "branded",
  "new e.Branded()": "error",
  '"patched"': "patched",
  'new AxiosError("failed")': "axios",
  "new CanceledError()": "axios",
  'Object.assign(new AxiosError("failed"), { response: { status: 404 } })': "notFound",
  'Object.assign(new Error(), { code: "ENOENT" })': "missing",
  'Object.assign(new TypeError(), { code: "ECONNREFUSED" })': "refused",
  'Object.assign(new Error(), { code: "EPERM" })': "error",
  "new e.Teapot()": "teapot",
  "{ get code() { throw 1; } }": "anything",
  null: "anything",
};

const recovering = ([name, type]) =>
  `@Recover("execution(* fail(..))", { throwing: "error" }) ${name}(error: ${type}) { return "${name}"; }`;

for (const esm of [false, true]) {
  test(`${esm ? "ESM" : "CommonJS"}: each error runs the handler of its own class or code`, (t) => {
    const project = new Project({
      esm,
      config: {},
      packages: ["axios"],
      files: {
        "src/errors.ts": ERRORS,
        "src/Handlers.ts": `
          import { Aspect, Before, Recover } from "aspect-weaver";
          import type { AxiosError } from "axios";
          import type * as e from "./errors.js";
          interface ErrnoException extends Error { code?: string }
          @Aspect() export class Handlers {
            ${Object.entries(FILTERS).map(recovering).join("\n")}
            @Before("execution(* report(..)) && args(Gone || Opaque)") byName() { console.log("gone"); }
            @Before("execution(* report(..)) && args(error)") byType(error: e.Branded) { console.log("branded"); }
          }`,
        "src/main.ts": `
          import { AxiosError, CanceledError } from "axios";
          import * as e from "./errors.js";
          function fail(error: unknown): string { throw error; }
          function report(error: Error) {}
          ${Object.keys(THROWN)
            .map((error) => `console.log(fail(${error}));`)
            .join("\n")}
          [new e.Conflict(), new e.LongGone(), new e.Opaque(), Object.assign(new e.Locked(), { brand: "ours" })].forEach((one) => report(one));`,
      },
    });
    project.build();
    const lines = project.run();
    t.deepEqual(Object.fromEntries(Object.keys(THROWN).map((error) => [error, lines.shift()])), THROWN);
    t.deepEqual(lines, ["gone", "gone", "branded"]);
  });
}

test("afterThrowing advice that a wider one keeps from running is a warning, and no other", (t) => {
  // The outer filter, the inner filter, the inner body, and whether the outer advice is reported.
  const cases = {
    byCode: [`DbError & { code: "23505" }`, "DbError", "throw new HttpError();", true],
    subclass: ["Deadlock", "DbError", "if (error.code) throw new HttpError(); else throw toHttp();", true],
    codes: [`Error & { code: "A" }`, `Error & { code: "A" | "B" }`, "throw new HttpError();", true],
    helper: ["Deadlock", "unknown", "fail();", true],
    union: ["Deadlock | RangeError", "Error", `throw new Error("other");`, true],
    rethrown: ["Deadlock", "DbError", "throw error;", false],
    sometimes: ["Deadlock", "DbError", "if (error.code) throw new HttpError();", false],
    narrower: ["DbError", "Deadlock", "throw new HttpError();", false],
    otherCode: [`Error & { code: "A" }`, `Error & { code: "B" }`, "throw new HttpError();", false],
    chained: ["HttpError", "Error", "throw new HttpError();", false],
    chainedCode: [`DbError & { code: "A" }`, "Error", "throw new Deadlock();", false],
    isolated: ["Deadlock", "DbError", "throw new HttpError();", false, `mode: "isolated"`],
  };
  const advice = Object.entries(cases).map(
    ([name, [outer, inner, body, , options = ""]]) => `
      @AfterThrowing("execution(* ${name}())", { throwing: "error" }) ${name}(error: ${outer}) {}
      @AfterThrowing("execution(* ${name}())", { throwing: "error", ${options} }) ${name}Inner(error: ${inner}) { ${body} }`,
  );
  const source = `
    import { AfterThrowing, Aspect } from "aspect-weaver";
    class DbError extends Error { code = ""; }
    class Deadlock extends DbError {}
    class HttpError extends Error { status = 500; }
    const toHttp = () => new HttpError();
    function fail(): never { throw new HttpError(); }
    @Aspect() export class Errors { ${advice.join("")} }
    ${Object.keys(cases)
      .map((name) => `export function ${name}() {}`)
      .join("\n")}`;
  const { output, errors } = new Project({ config: {}, files: { "src/main.ts": source } }).compile();
  t.deepEqual(errors, []);
  t.deepEqual(
    output.match(/warning.*/g),
    Object.keys(cases)
      .filter((name) => cases[name][3])
      .map(
        (name) =>
          `warning TS97039: The advice Errors.${name} can never run at main.${name}: Errors.${name}Inner gets the same errors first, ` +
          "and always throws another. Write both as recover advice in one aspect. Then only the most specific one runs.",
      ),
  );
});
