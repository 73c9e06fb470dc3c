// From a tsconfig to its projects: the one walk of references, and the one reading of the plugin entry.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { error, type Problem } from "../transformer/diagnostics/problem.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { readPackageJson } from "../transformer/package-json.js";
import { folderOf, forwardSlashes, isPath, relativePath, resolvePath } from "../transformer/paths.js";
import { CONFIG_NAME } from "../transformer/weaver.js";
import { withoutNativeOptions } from "./compilers/native-options.js";
import { Failure, formatDiagnostics, fromCompiler, fromProblem, toDiagnostic } from "./diagnostics.js";
import { tsconfigIn } from "./files.js";

export const PLUGIN = "aspect-weaver/transformer";

/** "No inputs were found" and "The 'files' list is empty". */
const NO_INPUTS = [18002, 18003];
/** They may be those of a later TypeScript, which the host has. */
const UNKNOWN_OPTION = [5023, 5025];
/** The transformer, by its name or a path. The first group is the package. */
const TRANSFORMER = /^(.*?)\/(?:(?:dist\/)?transformer\b|dist\/integrations\/tsc\b)/;
/** A tool reads `vite.config.ts` and its like by itself, so they are never woven. */
const NO_SOURCE = /\.config(?:\.\w+)?\.[cm]?[jt]s$|\.d\.ts$|\.json$/;

export interface Tsconfig {
  readonly fileName: string;
  readonly commandLine: TS.ParsedCommandLine;
  /** Without one that cannot be read, and without a way back. */
  readonly references: readonly Tsconfig[];
}

/** A tsconfig, and all that it leads to. */
export interface TsconfigTree {
  readonly root: Tsconfig;
  /** As they were met, so the root is the first. */
  readonly all: readonly Tsconfig[];
  /** Each after those that it refers to. */
  readonly inBuildOrder: readonly Tsconfig[];
  /** The references that lead nowhere. */
  readonly missing: readonly Problem[];
  /** Only a build, which needs an order, cannot bear these. */
  readonly circular: readonly Problem[];
}

/** Sources, and the aspect config that they are woven by. */
export interface Project {
  readonly commandLine: TS.ParsedCommandLine;
  /** An absolute path, unless the user has given something else. It may not exist. Undefined if nothing is woven. */
  readonly config: unknown;
}

interface PluginEntry {
  readonly transform?: unknown;
  readonly config?: unknown;
}

/** For a path that names a tsconfig or its folder. */
export function tsconfigAt(path: string): string {
  if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  return tsconfigIn(path) ?? resolvePath(path, "tsconfig.json");
}

/** Throws if it cannot be read. Other mistakes are left to `mistakesIn`. */
export function parseTsconfig(ts: Compiler, fileName: string, system: TS.System = ts.sys): TS.ParsedCommandLine {
  const commandLine = tryToParse(ts, fileName, system);
  if (commandLine) return commandLine;
  throw new Failure(`Cannot read the tsconfig ${quote(fileName)}.`);
}

function tryToParse(ts: Compiler, fileName: string, system: TS.System): TS.ParsedCommandLine | undefined {
  const host = { ...withoutNativeOptions(system), onUnRecoverableConfigFileDiagnostic: (): void => {} };
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, host);
}

/** To have no source files yet is none. */
function mistakesIn(ts: Compiler, commandLine: TS.ParsedCommandLine): TS.Diagnostic[] {
  return ts
    .getConfigFileParsingDiagnostics(commandLine)
    .filter(({ category, code }) => category === ts.DiagnosticCategory.Error && !NO_INPUTS.includes(code));
}

