import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";

/** The options of a project, for a host that turns each file into a module of the given kind, and writes nothing. */
export function optionsForHost(ts: Compiler, options: TS.CompilerOptions, module: TS.ModuleKind): TS.CompilerOptions {
  return {
    ...options,
    ...moduleOptions(ts, options, module),
    ...targetOptions(ts, options),
    // A patched compiler would load the weaver once more.
    plugins: [],
    noEmit: false,
    noEmitOnError: false,
    noCheck: true,
    composite: false,
    incremental: false,
    declaration: false,
    declarationMap: false,
    emitDeclarationOnly: false,
    outFile: undefined,
    outDir: undefined,
    suppressOutputPathCheck: true,
    rewriteRelativeImportExtensions: false,
    // No file may depend on another's constants, or on a library that bundlers do without.
    isolatedModules: true,
    importHelpers: false,
    noEmitHelpers: false,
    // Comments hold hints for bundlers.
    removeComments: false,
    emitBOM: false,
    sourceMap: true,
    inlineSourceMap: false,
    sourceRoot: undefined,
    mapRoot: undefined,
  };
}

/** Keeps what the project's own `module` implies, so that imports mean the same. */
function moduleOptions(ts: Compiler, options: TS.CompilerOptions, module: TS.ModuleKind): TS.CompilerOptions {
  const implied = internals(ts);
  if (module === implied.getEmitModuleKind(options)) return {};
  return {
    module,
    moduleDetection: implied.getEmitModuleDetectionKind(options),
    esModuleInterop: implied.getESModuleInterop(options),
    allowSyntheticDefaultImports: implied.getAllowSyntheticDefaultImports(options),
    ...resolutionOptions(ts, options),
  };
}

/** Under Node's resolution, package.json and not `module` would decide the kind of each file. */
function resolutionOptions(ts: Compiler, options: TS.CompilerOptions): TS.CompilerOptions {
  const { Node16, NodeNext, Bundler } = ts.ModuleResolutionKind;
  const moduleResolution = internals(ts).getEmitModuleResolutionKind(options);
  // TypeScript 4.9 has no Bundler.
  if (Bundler === undefined || ![Node16, NodeNext].includes(moduleResolution)) return { moduleResolution };
  return { moduleResolution: Bundler, customConditions: ["node", ...(options.customConditions ?? [])] };
}

/** Bundlers leave modern syntax in the other files, and an ES5 class cannot extend a native one. */
function targetOptions(ts: Compiler, options: TS.CompilerOptions): TS.CompilerOptions {
  const target = Math.max(options.target ?? ts.ScriptTarget.ES2022, ts.ScriptTarget.ES2015);
  return { target, useDefineForClassFields: internals(ts).getUseDefineForClassFields({ ...options, target }) };
}
