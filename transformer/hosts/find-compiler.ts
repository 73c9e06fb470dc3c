// For hosts that bring no compiler: the command line and the bundlers.
import { createRequire } from "node:module";
import path from "node:path";
import { type Compiler, isSupported } from "../compiler.js";

export interface FoundCompiler {
  readonly ts: Compiler;
  /** Which one it is and why: `TypeScript 5.9.3 (the project's)`. */
  readonly description: string;
}

/** The TypeScript of the project in `folder` if the weaver can drive it, else the one that this package depends on. */
export function findCompiler(folder: string): FoundCompiler {
  const requireThere = createRequire(path.resolve(folder, "tsconfig.json"));
  const version = installedVersion(requireThere);
  if (version !== undefined && isSupported(version)) {
    return { ts: requireThere("typescript") as Compiler, description: `TypeScript ${version} (the project's)` };
  }
  const ts = createRequire(__filename)("typescript") as Compiler;
  return { ts, description: `TypeScript ${ts.version} (aspect-weaver's own, as ${reasonAgainst(version)})` };
}

function installedVersion(requireThere: NodeJS.Require): string | undefined {
  try {
    return (requireThere("typescript/package.json") as { version: string }).version;
  } catch {
    return undefined;
  }
}

function reasonAgainst(version: string | undefined): string {
  if (version === undefined) return "the project has none";
  return `the project's ${version} ${parseInt(version) >= 7 ? "has no JavaScript API" : "is too old"}`;
}
