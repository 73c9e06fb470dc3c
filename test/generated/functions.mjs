// Arbitrary functions of every kind, as source text.
import fc from "fast-check";
import { bodies } from "./bodies.mjs";

const PARAMETERS = [
  "",
  "a",
  "a, b?",
  "a, b = note('default', 2)",
  "{ a } = { a: note('default', 1) }, [b] = [note('default', a)]",
  "a, ...b",
  "a = note('default', 1), b = () => a, ...more",
  "{ length: a }, b",
  "a, b = a === 3 ? fail('default') : 0",
];

const ARGUMENTS = ["", "1", "3, undefined", "'text', [4], 5", "undefined, 2"];

const method = ({ name, async, star, parameters, body }, sign = "") =>
  `${async} ${star}${sign}${name}(${parameters}) ${body}`;
const arrow = ({ async, parameters, body }) => `${async} (${parameters}) => ${body}`;

/** `reach` is an expression for a receiver and the function. */
const FORMS = [
  {
    declare: (f) => `${f.async} function${f.star} ${f.name}(${f.parameters}) ${f.body}`,
    reach: (name) => `[{ tag: "receiver" }, ${name}]`,
    has: { this: true, arguments: true, newTarget: true },
  },
  {
    declare: (f) => `const ${f.name} = ${f.async} function${f.star}(${f.parameters}) ${f.body};`,
    reach: (name) => `[{ tag: "receiver" }, ${name}]`,
    has: { this: true, arguments: true, newTarget: true },
  },
  { declare: (f) => `const ${f.name} = ${arrow(f)};`, reach: (name) => `[undefined, ${name}]`, has: {}, isArrow: true },
  {
    declare: (f) => `function make_${f.name}(outer) { const ${f.name} = ${arrow(f)}; return ${f.name}; }`,
    reach: (name) => `[undefined, make_${name}.call({ tag: "outer" }, "outer", "extra")]`,
    has: { this: true, arguments: true, newTarget: true },
    isArrow: true,
  },
  {
    declare: (f) => `class C_${f.name} extends Base { #own = 1; ${method(f)} }`,
    reach: (name) => `[new C_${name}(), C_${name}.prototype.${name}]`,
    has: { this: true, arguments: true, super: true, private: true },
  },
  {
    declare: (f) => `class C_${f.name} { #own = 1; tag = "private"; ${method(f, "#")}
      static reach() { const self = new C_${f.name}(); return [self, self.#${f.name}]; } }`,
    reach: (name) => `C_${name}.reach()`,
    has: { this: true, private: true },
  },
  {
    declare: (f) => `class C_${f.name} extends Base { static ${method(f)} }`,
    reach: (name) => `[C_${name}, C_${name}.${name}]`,
    has: { this: true, arguments: true, super: true },
  },
  {
    declare: (f) => `class C_${f.name} extends Base { #own = 1; ${f.name} = ${arrow(f)}; }`,
    reach: (name) => `[undefined, new C_${name}().${name}]`,
    has: { this: true, private: true },
    isArrow: true,
  },
  {
    declare: (f) => `const ${f.name} = Object(${arrow(f)});`,
    reach: (name) => `[undefined, ${name}]`,
    has: {},
    isArrow: true,
  },
  {
    declare: (f) => `const o_${f.name} = { __proto__: new Base(), ${method(f)} };`,
    reach: (name) => `[o_${name}, o_${name}.${name}]`,
    has: { this: true, arguments: true, super: true },
  },
];

/** Gives `{ declare(name), reach(name), calls }`. */
export const functions = fc
  .record({
    form: fc.constantFrom(...FORMS),
    isAsync: fc.boolean(),
    wantsStar: fc.constantFrom(false, false, true),
    parameters: fc.constantFrom(...PARAMETERS),
    calls: fc.uniqueArray(fc.constantFrom(...ARGUMENTS), { minLength: 2, maxLength: 3 }),
  })
  .chain(({ form, isAsync, wantsStar, parameters, calls }) => {
    const isGenerator = wantsStar && !form.isArrow;
    const has = { ...form.has, await: isAsync, yield: isGenerator, parameters: parameters !== "" };
    const signature = { async: isAsync ? "async" : "", star: isGenerator ? "*" : "", parameters };
    return bodies(has).map((body) => ({
      declare: (name) => form.declare({ ...signature, name, body }),
      reach: form.reach,
      calls,
    }));
  });
