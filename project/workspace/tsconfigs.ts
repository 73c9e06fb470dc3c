// Finds the projects that a tsconfig stands for, and the config of each.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { error } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { CONFIG_NAME } from "../../transformer/weaver.js";
import { withoutNativeOptions } from "../compilers/later-options.js";
import { Failure, formatDiagnostics, formatProblems } from "../diagnostics.js";

export interface Tsconfig {
  readonly commandLine: TS.ParsedCommandLine;
  /** The path of its aspect-weaver config, unchecked, as the user gave it. Undefined if it is not woven. */
  readonly config: unknown;
}

/** An empty list of files, and options of a later TypeScript. */
const HARMLESS_CODES = [18002, 18003, 5023, 5025];

/** The project itself, and those that it refers to if they are woven too. */
export function readTsconfigs(ts: Compiler, system: TS.System, fileName: string, givenConfig: unknown): Tsconfig[] {
  const found = new Map<string, Tsconfig | undefined>();

  const visit = (current: string, given: unknown, inherited: unknown): void => {
    if (found.has(current)) return;
    const commandLine = parse(ts, system, current);
    const config = relativeTo(current, given) ?? ownConfig(system, current, commandLine) ?? inherited;
    const hasFiles = commandLine.fileNames.length > 0;
    found.set(current, hasFiles && config !== undefined ? { commandLine, config } : undefined);
    // A tsconfig that only lists others, as in Vite's templates, lends them its config.
    const lent = hasFiles ? undefined : config;
    for (const reference of commandLine.projectReferences ?? [])
      visit(ts.resolveProjectReferencePath(reference), given === undefined ? undefined : lent, lent);
  };

  visit(fileName, givenConfig, relativeTo(fileName, CONFIG_NAME));
  const tsconfigs = [...found.values()].flatMap((tsconfig) => tsconfig ?? []);
  return tsconfigs.length > 0 ? tsconfigs : fail(ts, `${quote(fileName)} includes no files, so none can be woven.`);
}

function ownConfig(system: TS.System, tsconfig: string, { options }: TS.ParsedCommandLine): unknown {
  const plugins = (options.plugins ?? []) as { transform?: string; config?: unknown }[];
  const entry = plugins.find((plugin) => plugin?.transform === "aspect-weaver/transformer");
  const beside = resolvePath(folderOf(tsconfig), CONFIG_NAME);
  if (entry) return relativeTo(tsconfig, entry.config) ?? beside;
  return system.fileExists(beside) ? beside : undefined;
}

function relativeTo(tsconfig: string, path: unknown): unknown {
  return typeof path === "string" ? resolvePath(folderOf(tsconfig), path) : path;
}

function parse(ts: Compiler, system: TS.System, fileName: string): TS.ParsedCommandLine {
  const host = { ...withoutNativeOptions(system), onUnRecoverableConfigFileDiagnostic: (): void => {} };
  const commandLine =
    ts.getParsedCommandLineOfConfigFile(fileName, {}, host) ??
    fail(ts, `Cannot read ${quote(fileName)}, which tells aspect-weaver the project's files. Give it as "tsconfig".`);
  const errors = ts.getConfigFileParsingDiagnostics(commandLine).filter(({ code }) => !HARMLESS_CODES.includes(code));
  if (errors.length > 0) throw new Failure(formatDiagnostics(ts, errors, { pretty: false }));
  return commandLine;
}

function fail(ts: Compiler, message: string): never {
  throw new Failure(formatProblems(ts, [error("missingConfig", undefined, message)], { pretty: false }));
}
