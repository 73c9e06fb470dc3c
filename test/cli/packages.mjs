// Packages as their owners have them before `init`.
import fs from "node:fs";
import path from "node:path";
import { Project } from "../support/project.mjs";
import { run, SMALL_LIBRARY } from "./command-line.mjs";

export const QUICK = { ...SMALL_LIBRARY, module: "nodenext", types: [], skipLibCheck: true };

/** A folder with these files alone, and aspect-weaver installed. */
export function folderWith(files, packages) {
  const project = new Project({ packages });
  for (const name of ["tsconfig.json", "globals.d.ts"]) fs.rmSync(project.path(name));
  return project.write(files);
}

/** One that has a config and a tsconfig with the plugin, so that only its scripts are left to set up. */
export function packageWith(scripts, files = {}, packages = []) {
  const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true }];
  const compilerOptions = { ...QUICK, rootDir: "src", outDir: "dist", resolveJsonModule: true, plugins };
  const usual = {
    "package.json": { scripts },
    "tsconfig.json": { compilerOptions, include: ["src", "aspects.config.json"] },
    "aspects.config.json": { aspects: [] },
    "src/main.ts": "export const main = 1;",
    "src/main.test.ts": "export {};",
  };
  return folderWith({ ...usual, ...files }, packages);
}

export function contents({ folder }, within = "") {
  return fs.readdirSync(path.join(folder, within), { withFileTypes: true }).reduce((all, entry) => {
    const name = path.posix.join(within, entry.name);
    if (entry.isFile()) return { ...all, [name]: fs.readFileSync(path.join(folder, name), "latin1") };
    return name === "node_modules" ? all : { ...all, ...contents({ folder }, name) };
  }, {});
}

/** Runs it twice, for the second run must change nothing. Gives what the first printed. */
export function init(t, project, ...args) {
  const { status, stdout, stderr } = run(project.folder, ["init", ...args]);
  t.deepEqual([status, stderr], [0, ""]);
  const once = contents(project);
  t.regex(run(project.folder, ["init", ...args]).stdout, /Nothing was changed/);
  t.deepEqual(contents(project), once);
  return stdout;
}

/** What `doctor` says of each script. */
export function statuses({ folder }) {
  const { scripts } = JSON.parse(run(folder, ["doctor", "--json"]).stdout);
  return Object.fromEntries(scripts.map(({ name, status }) => [name, status]));
}
