// What kind of file a command runs: a source, the output of a build, or a program that starts a build itself.
import type * as TS from "typescript";
import { quote } from "../transformer/diagnostics/suggest.js";
import { foldersFrom, relativePath, resolvePath } from "../transformer/paths.js";
import { implied } from "./command-line.js";
import { ConfigFile, configNames } from "./config-file.js";
import { examinePlugins } from "./plugin-list.js";
import type { ScriptContext } from "./script-context.js";
import { building, type Command, type ToolFinding, unknown, unwoven } from "./tool.js";

const USUAL_OUTPUT = /^(?:dist|build|out|\.next|\.output)(?:\/|$)/;
const STARTS_BUILDS =
  /^(?:(?:node:)?child_process|execa|zx|webpack|rollup|rolldown|tsup|tsdown|@rspack\/core|@swc\/core)$/;

export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?tsx?|\{[\w,]*ts[\w,]*\})$/.test(path);
}

export function isOutput(path: string, { folder }: Command, context: ScriptContext): boolean {
  const fileName = resolvePath(folder, path);
  const outDirs = context.projectsAt(folder).flatMap(({ options }) => options.outDir ?? []);
  const isWithin = (outDir: string): boolean => outDir !== folder && foldersFrom(fileName).includes(outDir);
  return !isTypeScript(path) && (USUAL_OUTPUT.test(relativePath(folder, fileName)) || outDirs.some(isWithin));
}

export function isWoven(path: string, { folder }: Command, context: ScriptContext): boolean {
  return foldersFrom(resolvePath(folder, path)).some((around) => context.wovenFolders.has(around));
}

/** Whether the project has tests in TypeScript, which a test runner finds by itself. */
export function hasTypeScriptTests({ folder }: Command, context: ScriptContext): boolean {
  const patterns = ["**/*.test.*", "**/*.spec.*", "**/*-spec.*", "**/test/**/*", "**/__tests__/**/*"];
  return context.ts.sys.readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], undefined, patterns).length > 0;
}

/** For an entry that calls a bundler or a framework, which compiles the project's code by itself. Otherwise none. */
export function examineDriven(path: string, command: Command, context: ScriptContext): readonly ToolFinding[] {
  const source = context.find(command.folder, [path, ...configNames(path, "ts js")]);
  if (!source) return [];
  const file = new ConfigFile(context, source);
  return [
    ...examineBuildCalls(file, "aspect-weaver/bun", (callee) => callee.getText() === "Bun.build"),
    ...examineEsbuildCalls(file),
    ...file.imports.flatMap((module) => {
      if (module === "next" || module === "vite") return context.examine([implied(module)], command);
      return STARTS_BUILDS.test(module) ? unknown(`${file.name} imports ${quote(module)}, and may build with it.`) : [];
    }),
  ];
}

function examineEsbuildCalls(file: ConfigFile): ToolFinding[] {
  const isBuild = (callee: TS.Expression): boolean =>
    /\b(?:build|buildSync|context)$/.test(callee.getText()) && file.moduleOf(callee) === "esbuild";
  const { ts } = file;
  const bundles = file
    .all(ts.isObjectLiteralExpression)
    .some((object) => file.valueAt(object, "bundle")?.kind === ts.SyntaxKind.TrueKeyword);
  const canWeave = bundles && !file.all(ts.isIdentifier).some(({ text }) => text === "buildSync");
  const needs = unwoven(
    `${file.name} calls esbuild in a way that the plugin cannot serve.`,
    "use build() with 'bundle: true'",
  );
  return examineBuildCalls(file, "aspect-weaver/esbuild", isBuild).map((finding) =>
    canWeave ? finding : building(needs),
  );
}

function examineBuildCalls(
  file: ConfigFile,
  module: string,
  isBuild: (callee: TS.Expression) => boolean,
): ToolFinding[] {
  const calls = file.all(file.ts.isCallExpression).filter(({ expression }) => isBuild(expression));
  const configs = calls.map(({ arguments: [options] }) => options);
  return calls.length > 0 ? [building(examinePlugins(file, { module, key: "plugins" }, configs))] : [];
}
