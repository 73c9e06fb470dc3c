// Installs what is missing and builds dist/. Does nothing if the sources are those of the last build.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { writeOptionSchemas, writeSchema } from "./schema.mjs";

const SOURCES = ["runtime", "aspects", "transformer", "project", "setup", "integrations", "cli", "lsp"];
const SETTINGS = [
  "package.json",
  "tsconfig.build.json",
  "tsconfig.esm.json",
  "scripts/build.mjs",
  "scripts/schema.mjs",
];
const STAMP = "node_modules/.aspect-weaver-build";

// tsc re-exports through getters, which V8 keeps in a hash table. Woven code reads the runtime's exports on every call,
// and a copy with plain properties makes that three times as fast.
const PLAIN_EXPORTS = 'module.exports = Object.defineProperty({ ...exports }, "__esModule", { value: true });\n';

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, args, options) {
  // Standard output stays free for npm, whose `pack --json` runs this script.
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function installIfMissing() {
  const { dependencies, devDependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => fs.existsSync(`node_modules/${name}/package.json`))) return;
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-dry-run", "--no-global"];
  run("npm", ["ci", ...flags], { shell: process.platform === "win32" });
}

function hashOfSources() {
  const files = SOURCES.filter((folder) => fs.existsSync(folder)).flatMap((folder) =>
    fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const file of [...SETTINGS, ...files].sort()) {
    if (fs.statSync(file).isFile()) hash.update(file).update(fs.readFileSync(file));
  }
  return hash.digest("hex");
}

function buildIfStale() {
  const hash = hashOfSources();
  if (fs.existsSync("dist") && fs.existsSync(STAMP) && fs.readFileSync(STAMP, "utf8") === hash) return;
  for (const stale of ["dist", STAMP]) fs.rmSync(stale, { recursive: true, force: true });
  for (const project of ["tsconfig.build.json", "tsconfig.esm.json", "cli/report/page"]) {
    run(process.execPath, ["node_modules/typescript-native/bin/tsc", "-p", project]);
  }
  fs.writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
  fs.appendFileSync("dist/runtime/index.js", PLAIN_EXPORTS);
  // A plugin entry may name the transformer by the path that it had in earlier releases.
  fs.writeFileSync("dist/transformer/index.js", 'module.exports = require("../integrations/tsc/index.js");\n');
  fs.copyFileSync("cli/report/page/style.css", "dist/cli/report/page/style.css");
  writeSchema();
  writeOptionSchemas();
  fs.writeFileSync(STAMP, hash);
}

/** The root tsconfig.json names the plugin as a user's would, so the package must be found in node_modules. */
function linkToItself() {
  if (!fs.existsSync("node_modules/aspect-weaver")) fs.symlinkSync("..", "node_modules/aspect-weaver", "junction");
}

installIfMissing();
buildIfStale();
linkToItself();
