// Loaded into ava and into each process that a test starts. They are hundreds, each is short, and most load TypeScript.
const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const v8 = require("node:v8");
const vm = require("node:vm");

// By default V8 spends half of such a process's time on optimising code that will hardly run again.
v8.setFlagsFromString("--interrupt-budget=3000000");

const COMPILER = path.resolve(__dirname, "../../node_modules/typescript/lib/typescript.js");

/** Loads the checkout's TypeScript from V8's bytecode, which the first process that has used it leaves behind. */
function loadCompiler(module) {
  const { mtimeMs } = fs.statSync(COMPILER);
  const cache = path.resolve(COMPILER, `../../../.cache/typescript-${mtimeMs}-${v8.cachedDataVersionTag()}`);
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const script = new vm.Script(Module.wrap(fs.readFileSync(COMPILER, "latin1")), { filename: COMPILER, cachedData });
  script.runInThisContext()(module.exports, Module.createRequire(COMPILER), module, COMPILER, path.dirname(COMPILER));
  if (cachedData) return;
  // Only functions that have run are in the bytecode, and a process that has done little would leave too few.
  const size = script.createCachedData().length;
  process.on("exit", () => {
    const data = script.createCachedData();
    if (data.length < 1.5 * size) return;
    const draft = `${cache}-${process.pid}-${performance.now()}`;
    fs.mkdirSync(path.dirname(cache), { recursive: true });
    fs.writeFileSync(draft, data);
    fs.renameSync(draft, cache);
  });
}

const load = Module._extensions[".js"];
Module._extensions[".js"] = (module, fileName) =>
  fileName === COMPILER ? loadCompiler(module) : load(module, fileName);
