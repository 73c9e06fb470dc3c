// What the hosts that make programs of their own need of a compiler, be it classic or native.
import type * as TS from "typescript";
import type { Config } from "../../transformer/config/config.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import type { Program } from "../../transformer/program/compiler-api/program.js";
import { locateModule, referencedOutputs } from "../../transformer/program/modules/resolve-module.js";

/** A compiler at work on the disk as it is now. */
export interface CompilerSession {
  compile(input: CompilationInput): Compilation;
  /** False once its process is gone. */
  isAlive(): boolean;
  close(): void;
}

export interface CompilationInput {
  readonly commandLine: TS.ParsedCommandLine;
  readonly rootNames: readonly string[];
  /** The command line's, with any changes. */
  readonly options: TS.CompilerOptions;
  readonly host: TS.CompilerHost;
}

export interface Compilation {
  readonly program: Program;
  withRoots(added: readonly string[]): Compilation;
  /** The same roots, after the text of these files has changed, and nothing else. */
  afterEdits(fileNames: readonly string[]): Compilation;
  /** Of one file, or of all. */
  syntaxErrors(file?: TS.SourceFile): readonly TS.Diagnostic[];
  /** What its .d.ts file would hold, whatever the options. Undefined if the compiler cannot write that. */
  declarationsOf(file: TS.SourceFile): string | undefined;
  /** The JavaScript and the source maps of these files, whatever `noEmit` says. Nothing is written. */
  javaScriptOf(files: readonly TS.SourceFile[], planOf: PlanOf): Emitted[];
  /** Frees it, with all that `withRoots` and `beside` have made of it. */
  dispose(): void;
}

export type PlanOf = (fileName: string) => FilePlan | undefined;

export interface Emitted {
  readonly fileName: string;
  readonly text: string;
  /** The name of the file that it is made from. */
  readonly source: string;
}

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
