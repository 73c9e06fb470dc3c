// What the config asks of installed packages.
import fs from "node:fs";
import { createRequire } from "node:module";
import { readPackageJson } from "../package-json.js";
import { folderOf, forwardSlashes, isFile } from "../paths.js";

/** The packages that hold the API, the runtime and the bundled aspects. The first has nothing else. */
export const OWN_PACKAGES: readonly string[] = ["aspect-weaver-runtime", "aspect-weaver"];

/** The package that woven code imports: the one that the nearest package.json lists. `read` hears of each such file. */
export function runtimePackageOf(folder: string, read: (fileName: string) => void = () => {}): string {
  read(`${folder}/package.json`);
  const listed = readPackageJson(folder)?.dependencies ?? [];
  const found = OWN_PACKAGES.find((name) => listed.includes(name));
  return found ?? (folderOf(folder) === folder ? "aspect-weaver" : runtimePackageOf(folderOf(folder), read));
}

/** The real path of a file in a package, as seen from the file `from`. The package's `exports` need not list it. */
export function fileInPackage(specifier: string, from: string): string | undefined {
  const { resolve } = createRequire(from);
  try {
    return forwardSlashes(resolve(specifier));
  } catch {
    const found = (resolve.paths(specifier) ?? []).map((folder) => `${folder}/${specifier}`).find(isFile);
    return found && forwardSlashes(fs.realpathSync(found));
  }
}

export function isInstalled(name: string, from: string): boolean {
  return fileInPackage(`${name}/package.json`, from) !== undefined || fileInPackage(name, from) !== undefined;
}
