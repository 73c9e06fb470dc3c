// How compiled files load each other.
import type * as TS from "typescript";
import { internals } from "../compiler.js";
import { refuse } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import type { ImportForm, ModuleFormat } from "../model/modules.js";
import type { ModuleId } from "../model/types.js";
import { folderOf, isPath, relativePath } from "../paths.js";
import { type Context, perBuild } from "./context.js";
import { pathOf } from "./packages.js";

/** The file that a module specifier resolves to. */
export function importedFile({ ts, checker }: Context, specifier: TS.Expression): TS.SourceFile | undefined {
  return checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
}

/** The module behind a specifier, unless this build compiles it. */
export function moduleIdOf(context: Context, specifier: TS.StringLiteral): ModuleId | undefined {
  const file = importedFile(context, specifier);
  if (file && context.build.compiled.has(file)) return undefined;
  const isLocal =
    isPath(specifier.text) ||
    (file && !context.program.isSourceFileFromExternalLibrary(file) && isMapped(context, specifier.text));
  return isLocal ? file && javaScriptBeside(pathOf(context, file)) : specifier.text;
}

/** Whether only the tsconfig's `paths` make sense of the specifier, so that Node would not. */
export function isMapped({ build }: Context, specifier: string): boolean {
  return Object.keys(build.program.getCompilerOptions().paths ?? {}).some((pattern) => {
    const [prefix = "", suffix] = pattern.split("*");
    return suffix === undefined ? specifier === prefix : specifier.startsWith(prefix) && specifier.endsWith(suffix);
  });
}

export function javaScriptBeside(fileName: string): string {
  return fileName.replace(/(?:\.d)?\.([cm]?)tsx?$/, ".$1js");
}

function isNodeMode({ ts, program }: Context): boolean {
  const kind = internals(ts).getEmitModuleKind(program.getCompilerOptions());
  return kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext;
}

function emittedKind(context: Context, file: TS.SourceFile): TS.ModuleKind {
  const { ts, program } = context;
  const { getEmitModuleFormatOfFile } = program as {
    getEmitModuleFormatOfFile?: (file: TS.SourceFile) => TS.ModuleKind;
  };
  if (getEmitModuleFormatOfFile) return getEmitModuleFormatOfFile(file);
  return (
    (isNodeMode(context) ? file.impliedNodeFormat : undefined) ??
    internals(ts).getEmitModuleKind(program.getCompilerOptions())
  );
}

export const formatOf = perBuild((context, file: TS.SourceFile): ModuleFormat => {
  const { ts } = context;
  const kind = emittedKind(context, file);
  if (kind === ts.ModuleKind.CommonJS || /\.c[jt]s$/.test(file.fileName)) return "require";
  if (!ts.isExternalModule(file))
    return (file as { commonJsModuleIndicator?: unknown }).commonJsModuleIndicator ? "require" : "script";
  const assignsExports = file.statements.some((node) => ts.isExportAssignment(node) && node.isExportEquals);
  return assignsExports && kind > ts.ModuleKind.NodeNext ? "require" : "import";
});

export function importFormOf(context: Context, file: TS.SourceFile, module: ModuleId): ImportForm {
  const { ts, build } = context;
  const target = isPath(module) ? build.program.getSourceFile(module) : undefined;
  const compiled = target && build.compiled.has(target) ? target : undefined;
  const format = formatOf(context, file);
  if (compiled && format === "require" && formatOf(context, compiled) === "import")
    checkRequiresEsm(context, file, module);
  const isInterop =
    format === "import" && isNodeMode(context) && (!compiled || formatOf(context, compiled) === "require");
  if (!isPath(module)) return { specifier: module, isInterop };

  // Compiled files keep their places relative to each other. Any other is reached from the output folder.
  const from = compiled || build.runsSources ? pathOf(context, file) : outputOf(context, file);
  const path = relativePath(folderOf(from), compiled && !build.runsSources ? outputName(context, module) : module);
  const needsExtension = format === "import" && emittedKind(context, file) >= ts.ModuleKind.ES2015;
  return {
    specifier: (path.startsWith("../") ? path : `./${path}`).replace(needsExtension ? /^$/ : /\.js$/, ""),
    isInterop,
  };
}

function checkRequiresEsm({ ts, program, build }: Context, file: TS.SourceFile, module: ModuleId): void {
  const kind = internals(ts).getEmitModuleKind(program.getCompilerOptions());
  if (build.runsSources || !["CommonJS", "Node16", "Node18"].includes(ts.ModuleKind[kind])) return;
  refuse(
    "unweavable",
    { source: file, start: 0, length: 0 },
    `This file is CommonJS and cannot load the ES module ${quote(relativePath(build.configFolder, module))}, which its advice needs. ` +
      "Make that module a .cts file, or exclude this file.",
  );
}

function outputName({ ts, program }: Context, fileName: string): string {
  const keepsJsx = program.getCompilerOptions().jsx === ts.JsxEmit.Preserve;
  return javaScriptBeside(fileName.replace(/\.[jt]sx$/, keepsJsx ? ".jsx" : ".js"));
}

function outputOf(context: Context, file: TS.SourceFile): string {
  const { ts, program, build } = context;
  const options = { configFilePath: `${build.configFolder}/tsconfig.json`, ...program.getCompilerOptions() };
  const fileNames = [...build.compiled].map((compiled) => pathOf(context, compiled));
  return ts.getOutputFileNames({ options, fileNames, errors: [] }, pathOf(context, file), false)[0] ?? file.fileName;
}
