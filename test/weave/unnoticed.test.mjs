// What a moved body would give away, and what stays of woven code in a bundle.
import test from "ava";
import * as esbuild from "esbuild";
import { IDLE_ASPECTS, idleAspect } from "../support/idle-advice.mjs";
import { Project } from "../support/project.mjs";

const ALL = "execution(* *(..))";

const WORK = `
  export class Orders { frames() { return new Error().stack!.split("\\n").slice(1, 3).map((line) => line.trim().split(" ")[1]); } }
  export function depth(level: number): number { try { return depth(level + 1); } catch { return level; } }
  export async function later(order: string[], name: string) { await 0; order.push(name); return Promise.resolve(name); }
  export async function* events(listeners: (() => void)[], limit = 1) { listeners.push(() => {}); yield limit; }`;

const MAIN = `
  import { depth, events, later, Orders } from "./work";
  void (async function main() {
    const [order, listeners]: any[][] = [[], []];
    const stream = events(listeners);
    void stream.next().then(() => order.push("item"));
    void stream.next().then(() => order.push("end"));
    const heard = listeners.length;
    void later(order, "call").then(() => order.push("result"));
    const frames = new Orders().frames();
    for (let turn = 0; turn < 9; turn++) await order.push(turn);
    console.log(JSON.stringify({ heard, order, frames, depth: depth(0) }));
  })();`;

function observed(...aspects) {
  const project = new Project({
    files: { "src/idle.ts": IDLE_ASPECTS, "src/work.ts": WORK, "src/main.ts": MAIN },
    config: { aspects, include: ["src/work.ts"], unmatched: "ignore" },
  });
  project.build();
  return JSON.parse(project.run()[0]);
}

test.before((t) => {
  t.context = observed();
});

for (const [name, aspect] of [
  ["timing", { use: "timing", pointcut: ALL }],
  ["around advice that only proceeds", idleAspect(["general"], ALL)],
  ["around advice written as a generator", idleAspect(["driven"], ALL)],
]) {
  test(`under ${name}, frames, the order of microtasks and much of the stack are as without it`, (t) => {
    const { depth, ...seen } = observed(aspect);
    const { depth: unwovenDepth, ...unwoven } = t.context;
    t.deepEqual(seen, unwoven);
    t.true(depth > unwovenDepth / 3, `${depth} of ${unwovenDepth} levels`);
  });
}

test("an async generator whose body has moved starts at once", (t) => {
  for (const advice of ["copying", "split", "nested"]) t.is(observed(idleAspect([advice], ALL)).heard, 1, advice);
});

test("a bundler drops all of a function, an arrow, an object and a class that are not used", async (t) => {
  const unused = `
    export function unusedFunction(x: number) { return x; }
    export const unusedArrow = (x: number) => x;
    export let unusedVariable = (x: number) => x;
    export const unusedObject = { unusedMethod() {} };
    export class UnusedClass { static unusedLimit = 1; unusedMethod() {} }`;
  const bundle = async (more) => {
    const project = new Project({
      files: { "src/idle.ts": IDLE_ASPECTS, "src/work.ts": `export function used() { return 1; } ${more}` },
      config: {
        aspects: [{ use: "timing", pointcut: ALL }, idleAspect(["split", "before", "after", "bareBefore"], ALL)],
        include: ["src/work.ts"],
      },
      esm: true,
    });
    project.build();
    const stdin = { contents: 'export { used } from "./dist/work.js";', resolveDir: project.folder };
    return (await esbuild.build({ stdin, bundle: true, minify: true, format: "esm", write: false, logLevel: "error" }))
      .outputFiles[0].text;
  };
  const [alone, beside] = [await bundle(""), await bundle(unused)];
  t.notRegex(beside, /unused/i);
  t.true(beside.length - alone.length < 50, `${beside.length} bytes against ${alone.length}`);
});
