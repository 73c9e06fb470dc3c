import { spawnSync } from "node:child_process";
import path from "node:path";
import { CHECKOUT, emptyFolder } from "./project.mjs";

/** Runs a command line as a user would type it, and gives what it prints. It must succeed. */
export function shell(command, cwd) {
  const isInherited = ([name]) => !/^npm_(?:package|lifecycle|config_local_prefix)/.test(name);
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(isInherited)),
    npm_config_prefer_offline: "true",
  };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** The path of the tarball of aspect-weaver-runtime. */
export function packRuntime() {
  const folder = emptyFolder();
  return path.join(folder, shell(`node scripts/pack-runtime.mjs "${folder}"`, CHECKOUT).trim().split("\n").at(-1));
}

/** The path of the tarball that `npm publish` would send. */
export function pack() {
  const folder = emptyFolder();
  const name = shell(`npm pack --silent --pack-destination "${folder}"`, CHECKOUT).trim().split("\n").at(-1);
  return path.join(folder, name);
}
