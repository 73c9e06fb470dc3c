// The compiler API, implemented with TypeScript 4.9 to 6.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../compiler.js";
import { lazy, memoize } from "../../memo.js";
import type { Checker } from "./checker.js";
import type { Program, ProgramFile, ReferencedProject } from "./program.js";

export interface ClassicSettings {
  readonly host?: TS.CompilerHost | undefined;
  /**
   * Set this unless the program has been checked already, or will emit no declarations. The order in which a checker
   * meets types decides the order of unions in .d.ts output, so the weaver then asks a checker of its own.
   */
  readonly usesOwnChecker?: boolean;
}

export function classicProgram(ts: Compiler, program: TS.Program, settings: ClassicSettings = {}): Program {
  const options = program.getCompilerOptions();
  const { host = ts.createCompilerHost(options), usesOwnChecker } = settings;
  const describe = memoize((file: TS.SourceFile) => describeFile(program, file));
  const files = lazy(() => program.getSourceFiles().map(describe));
  const checker = lazy(() =>
    checkerOf(usesOwnChecker ? internals(ts).createTypeChecker(program) : program.getTypeChecker()),
  );
  return {
    ts,
    host,
    options,
    currentDirectory: program.getCurrentDirectory(),
    rootNames: program.getRootFileNames(),
    references: describeReferences(program.getResolvedProjectReferences()),
    get files() {
      return files();
    },
    file(fileName) {
      const file = program.getSourceFile(fileName);
      return file && describe(file);
    },
    importedFile(specifier) {
      const file = checker().getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
      return file && describe(file);
    },
    emittedKindOf: (file) => emittedKindOf(ts, program, file),
    // A checker binds every file.
    bind: () => void checker(),
    checker,
    beside(rootNames, options) {
      const sharing = sharingHost(ts, program, host, options);
      return classicProgram(ts, ts.createProgram({ rootNames, options, host: sharing }), { host });
    },
  };
}

function describeFile(program: TS.Program, file: TS.SourceFile): ProgramFile {
  return {
    fileName: file.fileName,
    isDeclaration: file.isDeclarationFile,
    // To tell a standard library takes a search, which a source file is spared.
    get origin() {
      if (file.isDeclarationFile && program.isSourceFileDefaultLibrary(file)) return "standard";
      return program.isSourceFileFromExternalLibrary(file) ? "package" : "project";
    },
    text: () => file.text,
    tree: () => file,
  };
}

function describeReferences(
  references: readonly (TS.ResolvedProjectReference | undefined)[] = [],
): ReferencedProject[] {
  return references.flatMap((reference) =>
    reference ? { commandLine: reference.commandLine, references: describeReferences(reference.references) } : [],
  );
}

function emittedKindOf(ts: Compiler, program: TS.Program, file: TS.SourceFile): TS.ModuleKind {
  const { getEmitModuleFormatOfFile } = program as { getEmitModuleFormatOfFile?(file: TS.SourceFile): TS.ModuleKind };
  if (getEmitModuleFormatOfFile) return getEmitModuleFormatOfFile(file);
  const kind = internals(ts).getEmitModuleKind(program.getCompilerOptions());
  return (kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext && file.impliedNodeFormat) || kind;
}

function checkerOf(checker: TS.TypeChecker): Checker {
  return { ...checker, getOwnSymbol: (declaration) => (declaration as { symbol?: TS.Symbol }).symbol };
}

/** The build's own host may be a watcher's, which would take the other program for its own. */
function sharingHost(
  ts: Compiler,
  program: TS.Program,
  host: TS.CompilerHost,
  options: TS.CompilerOptions,
): TS.CompilerHost {
  return {
    ...ts.createCompilerHost(options),
    fileExists: (name) => host.fileExists(name),
    readFile: (name) => host.readFile(name),
    realpath: host.realpath?.bind(host),
    getDefaultLibFileName: (settings) => host.getDefaultLibFileName(settings),
    getDefaultLibLocation: host.getDefaultLibLocation?.bind(host),
    getSourceFile: (name, ...rest) => program.getSourceFile(name) ?? host.getSourceFile(name, ...rest),
  };
}
