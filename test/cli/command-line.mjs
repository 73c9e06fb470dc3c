// Runs the command line: in this process, which is quick, or as the real program.
import { spawn, spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { CHECKOUT } from "../support/project.mjs";

const require = createRequire(import.meta.url);
const { main } = require("../../dist/cli/main.js");
const { Terminal } = require("../../dist/cli/terminal.js");

export const BIN = path.join(CHECKOUT, require("../../package.json").bin["aspect-weaver"]);

/** Each run parses the library anew, so a test takes no more of it than it needs. */
export const SMALL_LIBRARY = { lib: ["es2020"] };

export function run(folder, args, { isTTY = false, env = {} } = {}) {
  const printed = { stdout: "", stderr: "" };
  const stream = (name) => ({ isTTY, write: (text) => (printed[name] += text) });
  const terminal = new Terminal({ stdout: stream("stdout"), stderr: stream("stderr"), env, cwd: () => folder });
  return { status: main(args, terminal), ...printed };
}

/** The answer of a command that must succeed. */
export function json(folder, args) {
  const { status, stdout, stderr } = run(folder, [...args, "--json"]);
  if (status !== 0) throw new Error(`${args.join(" ")} ended with ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

export function runBin(folder, args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], { cwd: folder, encoding: "utf8" });
  return { status, stdout, stderr };
}

/** As on a full disk: a write fails after its first few hundred bytes. */
export function runOnFullDisk(folder, args) {
  const limited = ["-c", 'ulimit -f 1 && exec "$@"', "sh", process.execPath, BIN, ...args];
  return spawnSync("sh", limited, { cwd: folder, encoding: "utf8" });
}

/** Starts `build --watch`. `until` waits for a condition on all that it has printed, or on the files. */
export function startWatch(t, folder, bin = BIN) {
  const child = spawn(process.execPath, [bin, "build", "--watch"], { cwd: folder });
  t.teardown(() => child.kill());
  const watcher = { output: "" };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (watcher.output += chunk));
  watcher.until = async (condition) => {
    for (const deadline = Date.now() + 180_000; !condition(watcher.output);) {
      if (child.exitCode !== null || Date.now() > deadline) throw new Error(`Never ${condition}:\n${watcher.output}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    watcher.output = "";
  };
  return watcher;
}