export function followReferences(ts: Compiler, start: TS.ParsedCommandLine, system = ts.sys): TsconfigTree {
  const met = new Map<string, Tsconfig>();
  const inBuildOrder: Tsconfig[] = [];
  const missing: Problem[] = [];
  const circular: Problem[] = [];
  const shown = (fileName: string): string => quote(relativePath(folderOf(tsconfigOf(start.options)), fileName));

  const visit = (fileName: string, commandLine: TS.ParsedCommandLine, referrers: readonly string[]): Tsconfig => {
    const tsconfig = { fileName, commandLine, references: [] as Tsconfig[] };
    met.set(fileName, tsconfig);
    for (const reference of commandLine.projectReferences ?? []) {
      const found = follow(ts.resolveProjectReferencePath(reference), [...referrers, fileName]);
      if (found) tsconfig.references.push(found);
    }
    inBuildOrder.push(tsconfig);
    return tsconfig;
  };
  const follow = (fileName: string, referrers: readonly string[]): Tsconfig | undefined => {
    if (referrers.includes(fileName)) {
      const circle = [...referrers, fileName].map(shown).join(" -> ");
      circular.push(error("invalidConfig", undefined, `The project references are circular: ${circle}.`));
      return undefined;
    }
    if (met.has(fileName)) return met.get(fileName);
    const commandLine = tryToParse(ts, fileName, system);
    if (commandLine) return visit(fileName, commandLine, referrers);
    const message = `${shown(referrers.at(-1) as string)} refers to ${shown(fileName)}, which does not exist.`;
    missing.push(error("missingConfig", undefined, message));
    return undefined;
  };

  const root = visit(tsconfigOf(start.options), start, []);
  return { root, all: [...met.values()], inBuildOrder, missing, circular };
}

/** The file that these options were read from. */
export function tsconfigOf({ configFilePath }: TS.CompilerOptions): string {
  return String(configFilePath);
}

export function hasSources({ fileNames }: TS.ParsedCommandLine): boolean {
  return fileNames.some((fileName) => !fileName.endsWith(".json"));
}

/** Whether it takes JavaScript, and has no source in TypeScript. */
export function isJavaScriptProject({ options, fileNames }: TS.ParsedCommandLine): boolean {
  const sources = fileNames.filter((fileName) => !NO_SOURCE.test(fileName));
  if (sources.length === 0) return tsconfigOf(options).endsWith("/jsconfig.json");
  return sources.every((fileName) => /\.[cm]?jsx?$/.test(fileName));
}

/** Whether it only refers to other projects, as the tsconfig.json of Vite's templates does. */
export function isSolution(commandLine: TS.ParsedCommandLine): boolean {
  return !hasSources(commandLine) && !!commandLine.projectReferences?.length;
}

/** One with no config of its own takes that of a solution which lists it. `given` replaces the root's. */
function projectsIn({ root, all }: TsconfigTree, system: TS.System, given?: unknown): Project[] {
  const configOf = (tsconfig: Tsconfig): unknown => {
    const { options } = tsconfig.commandLine;
    const own = ownConfigOf(options, system.fileExists);
    if (tsconfig === root) return fromTsconfig(options, given) ?? own ?? configPathOf(options);
    const solution = all.find((one) => isSolution(one.commandLine) && one.references.includes(tsconfig));
    const shared = solution && configOf(solution);
    return given === undefined ? (own ?? shared) : (shared ?? own);
  };
  return all
    .filter(({ commandLine }) => !isSolution(commandLine))
    .map((tsconfig) => ({ commandLine: tsconfig.commandLine, config: configOf(tsconfig) }));
}

/** What a host weaves: the project itself, and those that it refers to if they are woven too. */
export function wovenProjects(ts: Compiler, fileName: string, system: TS.System, givenConfig: unknown): Project[] {
  const fail = (diagnostics: readonly TS.Diagnostic[]): never => {
    throw new Failure(formatDiagnostics(ts, diagnostics, { pretty: false }));
  };
  const lack = (message: string): never => fail([toDiagnostic(ts, error("missingConfig", undefined, message))]);
  const root =
    tryToParse(ts, fileName, system) ??
    lack(`Cannot read ${quote(fileName)}, which tells aspect-weaver the project's files. Give it as "tsconfig".`);
  const tree = followReferences(ts, root, system);
  const mistakes = [
    ...tree.all.flatMap(({ commandLine }) => mistakesIn(ts, commandLine)),
    ...tree.missing.map((problem) => toDiagnostic(ts, problem)),
  ].filter(({ code }) => !UNKNOWN_OPTION.includes(code));
  if (mistakes.length > 0) fail(mistakes);

  const projects = projectsIn(tree, system, givenConfig).filter(
    ({ commandLine, config }) => commandLine.fileNames.length > 0 && config !== undefined,
  );
  return projects.length > 0 ? projects : lack(`${quote(fileName)} includes no files, so none can be woven.`);
}

