// A program as program/ sees it. Its syntax trees are always the classic compiler's, whichever knows the types.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { Checker } from "./checker.js";

export interface Program {
  readonly ts: Compiler;
  readonly host: TS.CompilerHost;
  readonly options: TS.CompilerOptions;
  readonly currentDirectory: string;
  readonly rootNames: readonly string[];
  readonly references: readonly ReferencedProject[];
  readonly files: readonly ProgramFile[];
  file(fileName: string): ProgramFile | undefined;
  /** The module that an import names, if it is a file. */
  importedFile(specifier: TS.StringLiteralLike): ProgramFile | undefined;
  /** The kind of module that the file is compiled to. */
  emittedKindOf(file: TS.SourceFile): TS.ModuleKind;
  /** Sees to it that the file's nodes have what the binder adds: symbols, and flags of the control flow. */
  bind(file: TS.SourceFile): void;
  checker(): Checker;
  /** Another program, which has the same tree as this one for each file that they share. */
  beside(rootNames: readonly string[], options: TS.CompilerOptions): Program;
}

export interface ProgramFile {
  readonly fileName: string;
  /** `standard`: the compiler's own library. */
  readonly origin: "project" | "package" | "standard";
  readonly isDeclaration: boolean;
  /** It takes less than the tree. */
  text(): string;
  tree(): TS.SourceFile;
}

/** A project that another refers to. */
export interface ReferencedProject {
  readonly commandLine: TS.ParsedCommandLine;
  readonly references: readonly ReferencedProject[];
}

/** Whether the program compiles it to JavaScript. */
export function isCompiled(file: ProgramFile): boolean {
  return !file.isDeclaration && !file.fileName.endsWith(".json") && file.origin === "project";
}
