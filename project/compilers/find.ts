// For hosts that bring no compiler: the command line and the bundlers.
import { createRequire } from "node:module";
import path from "node:path";
import { type Compiler, isSupported } from "../../transformer/compiler.js";
import { lazy } from "../../transformer/memo.js";
import { type PackageJson, requiredPackage } from "../../transformer/package-json.js";
import type { NativeModules } from "../../transformer/program/compiler-api/native/api.js";

export interface FoundCompiler {
  /** It parses and weaves. Where there is no native compiler, it does the rest too. */
  readonly ts: Compiler;
  readonly native: NativeCompiler | undefined;
  /** Which one checks the types, and why: `TypeScript 5.9.3 (the project's)`. */
  readonly description: string;
}

export interface NativeCompiler {
  /** The script that `npx tsc` runs. */
  readonly tsc: string;
  modules(): NativeModules;
}

/** The TypeScript of the project in `folder` if the weaver can drive it, else the one that this package depends on. */
export function findCompiler(folder: string, allowsNative = true): FoundCompiler {
  const requireThere = createRequire(path.resolve(folder, "tsconfig.json"));
  const manifest = requiredPackage("typescript", folder);
  const version = manifest?.version ?? "";
  const theirs = `TypeScript ${version} (the project's)`;
  if (manifest && isSupported(version))
    return { ts: requireThere("typescript") as Compiler, native: undefined, description: theirs };

  const ts = createRequire(__filename)("typescript") as Compiler;
  const obstacle = manifest ? obstacleTo(version, allowsNative) : "the project has none";
  if (manifest && obstacle === undefined) return { ts, native: nativeOf(requireThere, manifest), description: theirs };
  return { ts, native: undefined, description: `TypeScript ${ts.version} (aspect-weaver's own, as ${obstacle})` };
}

/** Undefined if it is a native compiler that can be used here. */
function obstacleTo(version: string, allowsNative: boolean): string | undefined {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  const theirs = `the project's ${version}`;
  if (major < 7) return `${theirs} is too old`;
  if (major === 7 && minor === 0) return `${theirs} has no JavaScript API`;
  if (!allowsNative || process.env.ASPECT_WEAVER_NATIVE === "0") return `${theirs} is switched off`;
  // Its API is an ES module, which starts a process and reads from Node's own handle of the pipe.
  const { features, permission, versions } = process;
  if (!features.require_module || versions.bun || versions.deno) return `${theirs} needs Node 20.19, 22.12 or later`;
  return permission?.has("child") === false ? `${theirs} may not be started` : undefined;
}

function nativeOf(requireThere: NodeJS.Require, { folder, bin }: PackageJson): NativeCompiler {
  const entry = <Name extends keyof NativeModules>(name: Name): NativeModules[Name] =>
    requireThere(`typescript/${name}`) as NativeModules[Name];
  return {
    tsc: path.resolve(folder, (bin as { tsc: string }).tsc),
    modules: lazy(() => ({ ast: entry("ast"), fs: entry("fs"), sync: entry("sync") })),
  };
}