/**
 * What a user means by a tsconfig: the project itself, or the projects of a solution, the largest first. Where some of
 * those have a config, the others are left out.
 */
export function mainProjects(ts: Compiler, fileName: string): [Project, ...Project[]] {
  const commandLine = parseTsconfig(ts, fileName);
  const { options } = commandLine;
  const itself = { commandLine, config: ownConfigOf(options) ?? configPathOf(options) };
  const tree = isSolution(commandLine) ? followReferences(ts, commandLine) : undefined;
  const members = tree ? projectsIn(tree, ts.sys) : [];
  const mistakes = [
    ...[itself, ...members].flatMap((one) => mistakesIn(ts, one.commandLine)).map((one) => fromCompiler(ts, one)),
    ...(tree?.missing ?? []).map(fromProblem),
  ];
  if (mistakes.length > 0) throw new Failure("Fix the tsconfig first.", mistakes);

  const sizeOf = ({ commandLine }: Project): number =>
    commandLine.fileNames.filter((name) => !NO_SOURCE.test(name)).length;
  const withSources = preferring(members, (member) => sizeOf(member) > 0).toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const [largest = itself, ...rest] = preferring(withSources, hasConfig);
  return [largest, ...rest];
}

function preferring<T>(all: readonly T[], test: (item: T) => boolean): readonly T[] {
  return all.some(test) ? all.filter(test) : all;
}

/** Whether a config is named for it, rightly or not, or is there. */
export function hasConfig({ commandLine, config }: Project): boolean {
  return !!weaverEntryOf(commandLine.options) || (typeof config === "string" && fs.existsSync(config));
}

/** What the plugin entry names, or else the config beside the tsconfig. Undefined if there is neither. */
export function ownConfigOf(
  options: TS.CompilerOptions,
  exists: (fileName: string) => boolean = fs.existsSync,
): unknown {
  const [entry, path] = [weaverEntryOf(options), configPathOf(options)];
  if (entry) return fromTsconfig(options, entry.config) ?? path;
  return exists(path) ? path : undefined;
}

export function hasAspects(options: TS.CompilerOptions): boolean {
  return ownConfigOf(options) !== undefined;
}

/** The path of the aspect config that belongs to a tsconfig, whether or not it exists. */
export function configPathOf(options: TS.CompilerOptions): string {
  const given = weaverEntryOf(options)?.config;
  return resolvePath(folderOf(tsconfigOf(options)), typeof given === "string" ? given : CONFIG_NAME);
}

function fromTsconfig(options: TS.CompilerOptions, path: unknown): unknown {
  return typeof path === "string" ? resolvePath(folderOf(tsconfigOf(options)), path) : path;
}

export function pluginsOf({ plugins }: TS.CompilerOptions): PluginEntry[] {
  return Array.isArray(plugins) ? (plugins as PluginEntry[]).filter(Boolean) : [];
}

export function weaverEntryOf(options: TS.CompilerOptions): PluginEntry | undefined {
  return pluginsOf(options).find((entry) => isWeaver(entry, options));
}

function isWeaver({ transform }: PluginEntry, options: TS.CompilerOptions): boolean {
  const [, home] = TRANSFORMER.exec(typeof transform === "string" ? forwardSlashes(transform) : "") ?? [];
  if (home === undefined) return false;
  if (/(?:^|\/)aspect-weaver$/.test(home)) return true;
  return isPath(home) && readPackageJson(resolvePath(folderOf(tsconfigOf(options)), home))?.name === "aspect-weaver";
}

/** A compiler that `ts-patch install` has patched would otherwise weave as well. */
export function withoutWeaver(options: TS.CompilerOptions): TS.CompilerOptions {
  if (!weaverEntryOf(options)) return options;
  // A spread would lose the tsconfig's source text, which is not enumerable.
  const copy = Object.defineProperties({}, Object.getOwnPropertyDescriptors(options));
  const plugins = pluginsOf(options).filter((entry) => !isWeaver(entry, options));
  return Object.assign(copy, { plugins: plugins as TS.PluginImport[] });
}
