// The one reader of package.json.
import fs from "node:fs";
import { createRequire } from "node:module";
import { folderOf, foldersFrom, resolvePath } from "./paths.js";

export interface PackageJson {
  /** The folder that holds it. */
  readonly folder: string;
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly type: string | undefined;
  readonly exports: unknown;
  readonly bin: unknown;
  /** The names in all its lists of dependencies. */
  readonly dependencies: readonly string[];
}

/** Undefined where there is no such file. A caller that must know the inputs of a plan gives its own. */
type ReadFile = (fileName: string) => string | undefined;

const DEPENDENCY_KEYS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

/** Of aspect-weaver itself. */
export const VERSION = String(readPackageJson(resolvePath(__dirname, "../.."))?.version);

/** Undefined where the folder has none. One that is malformed says nothing. */
export function readPackageJson(folder: string, read: ReadFile = readIfPresent): PackageJson | undefined {
  const text = read(resolvePath(folder, "package.json"));
  if (text === undefined) return undefined;
  const json = parse(text);
  const stringAt = (key: string): string | undefined => (typeof json[key] === "string" ? json[key] : undefined);
  return {
    folder,
    name: stringAt("name"),
    version: stringAt("version"),
    type: stringAt("type"),
    exports: json.exports,
    bin: json.bin,
    dependencies: DEPENDENCY_KEYS.flatMap((key) => Object.keys(json[key] ?? {})),
  };
}

/** The one that Node goes by for the files of a folder. */
export function nearestPackageJson(folder: string, read?: ReadFile): PackageJson | undefined {
  const parent = folderOf(folder);
  return readPackageJson(folder, read) ?? (parent === folder ? undefined : nearestPackageJson(parent, read));
}

/** A package in the node_modules of `folder`, or of a folder above. Links are left as they are. */
export function installedPackage(name: string, folder: string, read?: ReadFile): PackageJson | undefined {
  for (const home of foldersFrom(folder)) {
    const found = readPackageJson(resolvePath(home, "node_modules", name), read);
    if (found) return found;
  }
  return undefined;
}

/** The package that `require` would load in `folder`, also where there is no node_modules, as under Yarn's PnP. */
export function requiredPackage(name: string, folder: string): PackageJson | undefined {
  try {
    const { resolve } = createRequire(resolvePath(folder, "package.json"));
    return readPackageJson(folderOf(resolve(`${name}/package.json`)));
  } catch {
    return undefined;
  }
}

/** Compares versions, as far as `first` gives their parts. */
export function isAtLeast(version: string, first: string): boolean {
  const [given, wanted] = [version, first].map((text) => text.split(".").map((part) => parseInt(part)));
  const difference = wanted?.map((part, index) => (given?.[index] ?? 0) - part).find((one) => one !== 0);
  return (difference ?? 0) >= 0;
}

export function readIfPresent(fileName: string): string | undefined {
  try {
    return fs.readFileSync(fileName, "utf8");
  } catch {
    return undefined;
  }
}

function parse(text: string): Readonly<Record<string, unknown>> {
  try {
    // To trim drops a byte-order mark too.
    return { ...(JSON.parse(text.trim()) as object) };
  } catch {
    return {};
  }
}
