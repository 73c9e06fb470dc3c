// Finds and reads a project's tsconfig, and the plugin entry in it.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { folderOf, resolvePath } from "../transformer/paths.js";
import { CONFIG_NAME } from "../transformer/weaver.js";
import type { Terminal } from "../cli/terminal.js";
import { withoutNativeOptions } from "./compilers/later-options.js";
import { errorsIn, Failure, fromCompiler } from "./diagnostics.js";

export const PLUGIN = "aspect-weaver/transformer";

/** "No inputs were found" and "The 'files' list is empty". */
const NO_INPUTS = [18002, 18003];

export interface ProjectOption {
  /** A tsconfig, or a folder that holds a tsconfig.json. */
  readonly project?: string;
}

export interface PluginEntry {
  readonly transform?: unknown;
  readonly config?: unknown;
}

/** The one that `-p` names, else the nearest, as `tsc` finds it. */
export function findTsconfig({ project }: ProjectOption, terminal: Terminal): string {
  const found = project === undefined ? nearestTsconfig(terminal.resolve(".")) : tsconfigAt(terminal.resolve(project));
  if (fs.existsSync(found)) return found;
  throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(found))}.`);
}

export function tsconfigAt(path: string): string {
  return fs.statSync(path, { throwIfNoEntry: false })?.isDirectory() ? resolvePath(path, "tsconfig.json") : path;
}

function nearestTsconfig(folder: string): string {
  const here = resolvePath(folder, "tsconfig.json");
  if (fs.existsSync(here)) return here;
  if (folderOf(folder) !== folder) return nearestTsconfig(folderOf(folder));
  throw new Failure("There is no tsconfig.json here or above. Name one with -p, or run 'aspect-weaver init'.");
}

/** With its mistakes left for the caller to report. */
export function parseTsconfig(ts: Compiler, fileName: string, system: TS.System = ts.sys): TS.ParsedCommandLine {
  const onUnRecoverableConfigFileDiagnostic = (diagnostic: TS.Diagnostic): never => {
    throw new Failure("Cannot read the tsconfig.", [fromCompiler(ts, diagnostic)]);
  };
  const host = { ...withoutNativeOptions(system), onUnRecoverableConfigFileDiagnostic };
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, host) as TS.ParsedCommandLine;
}

/** Refuses one that has a mistake. It may have no source files yet. */
export function readTsconfig(ts: Compiler, fileName: string): TS.ParsedCommandLine {
  const parsed = parseTsconfig(ts, fileName);
  const mistakes = ts.getConfigFileParsingDiagnostics(parsed).filter(({ code }) => !NO_INPUTS.includes(code));
  const errors = errorsIn(mistakes.map((mistake) => fromCompiler(ts, mistake)));
  if (errors.length > 0) throw new Failure("Mend the tsconfig first.", errors);
  return parsed;
}

export function hasSources({ fileNames }: TS.ParsedCommandLine): boolean {
  return fileNames.some((fileName) => !fileName.endsWith(".json"));
}

export function referencesOf(ts: Compiler, references: readonly TS.ProjectReference[] = []): string[] {
  return references.map((reference) => ts.resolveProjectReferencePath(reference));
}

export function pluginsOf({ plugins }: TS.CompilerOptions): PluginEntry[] {
  return Array.isArray(plugins) ? (plugins as PluginEntry[]).filter(Boolean) : [];
}

/** By its package name, or by a path into the package. */
function isWeaver({ transform }: PluginEntry): boolean {
  return typeof transform === "string" && /(?:^|[\\/])aspect-weaver[\\/](?:dist[\\/])?transformer\b/.test(transform);
}

export function weaverEntryOf(options: TS.CompilerOptions): PluginEntry | undefined {
  return pluginsOf(options).find(isWeaver);
}

/** The path of the aspect config that belongs to a tsconfig, whether or not it exists. */
export function configPathOf(options: TS.CompilerOptions): string {
  const given = weaverEntryOf(options)?.config;
  return resolvePath(folderOf(String(options.configFilePath)), typeof given === "string" ? given : CONFIG_NAME);
}

/** A compiler that `ts-patch install` has patched would otherwise weave as well. */
export function withoutWeaver(options: TS.CompilerOptions): TS.CompilerOptions {
  if (!weaverEntryOf(options)) return options;
  // A spread would lose the tsconfig's source text, which is not enumerable.
  const copy = Object.defineProperties({}, Object.getOwnPropertyDescriptors(options));
  return Object.assign(copy, { plugins: pluginsOf(options).filter((entry) => !isWeaver(entry)) as TS.PluginImport[] });
}
