// What kind of file a command runs: a source, the output of a build, or a program that starts a build itself.
import { minimatch } from "minimatch";
import { quote } from "../transformer/diagnostics/suggest.js";
import { foldersFrom, relativePath, resolvePath } from "../transformer/paths.js";
import { JAVASCRIPT_ENDINGS, TYPESCRIPT_ENDINGS, USUAL_OUTPUT } from "../project/files.js";
import { isJavaScriptProject } from "../project/tsconfig.js";
import { implied } from "./command-line.js";
import { ConfigFile, configNames } from "./config-file.js";
import type { ScriptContext } from "./script-context.js";
import { type Command, type ToolFinding, unknown } from "./tool.js";

const STARTS_BUILDS =
  /^(?:(?:node:)?child_process|execa|zx|webpack|rollup|rolldown|tsup|tsdown|@rspack\/core|@swc\/core)$/;

export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?tsx?|\{[\w,]*ts[\w,]*\})$/.test(path);
}

/** TypeScript, or JavaScript that a tsconfig includes. A script may leave out the ending, or name a folder. */
export function isSource(path: string, { folder }: Command, context: ScriptContext): boolean {
  if (isTypeScript(path)) return true;
  const patterns = ["", ".js", "/index.js"].map((ending) => resolvePath(folder, path) + ending);
  const isNamed = (fileName: string): boolean => patterns.some((one) => one === fileName || minimatch(fileName, one));
  return context.projectsAt(folder).some(({ options, fileNames }) => options.allowJs && fileNames.some(isNamed));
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

/** Whether the project has tests that a test runner finds by itself, in a language that is woven there. */
export function hasSourceTests({ folder }: Command, context: ScriptContext): boolean {
  const patterns = ["**/*.test.*", "**/*.spec.*", "**/*-spec.*", "**/test/**/*", "**/__tests__/**/*"];
  const javaScript = context.projectsAt(folder).some(isJavaScriptProject) ? JAVASCRIPT_ENDINGS : [];
  return context.ts.sys.readDirectory(folder, [...TYPESCRIPT_ENDINGS, ...javaScript], undefined, patterns).length > 0;
}

/** For an entry that calls a bundler or a framework, which compiles the project's code by itself. Otherwise none. */
export function examineDriven(path: string, command: Command, context: ScriptContext): readonly ToolFinding[] {
  const source = context.find(command.folder, [path, ...configNames(path, "ts js")]);
  if (!source) return [];
  const file = new ConfigFile(context, source);
  return [
    ...context.tools.flatMap((tool) => tool.examineCalls?.(file) ?? []),
    ...file.imports.flatMap((module) => {
      if (module === "next" || module === "vite") return context.examine([implied(module)], command);
      return STARTS_BUILDS.test(module) ? unknown(`${file.name} imports ${quote(module)}, and may build with it.`) : [];
    }),
  ];
}
