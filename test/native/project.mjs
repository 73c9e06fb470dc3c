// Projects whose own TypeScript is 7.1.
import fs from "node:fs";
import { BIN } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";

export const nativeProject = (files, settings) => new Project({ files, native: true, ...settings });

export const build = (project, ...args) => project.node(BIN, "build", ...args);

export const tsc = (project, ...args) => project.node("node_modules/typescript/bin/tsc", ...args);

/** The text of each file in a folder of the project, which is then removed. */
export function takeOutput(project, folder = "dist") {
  if (!fs.existsSync(project.path(folder))) return {};
  const names = fs.readdirSync(project.path(folder), { recursive: true }).filter((name) => name.includes("."));
  const output = Object.fromEntries(names.sort().map((name) => [name, project.read(`${folder}/${name}`)]));
  fs.rmSync(project.path(folder), { recursive: true });
  return output;
}

/** Node's flags to have a native process killed as it is sent this request, or as it is started with this argument. */
export function killingAt(project, word) {
  project.write({
    "kill.cjs": `
      const [childProcess, fs] = [require("node:child_process"), require("node:fs")];
      const [{ spawn }, { writeSync }] = [childProcess, fs];
      let server;
      childProcess.spawn = (program, args, ...rest) => {
        const child = spawn(program, args, ...rest);
        if (args.includes("--api")) server = child;
        if (args.includes(${JSON.stringify(word)})) child.kill("SIGKILL");
        return child;
      };
      fs.writeSync = (file, data, start, length, ...rest) => {
        const isRequest = file > 2 && Buffer.isBuffer(data) && data.subarray(start, start + length).includes(${JSON.stringify(word)});
        if (isRequest) server.kill("SIGKILL");
        return writeSync(file, data, start, length, ...rest);
      };`,
  });
  return ["--require", "./kill.cjs"];
}
