import type * as TS from "typescript";

/** The `typescript` module that the host hands over. No other copy may be used: node kinds differ between versions. */
export type Compiler = typeof TS;

/** What the weaver uses beyond the public API. Each member is there from TypeScript 4.9 to 6.0. */
interface Internals {
  createTypeChecker(program: TS.Program): TS.TypeChecker;
  getEmitModuleKind(options: TS.CompilerOptions): TS.ModuleKind;
  isAssignmentTarget(node: TS.Node): boolean;
}

export function internals(ts: Compiler): Internals {
  return ts as unknown as Internals;
}
