// What eslint cannot tell from one file. The built code is read, in which the imports of types are gone.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";

const DIST = fileURLToPath(new URL("../dist", import.meta.url));

/** A pointcut holds designators, and some designators hold a pointcut. */
const GRAMMAR = /^transformer\/pointcut\/(?:syntax|designators)\//;

/** By file, the files that it loads as it starts. */
const imports = new Map(
  fs
    .readdirSync(DIST, { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".js") && !name.startsWith("esm/"))
    .map((name) => {
      const calls = fs.readFileSync(path.join(DIST, name), "utf8").matchAll(/^\S.*\brequire\("(\.[^"]+\.js)"\)/gm);
      return [name, Array.from(calls, ([, specifier]) => path.posix.join(name, "..", specifier))];
    }),
);

/** All that a file loads, directly or not, each with a shortest way to it. */
function loadedBy(start) {
  const ways = new Map(imports.get(start).map((name) => [name, [start, name]]));
  for (const [file, way] of ways) {
    for (const name of imports.get(file)) if (!ways.has(name)) ways.set(name, [...way, name]);
  }
  return ways;
}

test("no files import each other in a circle, apart from the grammar's own recursion", (t) => {
  const circles = [...imports.keys()]
    .filter((name) => !GRAMMAR.test(name))
    .flatMap((name) => loadedBy(name).get(name)?.join(" -> ") ?? []);
  t.deepEqual(circles, []);
});

test("the transformer is still at the path by which a plugin entry may name it", (t) => {
  t.deepEqual(imports.get("transformer/index.js"), ["integrations/tsc/index.js"]);
});

test("a host that may find its plan in the cache starts without the planner", (t) => {
  const hosts = ["bun", "esbuild", "jest", "next", "node", "rollup", "vite", "webpack"].map((host) => `${host}/index`);
  for (const entry of [...hosts, "bun/preload", "jest/ts-jest", "webpack/loader"]) {
    const loaded = loadedBy(`integrations/${entry}.js`);
    t.true(loaded.has("transformer/paths.js"), entry);
    t.is(loaded.get("transformer/weaver.js")?.join(" -> "), undefined);
  }
});
