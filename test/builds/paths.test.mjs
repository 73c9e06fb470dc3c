// Windows cannot be run here, so the code that handles paths is loaded with Windows' `path` in place of this system's.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import test from "ava";
import { CHECKOUT } from "../support/project.mjs";

function loadWith(paths, fileName) {
  const requireThere = createRequire(fileName);
  const require = (name) => {
    if (name === "node:path") return paths;
    return name.endsWith("/paths.js") ? loadWith(paths, requireThere.resolve(name)) : requireThere(name);
  };
  const exports = {};
  new Function("require", "exports", "__dirname", fs.readFileSync(fileName, "utf8"))(
    require,
    exports,
    path.dirname(fileName),
  );
  return exports;
}

const onWindows = (name) => loadWith(path.win32, path.join(CHECKOUT, "dist", name));

test("Windows paths get the compiler's form, and the case of a drive letter does not set them apart", (t) => {
  const { foldersFrom, isPath, relativeImport, resolvePath } = onWindows("transformer/paths.js");
  t.is(resolvePath("C:\\app", "src\\..\\lib\\log.ts"), "C:/app/lib/log.ts");
  t.is(relativeImport("c:\\app\\src\\shop\\orders.ts", "C:/app/src/log.ts"), "../log.ts");
  t.is(relativeImport("C:/app/main.ts", "c:\\app\\log.ts"), "./log.ts");
  t.is(relativeImport("C:/app/main.ts", "D:\\lib\\log.ts"), "D:/lib/log.ts");
  t.deepEqual(foldersFrom("C:/app/src"), ["C:/app/src", "C:/app", "C:/"]);
  t.deepEqual(["C:\\a", ".\\a", "..\\a", "a\\b", "@acme/a"].map(isPath), [true, true, true, false, false]);
});

test("a glob matches a Windows path however either is written", (t) => {
  const { checkedGlob } = onWindows("transformer/glob.js");
  for (const glob of ["src/**/*.ts", "src\\shop", ".\\src", "..\\app\\src", "C:\\app\\src", "c:/app/src/**"]) {
    const files = ["C:/app/src/shop/a.ts", "c:\\app\\src\\shop\\a.ts", "C:/app/test/a.ts", "D:/app/src/shop/a.ts"];
    t.deepEqual(files.map(checkedGlob(glob, "C:/app")), [true, true, false, false], glob);
  }
});

test("weave keeps the copies of Windows paths inside its folder", (t) => {
  const { Mirror } = onWindows("cli/weaving/contents.js");
  const mirror = new Mirror("C:/app", { path: "C:/app/out" }, []);
  const places = ["c:\\app\\src\\a.ts", "C:/lib/b.ts", "D:/lib/c.ts"].map((name) => mirror.placeOf(name));
  t.deepEqual(places, ["C:/app/out/src/a.ts", "C:/app/out/__/lib/b.ts", "C:/app/out/D/lib/c.ts"]);
});

test("the path of a route can be pasted into a glob", (t) => {
  const { checkedGlob } = loadWith(path.posix, path.join(CHECKOUT, "dist/transformer/glob.js"));
  for (const [glob, fileName, isMatch = true] of [
    ["app/orders/[id]/route.ts", "app/orders/[id]/route.ts"],
    ["app/(shop)/[...slug]/**/*.ts", "app/(shop)/[...slug]/a/b.ts"],
    ["app/[[...all]]", "app/[[...all]]/page.tsx"],
    ["routes/{-$lang}/+(x).ts", "routes/{-$lang}/+(x).ts"],
    ["src/[ab].ts", "src/a.ts"],
    ["app/orders/[id]/route.ts", "app/orders/[key]/route.ts", false],
  ])
    t.is(checkedGlob(glob, "/app")(`/app/${fileName}`), isMatch, glob);
});
