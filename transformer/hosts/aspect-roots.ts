import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import type { Config } from "../config/config.js";
import { locateModule, referencedOutputs } from "../program/modules/resolve-module.js";

/** The program with the source of every aspect in it. Nothing imports an aspect, so a tsconfig's `files` may miss one. */
export function withAspectSources(
  ts: Compiler,
  program: TS.Program,
  host: TS.CompilerHost,
  config: Config | undefined,
): TS.Program {
  const resolver = { ts, program, host };
  const missing = (config?.aspects ?? [])
    .flatMap(({ module }) => locateModule(resolver, module) ?? [])
    .filter(({ fileName, isPackage }) => !isPackage && /(?<!\.d)\.[cm]?tsx?$/.test(fileName))
    .map(({ fileName }) => fileName)
    .filter((fileName) => !program.getSourceFile(fileName) && !referencedOutputs(resolver, fileName));
  if (missing.length === 0) return program;
  return ts.createProgram({
    rootNames: [...new Set([...program.getRootFileNames(), ...missing])],
    options: program.getCompilerOptions(),
    projectReferences: program.getProjectReferences(),
    configFileParsingDiagnostics: program.getConfigFileParsingDiagnostics(),
    host: {
      ...host,
      getSourceFile: (name, ...rest) => program.getSourceFile(name) ?? host.getSourceFile(name, ...rest),
    },
  });
}
