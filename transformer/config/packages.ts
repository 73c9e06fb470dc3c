// What the config asks of installed packages.
import fs from "node:fs";
import { createRequire } from "node:module";
import { folderOf, forwardSlashes } from "../paths.js";

/** The packages that hold the API, the runtime and the bundled aspects. The first has nothing else. */
export const OWN_PACKAGES: readonly string[] = ["aspect-weaver-runtime", "aspect-weaver"];

const DEPENDENCY_KEYS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

/** The package that woven code imports: the one that the nearest package.json lists. `read` hears of each such file. */
export function runtimePackageOf(folder: string, read: (fileName: string) => void = () => {}): string {
  const fileName = `${folder}/package.json`;
  read(fileName);
  const listed = dependenciesIn(fileName);
  const found = OWN_PACKAGES.find((name) => listed.includes(name));
  return found ?? (folderOf(folder) === folder ? "aspect-weaver" : runtimePackageOf(folderOf(folder), read));
}

function dependenciesIn(fileName: string): string[] {
  try {
    const json = JSON.parse(fs.readFileSync(fileName, "utf8").trim()) as Record<string, object | undefined>;
    return DEPENDENCY_KEYS.flatMap((key) => Object.keys(json[key] ?? {}));
  } catch {
    return [];
  }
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

export function isFile(fileName: string): boolean {
  return fs.existsSync(fileName) && fs.statSync(fileName).isFile();
}
