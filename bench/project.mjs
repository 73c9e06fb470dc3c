// Writes, builds and runs the projects that are measured. They lie under bench/, where they find the peers and the weaver.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const BENCH = path.dirname(fileURLToPath(import.meta.url));
export const installed = (name) => path.join(BENCH, "../node_modules", name);
export const TSPC = installed("ts-patch/bin/tspc.js");
export const PLUGINS = [{ transform: "aspect-weaver/transformer", transformProgram: true }];

export const FORMATS = [
  { name: "cjs", title: "CommonJS", type: "commonjs" },
  { name: "esm", title: "ESM", type: "module", fullRunOnly: true },
];

/** A failure whose message says it all. */
export class BenchError extends Error {}

/** Gives the folder for this run's projects. */
export function openWorkspace(keep) {
  const parent = path.join(BENCH, "build");
  if (keep) return path.join(parent, "kept");
  fs.mkdirSync(parent, { recursive: true });
  const folder = fs.mkdtempSync(path.join(parent, "run-"));
  process.on("exit", () => removeFolder(folder));
  return folder;
}

export function removeFolder(folder) {
  fs.rmSync(folder, { recursive: true, force: true });
}

/** Replaces the folder. A value that is not text is written as JSON. */
export function writeProject(folder, files) {
  removeFolder(folder);
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content, undefined, 2));
  }
}

/** The text of the files under a folder whose names end in `extension`, by path. */
export function readFiles(folder, extension) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  return Object.fromEntries(
    names.map((name) => [name.replaceAll(path.sep, "/"), fs.readFileSync(path.join(folder, name), "utf8")]),
  );
}

export function inFolder(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
}

export function tsconfig(compilerOptions) {
  return {
    compilerOptions: {
      rootDir: "src",
      outDir: "dist",
      target: "es2022",
      module: "nodenext",
      lib: ["es2022"],
      types: [],
      strict: true,
      skipLibCheck: true,
      ...compilerOptions,
    },
    include: ["src"],
  };
}

/** Runs Node in a process of its own, which must end well, and gives what it prints. */
export function runNode(folder, args) {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  const output = (stdout + stderr).slice(0, 5000);
  throw new BenchError(`In ${folder}, \`node ${args.join(" ")}\` ended with ${status ?? signal}:\n${output}`);
}

/** The time by the clock. */
export function timeNode(folder, args) {
  const start = performance.now();
  runNode(folder, args);
  return performance.now() - start;
}

/** Makes TypeScript 7 the project's own. */
export function installNative(folder) {
  fs.mkdirSync(path.join(folder, "node_modules"), { recursive: true });
  fs.symlinkSync(installed("typescript-native"), path.join(folder, "node_modules/typescript"), "junction");
}

export function buildProject(folder, files) {
  writeProject(folder, files);
  runNode(folder, [TSPC]);
}
