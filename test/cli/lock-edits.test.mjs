// Harmless edits never change the lock, and harmful ones always do. `LOCK_EDIT_ROUNDS=50` makes a long run.
import test from "ava";
import { Project } from "../support/project.mjs";
import { run, SMALL_LIBRARY } from "./command-line.mjs";

const ROUNDS = Number(process.env.LOCK_EDIT_ROUNDS ?? 2);

const ASPECTS = `
  import { AfterReturning, Aspect, Before, defineAnnotation } from "aspect-weaver";
  export const Requires = defineAnnotation<{ role: string; scopes?: string[] }>();
  export const Limit = defineAnnotation({ most: 1 });
  export function save(_: unknown) {}
  export function route(_path: string, _handler: () => void) {}
  @Aspect() export class Guard {
    @Before("execution(* purge*(..)) || execution(set * *(..)) || execution(local * purge*(..))") check() {}
    @Before("@annotation(Requires)") permit() {}
    @Before("call(* save(..)) || passedto(* route(..))") audit() {}
    @Before("execution(* accept(..)) && args(shape)") typed(_jp: unknown, shape: import("./shapes").Shape) {}
    @Before("execution(* close())") closing(jp: import("aspect-weaver").JoinPoint) { jp.annotation(Limit); }
    @Before("get(* *.sides)") measured() {}
    @AfterReturning("catches()") swallowed() {}
  }`;

function generator(seed) {
  const next = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (...options) => options[Math.floor(next() * options.length)];
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort(([left], [right]) => left - right)
      .map(([, item]) => item);
  return { pick, shuffled, id: () => Math.floor(next() * 1e9) };
}

/** What each harmful edit changes in the module, and what the difference must then say. */
const HARMFUL = {
  renamed: [{ method: "wipeUsers" }, /^Lost advice\n.*\.purgeUsers\n +- before Guard.check/],
  renamedLocal: [{ local: "wipeRows" }, /^Lost advice\n.*purgeRows in .*outer\n +- before Guard.check/],
  unmarked: [{ marker: undefined }, /^Lost advice\n.*\.refund\n +- before Guard.permit/],
  role: [{ marker: "manager" }, /^Changed\n.*\n +- @Requires.*"admin".*\n +\+ @Requires.*"manager"/],
  scope: [{ scope: "write" }, /^Changed\n.*\n +- .*\["read"\].*\n +\+ .*\["write"\]/],
  tag: [{ tag: "guest" }, /^Changed\n.*restart\n +- .*"operator".*\n +\+ .*"guest"/],
  option: [{ attempts: 9 }, /^Changed\n.*sync\n +- @Retryable.*attempts: 3.*\n +\+ @Retryable.*attempts: 9/],
  unnamedMarker: [{ most: 7 }, /^Changed\n.*close\n +- @Limit.*most: 5.*\n +\+ @Limit.*most: 7/],
  oneCallFewer: [{ saves: 1 }, /^Lost advice\n.*call save in .*place\n +- before Guard.audit\n/],
  setterGone: [{ hasSetter: false }, /^Lost advice\n.*execution set .*limit\n/],
  route: [{ path: "/other" }, /^Lost advice\n.*route \/orders"\n[^]*Gained advice\n.*route \/other"\n/],
  handlerGone: [{ swallows: false }, /^Lost advice\n.*handler rejection in .*place\n/],
  testGone: [{ accepts: "Square" }, /^Changed\n.*accept\n.*Guard.typed\n +- if .*instanceof Circle/],
};

const PLAIN = {
  ...{ method: "purgeUsers", local: "purgeRows", marker: "admin", scope: "read", tag: "operator", attempts: 3 },
  ...{ saves: 2, most: 5, hasSetter: true, path: "/orders", swallows: true, accepts: "unknown" },
};

