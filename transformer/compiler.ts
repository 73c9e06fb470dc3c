import type * as TS from "typescript";

/** The `typescript` module that the host hands over. No other copy may be used: node kinds differ between versions. */
export type Compiler = typeof TS;

/** What the weaver uses beyond the public API. Each member is there from TypeScript 4.9 to 6.0. */
interface Internals {
  createTypeChecker(program: TS.Program): TS.TypeChecker;
  getEmitModuleKind(options: TS.CompilerOptions): TS.ModuleKind;
  getEmitModuleResolutionKind(options: TS.CompilerOptions): TS.ModuleResolutionKind;
  getEmitModuleDetectionKind(options: TS.CompilerOptions): TS.ModuleDetectionKind;
  getESModuleInterop(options: TS.CompilerOptions): boolean;
  getAllowSyntheticDefaultImports(options: TS.CompilerOptions): boolean;
  getUseDefineForClassFields(options: TS.CompilerOptions): boolean;
  isAssignmentTarget(node: TS.Node): boolean;
  /** What `sys.readDirectory` does, with the functions that list a folder and follow a link as the last arguments. */
  matchFiles(...query: unknown[]): string[];
  /** For `Printer.writeFile`, which is internal too. */
  createTextWriter(newLine: string): object;
}

/** What the native route uses of the TypeScript that this package depends on, to parse as a program would. */
interface ParserInternals {
  bindSourceFile(file: TS.SourceFile, options: TS.CompilerOptions): void;
  getSetExternalModuleIndicator(options: TS.CompilerOptions): (file: TS.SourceFile) => void;
  getEmitModuleFormatOfFileWorker(file: TS.SourceFile, options: TS.CompilerOptions): TS.ModuleKind;
}

export function parserInternals(ts: Compiler): ParserInternals {
  return ts as unknown as ParserInternals;
}

export function internals(ts: Compiler): Internals {
  return ts as unknown as Internals;
}

/** TypeScript 7 is the native compiler, which takes no transformers. */
export function isSupported(version: string): boolean {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  return major === 4 ? minor >= 9 : major === 5 || major === 6;
}
