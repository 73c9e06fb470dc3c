// Functions that cannot be woven in the usual way: sloppy ones, and those under the directives of Next.js.
import test from "ava";
import { CONSTRUCTORS, FUNCTIONS, IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project, ts } from "../support/project.mjs";

const SLOPPY = `
  var yield = 23;
  const label = "outer";
  function hiding(a, arguments) { return [a, arguments]; }
  function hidingInBody(a) { let arguments = 2; return [a, arguments]; }
  function hidingByFunction(a) { function arguments() {} return [a, typeof arguments]; }
  function twice(_, _, x) { return [_, x]; }
  function callee() { return arguments.callee === callee; }
  function* calleeOfGenerator() { yield arguments.callee === calleeOfGenerator; }
  function mapped(a) { arguments[0] = 2; return a; }
  function yielding(x = yield) { return x; }
  const yieldingArrow = (x = yield) => x;
  function yieldingMore([x = yield], { y = yield, yield: z = yield * 2 }) { return [x, y, z, { yield }]; }
  function* yieldingInside() { function inner(x = yield) { return x; } yield inner(); }
  async function yieldingLater(x = yield) { return x; }
  function unmapped(a, { b }) { a = 2; return arguments[0]; }
  function boxed() { return typeof this; }
  function evaluating(a) { return eval("arguments.length + a"); }
  function shadowed(a = label) { var label = "inner"; return [a, label]; }
  const patterned = ({ a = label }, [b] = [a], ...[c]) => { const label = "inner"; return [a, b, c, label]; };
  function handling() { try { throw {}; } catch ({ message = label }) { const label = "inner"; return [message, label]; } }
  class Animal { sound() { return "..."; } }
  class Dog extends Animal { sound() { return eval("super.sound()"); } }
  class Other extends Animal { constructor() { return { other: true }; } }
  class Sometimes extends Animal { constructor(plain) { if (!plain) super(); return plain; } }
  const object = { yielding(x = yield) { return x; }, set hiding(arguments) { this.got = arguments; } };
  object.hiding = 4;
  console.log(JSON.stringify([
    hiding(1, 2), hidingInBody(1), hidingByFunction(1), twice(1, 2, 3), callee(), [...calleeOfGenerator()], mapped(1), unmapped(1, {}),
    yielding(), yieldingArrow(), object.yielding(), object.got,
    yieldingMore([], {}), [...yieldingInside()], typeof yieldingLater(), boxed.call(1), evaluating(1, 2), shadowed(),
    patterned({}, undefined, 3), handling(), new Dog().sound(), new Other(), new Sometimes({ a: 1 }), new Sometimes(),
    [hiding, twice, yielding, patterned].map((one) => one.length),
  ]));
  module.exports = {};`;

const CHAINS = [["before"], ["after"], ["split"], ["replaced"], ["copying"], ["before", "copying", "afterReturning"]];

const sloppyProject = (code, aspects) =>
  new Project({
    files: { "src/idle.ts": IDLE_ASPECTS, "src/main.js": code },
    options: {
      allowJs: true,
      strict: false,
      alwaysStrict: false,
      ignoreDeprecations: "6.0",
      moduleDetection: "legacy",
    },
    config: { aspects, include: ["src/main.js"], unmatched: "ignore" },
  });

for (const chain of CHAINS) {
  test(`sloppy code is unchanged under ${chain}`, (t) => {
    const project = sloppyProject(SLOPPY, [idleAspect(chain, FUNCTIONS), idleAspect(["before"], "handler(*)")]);
    project.build({ typeCheck: false });
    t.deepEqual(project.run(), project.run("src/main.js"));
  });
}

test("advice gets each argument of a function that repeats a name or hides `arguments`", (t) => {
  const project = sloppyProject(
    "function twice(_, _, x) {} function hiding(arguments) {} twice(1, 2, 3); hiding(1, 2); module.exports = {};",
    [
      {
        module: "./src/show.ts",
        advice: [{ kind: "before", method: "show", pointcut: `${FUNCTIONS} || ${CONSTRUCTORS}` }],
      },
    ],
  );
  project.write({ "src/show.ts": "export function show(jp: any) { console.log(jp.args.join()); }" });
  project.build({ typeCheck: false });
  t.deepEqual(project.run(), ["1,2,3", "1,2"]);
});

for (const [code, cause] of [
  ["function both(_, _, arguments) {}", /main\.js.*TS97\d+: main\.both cannot take this advice.*two parameters/],
  ['class A extends Object { *walk() { yield eval("super.x"); } }', /A\.walk cannot take this advice.*'super'/],
]) {
  test(`what cannot be woven is refused: ${code}`, (t) => {
    const project = sloppyProject(`${code} module.exports = {};`, [idleAspect(["copying"], FUNCTIONS)]);
    t.regex(project.compile({ typeCheck: false }).output, cause);
  });
}

const serverFunctions = (directive) => `
  export async function save(form: string, { draft } = { draft: false }) { ${directive} return [form, draft]; }
  export const load = async (id: number, ...more: number[]) => { ${directive} return [id, more]; };
  export async function* stream(from = 1) { ${directive} yield from; }`;

for (const chain of CHAINS) {
  test(`"use server" and "use cache" stay first, and see no arguments, this or new parameter, under ${chain}`, async (t) => {
    const sources = {
      file: `"use server"; ${serverFunctions("")}`,
      inline: serverFunctions('"use server";'),
      cached: serverFunctions('"use cache: remote";'),
    };
    const project = new Project({
      files: {
        "src/idle.ts": IDLE_ASPECTS,
        ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}.ts`, text])),
      },
      config: { aspects: [idleAspect(chain, "execution(* *(..))")], exclude: ["src/idle.ts"] },
    });
    project.build();
    for (const name of Object.keys(sources)) {
      const text = project.read(`dist/${name}.js`);
      t.notRegex(text, /\barguments\b|\bthis\b|rest\$/);
      const { body } = ts.createSourceFile("x.js", text, "esnext").statements.find(ts.isFunctionDeclaration);
      t.is(body.statements[0].expression?.text?.startsWith("use ") ?? false, name !== "file");
      const { save, load, stream } = project.require(`dist/${name}.js`);
      const results = [await save("a"), await load(1, 2), (await stream().next()).value];
      t.deepEqual(results, [["a", false], [1, [2]], 1]);
    }
    t.true(project.require("dist/idle.js").seen.includes("execution save"));
  });
}
