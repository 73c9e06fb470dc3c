// Compiles with TypeScript 4.9 to 6, in this process.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { memoize } from "../../transformer/memo.js";
import { classicProgram } from "../../transformer/program/compiler-api/classic.js";
import { weaveOnce } from "../../transformer/weaver.js";
import type { Compilation, CompilationInput, CompilerSession, Emitted } from "./compilation.js";

export function classicSession(ts: Compiler): CompilerSession {
  return { compile: (input) => compileClassically(ts, input), isAlive: () => true, close: () => {} };
}

export function compileClassically(ts: Compiler, input: CompilationInput, oldProgram?: TS.Program): Compilation {
  const { commandLine, rootNames, options, host } = input;
  const { projectReferences } = commandLine;
  return describe(ts, input, ts.createProgram({ rootNames, options, projectReferences, host, oldProgram }));
}

function describe(ts: Compiler, input: CompilationInput, program: TS.Program): Compilation {
  const { host } = input;
  return {
    program: classicProgram(ts, program, { host }),
    withRoots: (added) => describe(ts, input, withRoots(ts, program, host, added)),
    afterEdits: () => compileClassically(ts, input, program),
    syntaxErrors: (file) => program.getSyntacticDiagnostics(file),
    declarationsOf: memoize((file) => declarationsOf(program, file)),
    javaScriptOf(files, planOf) {
      const emitted: Emitted[] = [];
      const before = [weaveOnce(ts, ({ fileName }) => planOf(fileName))];
      for (const file of files) {
        const keep: TS.WriteFileCallback = (fileName, text) => emitted.push({ fileName, text, source: file.fileName });
        program.emit(file, keep, undefined, false, { before });
      }
      return emitted;
    },
    dispose: () => {},
  };
}

export function withRoots(
  ts: Compiler,
  program: TS.Program,
  host: TS.CompilerHost,
  added: readonly string[],
): TS.Program {
  return ts.createProgram({
    rootNames: [...new Set([...program.getRootFileNames(), ...added])],
    options: program.getCompilerOptions(),
    projectReferences: program.getProjectReferences(),
    configFileParsingDiagnostics: program.getConfigFileParsingDiagnostics(),
    host: {
      ...host,
      getSourceFile: (name, ...rest) => program.getSourceFile(name) ?? host.getSourceFile(name, ...rest),
    },
  });
}

function declarationsOf(program: TS.Program, file: TS.SourceFile): string | undefined {
  let declarations: string | undefined;
  const keep: TS.WriteFileCallback = (fileName, text) => {
    if (!fileName.endsWith(".map")) declarations = text;
  };
  // The last argument is internal: the compiler's own builder has declarations emitted with it, whatever the options.
  const emit = program.emit as (...args: [...Parameters<TS.Program["emit"]>, forced: boolean]) => TS.EmitResult;
  return emit(file, keep, undefined, true, undefined, true).diagnostics.length === 0 ? declarations : undefined;
}
