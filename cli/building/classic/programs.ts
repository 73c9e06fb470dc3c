// Makes the programs of a build, woven where their project has aspects.
import type * as TS from "typescript";
import type { Compiler } from "../../../transformer/compiler.js";
import { weaverEntryOf, withoutWeaver } from "../../../project/tsconfig.js";
import { transformProgram } from "../../../integrations/tsc/program-transformer.js";

export type Builder = TS.EmitAndSemanticDiagnosticsBuilderProgram;

export interface ProgramInput extends TS.CreateProgramOptions {
  readonly host: TS.CompilerHost;
  readonly isWoven: boolean;
}

export function createProgram(ts: Compiler, { isWoven, ...input }: ProgramInput): TS.Program {
  const program = ts.createProgram({ ...input, options: withoutWeaver(input.options) });
  return isWoven ? transformProgram(ts, program, input.host, weaverEntryOf(input.options)?.config) : program;
}

/** Emits only the files that have changed since `previous`, in their text or in their weaving. */
export function createBuilder(ts: Compiler, input: ProgramInput, previous: Builder | undefined): Builder {
  const { host, configFileParsingDiagnostics } = input;
  // A builder that was read from a .tsbuildinfo has no program, and only this internal method says so without throwing.
  const oldProgram = (previous as { getProgramOrUndefined?(): TS.Program } | undefined)?.getProgramOrUndefined?.();
  const program = createProgram(ts, { ...input, oldProgram });
  return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, configFileParsingDiagnostics);
}
