// How compiled files load each other.
import type * as TS from "typescript";
import { internals } from "../../compiler.js";
import { refuse } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import type { ImportForm, ModuleFormat } from "../../model/program.js";
import type { ModuleId } from "../../model/types.js";
import { asUrlPath, folderOf, isPath, relativeImport, relativePath } from "../../paths.js";
import { type ProgramContext, perBuild } from "../context.js";
import { isCompiled } from "../compiler-api/program.js";
import { isValue } from "./elision.js";
import { isInEsmPackage, pathOf } from "./packages.js";

/** The module behind a specifier, unless this build compiles it. */
export function moduleIdOf(context: ProgramContext, specifier: TS.StringLiteral): ModuleId | undefined {
  const file = context.program.importedFile(specifier);
  if (file && isCompiled(file)) return undefined;
  const isLocal = isPath(specifier.text) || (file && file.origin !== "package" && isMapped(context, specifier.text));
  return isLocal ? file && javaScriptBeside(pathOf(context, file.tree())) : specifier.text;
}

/** Whether only the tsconfig's `paths` make sense of the specifier, so that Node would not. */
export function isMapped({ build }: ProgramContext, specifier: string): boolean {
  return Object.keys(build.program.options.paths ?? {}).some((pattern) => {
    const [prefix = "", suffix] = pattern.split("*");
    return suffix === undefined ? specifier === prefix : specifier.startsWith(prefix) && specifier.endsWith(suffix);
  });
}

export function javaScriptBeside(fileName: string): string {
  return fileName.replace(/(?:\.d)?\.([cm]?)tsx?$/, ".$1js");
}

function isNodeMode({ ts, program }: ProgramContext): boolean {
  const kind = internals(ts).getEmitModuleKind(program.options);
  return kind >= ts.ModuleKind.Node16 && kind <= ts.ModuleKind.NodeNext;
}

export const formatOf = perBuild((context, file: TS.SourceFile): ModuleFormat => {
  const { ts } = context;
  const kind = context.program.emittedKindOf(file);
  if (kind === ts.ModuleKind.CommonJS || /\.c[jt]s$/.test(file.fileName)) return "require";
  // JavaScript that uses `require` or `exports`, and no `import`. The options may have every file count as a module.
  if ((file as { commonJsModuleIndicator?: unknown }).commonJsModuleIndicator) return "require";
  if (!ts.isExternalModule(file)) return "script";
  return kind > ts.ModuleKind.NodeNext && assignsExports(context, file) ? "require" : "import";
});

export function assignsExports(context: ProgramContext, file: TS.SourceFile): boolean {
  const { ts } = context;
  const assignment = file.statements.find(ts.isExportAssignment);
  return !!assignment?.isExportEquals && isValue(context, assignment.expression);
}

export function importFormOf(context: ProgramContext, file: TS.SourceFile, module: ModuleId): ImportForm {
  const { build } = context;
  const target = isPath(module) ? build.program.file(module)?.tree() : undefined;
  const targetFormat = target && build.compiled.has(target) ? formatOf(context, target) : undefined;
  const format = formatOf(context, file);
  if (format === "require" && targetFormat === "import") checkRequiresEsm(context, file, module);
  if (!isPath(module) && !build.runsSources) checkPackageEntry(context, file, module);
  return {
    specifier: isPath(module) ? relativeSpecifier(context, file, module, targetFormat !== undefined) : module,
    isInterop:
      format === "import" && (isNodeMode(context) || build.runsSources === "on Node") && targetFormat !== "import",
    isNative: !build.runsSources && (format === "require" || emitsEsm(context, file)),
  };
}

function emitsEsm(context: ProgramContext, file: TS.SourceFile): boolean {
  return formatOf(context, file) === "import" && context.program.emittedKindOf(file) >= context.ts.ModuleKind.ES2015;
}

