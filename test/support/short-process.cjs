// Loaded into each test file's process, and each that it starts. They are hundreds, each is short, and most load TypeScript.
const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const v8 = require("node:v8");
const vm = require("node:vm");

// By default V8 spends half of such a process's time on optimising code that will hardly run again.
v8.setFlagsFromString("--interrupt-budget=3000000");

const MODULES = path.resolve(__dirname, "../../node_modules");
const COMPILER = path.join(MODULES, "typescript/lib/typescript.js");

/** Runs a compiler's source from V8's bytecode, which the first process that has used it leaves behind. */
function runFromBytecode(source, identity, filename) {
  const { createHash } = require("node:crypto");
  const key = createHash("sha1").update(`${v8.cachedDataVersionTag()} ${source.length} ${identity}`).digest("hex");
  const cache = path.join(MODULES, ".cache/bytecode", key);
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const script = new vm.Script(source, { filename, cachedData });
  if (!cachedData) process.on("exit", () => save(script.createCachedData(), cache, source.length));
  return script.runInThisContext();
}

/** Only functions that have run are in the bytecode, so that of a process that has compiled nothing is of no use. */
function save(bytecode, cache, sourceLength) {
  if (bytecode.length < 0.4 * sourceLength) return;
  const draft = `${cache}-${process.pid}-${performance.now()}`;
  fs.mkdirSync(path.dirname(cache), { recursive: true });
  fs.writeFileSync(draft, bytecode);
  fs.renameSync(draft, cache);
}

const load = Module._extensions[".js"];
Module._extensions[".js"] = (module, fileName) => {
  if (fileName !== COMPILER) return load(module, fileName);
  const source = Module.wrap(fs.readFileSync(COMPILER, "utf8"));
  const define = runFromBytecode(source, fs.statSync(COMPILER).mtimeMs, COMPILER);
  define(module.exports, Module.createRequire(COMPILER), module, COMPILER, path.dirname(COMPILER));
};

// tspc patches the compiler's text, and runs that.
if (process.argv[1]?.endsWith("tspc.js")) vm.runInThisContext = (source) => runFromBytecode(source, source, "tsc.js");