/** One meaning, written in one of many ways. */
function moduleOf({ pick, shuffled, id }, change) {
  const { method, local, marker, scope, tag, attempts, most, saves, hasSetter, path, swallows, accepts } = {
    ...PLAIN,
    ...change,
  };
  const constants = [];
  const gap = () => pick(" ", "\n", "\r\n\n\t", " /* why */ ", " // why not\n");
  const literal = (value) => {
    const text =
      typeof value === "number"
        ? pick(`${value}`, `${value - 1} + 1`)
        : pick(`"${value}"`, `'${value}'`, `\`${value}\``);
    const name = `C${id()}`;
    return pick(true, false) ? text : (constants.push(`const ${name} = ${text};`), name);
  };
  const object = (...entries) => `{${gap()}${shuffled(entries).join(`,${gap()}`)}${pick("", ",")}${gap()}}`;
  const list = (items, extra) => shuffled([...items, ...pick([], [extra()], [extra(), extra()])]).join(gap());
  const inCallback = (code) => pick(code, `[1].forEach(() => { ${code} });`, `if (Date.now()) { ${code} }`);
  const body = (...statements) =>
    `{${gap()}${list(statements, () => pick(`setTimeout(() => {});`, `const f${id()} = () => 1;`))}${gap()}}`;
  const parameters = () => pick("", "id: number", "id?: string, ...rest: unknown[]");
  const members = [
    `${pick("", "async ", "public ")}${method}(${parameters()}) ${body()}`,
    `${marker ? `@Requires(${object(`role: ${literal(marker)}`, `scopes: [${literal(scope)}]`)})` : ""}${gap()}refund() ${body()}`,
    `@Retryable(${object(`attempts: ${literal(attempts)}`, `on: [RangeError]`)}) async sync() ${body()}`,
    `place(${parameters()}) ${body(...Array.from({ length: saves }, () => inCallback("save(1);")), `Promise.resolve()${swallows ? ".catch(() => {})" : ""};`)}`,
    `@Limit(${object(`most: ${literal(most)}`)}) close() {}`,
    `get limit() { return 1; }`,
    hasSetter ? `set limit(${pick("value", "limit")}: number) {}` : "",
  ];
  const declarations = [
    `export class Admin {${gap()}${list(members, () => `helper${id()}() {}`)}${gap()}}`,
    `\n/**\n * ${pick("Restarts.", "Use with care.")}\n * @Requires({ role: ${pick(`"${tag}"`, `'${tag}'`)} })\n */\nexport function restart() ${body()}`,
    `export function outer() ${body(`function ${local}() {}`)}`,
    `export function accept(shape: ${accepts}) {}`,
    `route("${path}",${gap()}${pick("() =>", "function ()", "async () =>")} ${body()});`,
  ];
  const code = list(declarations, () => pick(`function unadvised${id()}() {}`, `[1].map(() => 2);`));
  return `
    import { Retryable } from "aspect-weaver/annotations";
    import { Limit, Requires, route, save } from "./aspects";
    import type { Square } from "./shapes";
    ${constants.join(gap())} ${code}`;
}

function shapesOf({ shuffled }) {
  const classes = ["Circle", "Square", "Star"].map(
    (name) => `export class ${name} implements Shape { ${name} = 1; sides = 0; }`,
  );
  const read = `export const sidesOf = (shape: ${shuffled(["Circle", "Square", "Star"]).join(" | ")}) => shape.sides;`;
  return shuffled([...classes, read, "export interface Shape { sides: number }"]).join("\n");
}

test("seeded edits: the harmless never change the lock, and the harmful always do", (t) => {
  const names = Object.keys(HARMFUL);
  // Each module takes one kind of harmful edit, so that one run tries them all.
  const sources = (seed, isHarmed) => {
    const random = generator(seed);
    const modules = names.map((name) => [`src/${name}.ts`, moduleOf(random, isHarmed(name) ? HARMFUL[name][0] : {})]);
    return { "src/aspects.ts": ASPECTS, "src/shapes.ts": shapesOf(random), ...Object.fromEntries(modules) };
  };
  const config = { extends: "aspect-weaver/presets/annotations" };
  const project = new Project({ config, options: SMALL_LIBRARY, files: sources(0, () => false) });
  t.like(run(project.folder, ["lock"]), { status: 0, stderr: "" });
  const lock = project.read("aspects.lock");

  for (let seed = 1; seed <= ROUNDS; seed++) {
    run(project.write({ ...sources(seed, () => false), "aspects.lock": "" }).folder, ["lock"]);
    t.is(project.read("aspects.lock"), lock, `seed ${seed}`);

    const { status, stdout } = run(project.write(sources(-seed, () => true)).folder, ["lock", "--check"]);
    t.is(status, 1);
    for (const name of names)
      t.regex(differenceIn(stdout, `src/${name}.ts`), HARMFUL[name][1], `${name}, seed ${seed}`);
  }
});

/** The part of a difference that is about one file. */
function differenceIn(stdout, file) {
  return stdout
    .split("\n\n")
    .flatMap((section) => {
      const [heading, ...entries] = section.split(/\n(?= {2}\S)/);
      const own = entries.filter((entry) => entry.startsWith(`  ${file} `));
      return own.length > 0 ? [heading, ...own, ""] : [];
    })
    .join("\n");
}