function relativeSpecifier(context: ProgramContext, file: TS.SourceFile, module: ModuleId, isOwn: boolean): string {
  const specifier = relativeImport(...endsOfImport(context, file, module, isOwn));
  if (isRunAsEsmByNode(context, file)) return asUrlPath(specifier);
  // A CommonJS file's `import()` needs the extension as much as an ES module does.
  return emitsEsm(context, file) || isNodeMode(context) ? specifier : specifier.replace(/\.js$/, "");
}

/** Compiled files keep their places relative to each other. Any other is reached from the output folder. */
function endsOfImport(
  context: ProgramContext,
  file: TS.SourceFile,
  module: ModuleId,
  isOwn: boolean,
): [string, string] {
  const { runsSources, host } = context.build;
  const real = (path: string): string => host.realpath?.(path) ?? path;
  // Hosts follow links before they resolve a file's imports.
  if (runsSources) return [real(pathOf(context, file)), real(module)];
  return isOwn ? [pathOf(context, file), outputName(context, module)] : [outputOf(context, file), module];
}

function isRunAsEsmByNode(context: ProgramContext, file: TS.SourceFile): boolean {
  if (context.build.runsSources === "bundled" || !emitsEsm(context, file)) return false;
  return /\.m[jt]s$/.test(file.fileName) || isInEsmPackage(context, folderOf(pathOf(context, file)));
}

function checkRequiresEsm({ ts, program, build }: ProgramContext, file: TS.SourceFile, module: ModuleId): void {
  const kind = internals(ts).getEmitModuleKind(program.options);
  if (build.runsSources || !["CommonJS", "Node16", "Node18"].includes(ts.ModuleKind[kind])) return;
  refuse(
    "unweavable",
    { source: file, start: 0, length: 0 },
    `This file is CommonJS and cannot load the ES module ${quote(relativePath(build.configFolder, module))}, which its advice needs. ` +
      "Make that module a .cts file, or exclude this file.",
  );
}

/** A package's `exports` may offer a module to `import` alone, or to `require` alone. */
function checkPackageEntry(context: ProgramContext, file: TS.SourceFile, module: ModuleId): void {
  const { canRequire, canImport } = waysToLoad(context, module);
  const isCommonJs = formatOf(context, file) === "require";
  // A bundler finds paths in a package that Node's own `import` would not.
  const isRefused = isCommonJs ? canImport && !canRequire : canRequire && !canImport && isNodeMode(context);
  if (!isRefused) return;
  const [format, offered] = isCommonJs ? ["CommonJS", "import"] : ["an ES module", "require"];
  refuse(
    "unweavable",
    { source: file, start: 0, length: 0 },
    `This file is ${format} and cannot load ${quote(module)}, which its advice needs: only '${offered}' finds it. ` +
      "Change the file's module format, or exclude it.",
  );
}

const waysToLoad = perBuild(({ ts, build }, module: ModuleId) => {
  const options = { module: ts.ModuleKind.Node16, moduleResolution: ts.ModuleResolutionKind.Node16, allowJs: true };
  const from = `${build.configFolder}/index.ts`;
  const resolves = (mode: TS.ResolutionMode): boolean =>
    !!ts.resolveModuleName(module, from, options, build.host, undefined, undefined, mode).resolvedModule;
  return { canRequire: resolves(ts.ModuleKind.CommonJS), canImport: resolves(ts.ModuleKind.ESNext) };
});

function outputName({ ts, program }: ProgramContext, fileName: string): string {
  const keepsJsx = program.options.jsx === ts.JsxEmit.Preserve;
  return javaScriptBeside(fileName.replace(/\.[jt]sx$/, keepsJsx ? ".jsx" : ".js"));
}

function outputOf(context: ProgramContext, file: TS.SourceFile): string {
  const { ts, program, build } = context;
  const options = { configFilePath: `${build.configFolder}/tsconfig.json`, ...program.options };
  const fileNames = [...build.compiled].map((compiled) => pathOf(context, compiled));
  return ts.getOutputFileNames({ options, fileNames, errors: [] }, pathOf(context, file), false)[0] ?? file.fileName;
}
