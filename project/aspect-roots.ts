import type { Config } from "../transformer/config/config.js";
import type { Program } from "../transformer/program/compiler-api/program.js";
import { locateModule, referencedOutputs } from "../transformer/program/modules/resolve-module.js";
import type { Compilation } from "./compilers/compilation.js";

export function withAspects(compilation: Compilation, config: Config | undefined): Compilation {
  const missing = missingAspects(compilation.program, config);
  return missing.length > 0 ? compilation.withRoots(missing) : compilation;
}

/** The sources of aspects that the program lacks. Nothing imports an aspect, so a tsconfig's `files` may miss one. */
export function missingAspects(program: Program, config: Config | undefined): string[] {
  return (config?.aspects ?? [])
    .flatMap(({ module }) => locateModule(program, module) ?? [])
    .filter(({ fileName, isPackage }) => !isPackage && /(?<!\.d)\.[cm]?tsx?$/.test(fileName))
    .map(({ fileName }) => fileName)
    .filter((fileName) => !program.file(fileName) && !referencedOutputs(program, fileName));
}
