import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { readSourceText } from "../../transformer/config/decode.js";
import type { LoadedConfig } from "../../transformer/config/load.js";
import { activeProfiles } from "../../transformer/config/profiles.js";
import { error, isError, type Problem } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { MatchCache } from "../../transformer/plan/match-cache.js";
import type { Program, ProgramFile, ReferencedProject } from "../../transformer/program/compiler-api/program.js";
import { createWeaver, loadConfigOf, type Weaver, type WeaverInput } from "../../transformer/weaver.js";
import { withAspects } from "../aspect-roots.js";
import type { Compilation, Session } from "../compilers/compilation.js";
import { formatProblems } from "../diagnostics.js";
import { realPath } from "../files.js";
import type { Inputs } from "./inputs.js";
import { areLocal } from "./local-edits.js";
import type { ParseCache } from "./parse-cache.js";
import type { NotingSystem } from "./recording-system.js";
import type { Tsconfig } from "./tsconfigs.js";

/** One tsconfig's files, planned as `tspc` would plan them. */
export interface PlannedProject {
  readonly tsconfig: TS.ParsedCommandLine;
  /** Of the files that the tsconfig lists. */
  readonly listed: Compilation;
  /** Of those and the aspects. */
  readonly compilation: Compilation;
  readonly program: Program;
  readonly weaver: Weaver;
  readonly matchCache: MatchCache;
  /** The files that were edited since the plan before, if no other file can tell. */
  readonly localEdits: readonly string[] | undefined;
  /** By real path. */
  readonly files: ReadonlyMap<string, ProgramFile>;
  /** The names of the files that are there only through `straysIn`. */
  readonly strays: ReadonlySet<string>;
  /** Also those that do not exist yet. */
  readonly configFiles: readonly string[];
  readonly problems: readonly Problem[];
  /** As text, empty where there are none. */
  readonly errors: string;
  readonly warnings: string;
}

export interface Planning {
  readonly ts: Compiler;
  readonly session: Session;
  readonly inputs: Inputs;
  readonly parses: ParseCache;
  readonly system: NotingSystem;
  /** The tsconfig's options, as the host compiles with them. */
  readonly optionsFor: (options: TS.CompilerOptions, inputs: Inputs) => TS.CompilerOptions;
  /** By default `bundled`, whose rules test runners follow too. False where the output of a build is run. */
  readonly runs?: WeaverInput["runsSources"];
  /** The profile, if the environment names none. */
  readonly nodeEnv?: string | undefined;
  /** A folder whose TypeScript files are added to the project. */
  readonly straysIn?: string | undefined;
  /** As an editor has it, in place of the one on disk. */
  readonly config?: LoadedConfig | undefined;
}

/** The last plan of a project, which the next one replaces. Nothing may be asked of it after that. */
export interface Earlier {
  readonly project: PlannedProject;
  /** All that has changed since is the text of these files. Undefined where the host does not know which. */
  readonly edited: readonly string[] | undefined;
}

export function planProject(planning: Planning, tsconfig: Tsconfig, earlier?: Earlier): PlannedProject {
  const { ts, inputs, runs = "bundled" } = planning;
  const { commandLine } = tsconfig;
  const strays = straysOf(planning, commandLine);
  const listed = earlier?.project.listed.afterEdits(earlier.edited ?? []) ?? compile(planning, commandLine, strays);
  const config = configOf(planning, tsconfig, listed.program);
  const compilation = withAspects(listed, config.config);
  const { program } = compilation;

  const isLocal =
    earlier?.edited && areLocal(earlier.edited, earlier.project.compilation, compilation, earlier.project.matchCache);
  const localEdits = isLocal ? earlier.edited : undefined;
  const matchCache = (localEdits && earlier?.project.matchCache.without(localEdits)) ?? new MatchCache();
  earlier?.project.listed.dispose();
  const weaver = createWeaver({ program, config, matchCache, runsSources: runs });
  if (weaver.usesProfiles) inputs.ask("profiles", "");

  const sources = program.files.filter(({ isDeclaration, origin }) => !isDeclaration && origin === "project");
  const problems = [...unbuiltReferences(program, inputs), ...weaver.problems];
  const format = (some: readonly Problem[]): string => formatProblems(ts, some, { pretty: false }).trimEnd();
  return {
    tsconfig: commandLine,
    listed,
    compilation,
    program,
    weaver,
    matchCache,
    localEdits,
    files: new Map(sources.map((file) => [inputs.ask("realPath", file.fileName), file])),
    strays: new Set(strays),
    configFiles: config.fileNames,
    problems,
    errors: format(problems.filter(isError)),
    warnings: format(problems.filter((problem) => !isError(problem))),
  };
}

function compile(planning: Planning, commandLine: TS.ParsedCommandLine, strays: readonly string[]): Compilation {
  const { session, inputs, system, parses } = planning;
  const options = planning.optionsFor(commandLine.options, inputs);
  const rootNames = [...commandLine.fileNames, ...strays];
  return session.compile({ commandLine, rootNames, options, host: parses.createHost(system, options) });
}

function configOf(planning: Planning, { config: path }: Tsconfig, program: Program): LoadedConfig {
  const { inputs, system } = planning;
  if (path === undefined) return { config: undefined, fileNames: [], problems: [] };
  const loaded = planning.config ?? loadConfigOf(program, path, (name) => readSourceText(inputs.add(name)));
  for (const fileName of [...loaded.fileNames, ...(loaded.installedFiles ?? [])]) inputs.add(fileName);
  // Without a `rootDir`, qualified names start there if it exists.
  if (loaded.config) system.directoryExists(`${loaded.config.folder}/src`);
  return { ...loaded, config: loaded.config && { ...loaded.config, profiles: activeProfiles(planning.nodeEnv) } };
}

function straysOf({ system, straysIn }: Planning, { fileNames }: TS.ParsedCommandLine): string[] {
  if (straysIn === undefined) return [];
  const listed = new Set(fileNames.map(realPath));
  const found = system.readDirectory(straysIn, [".ts", ".tsx", ".mts", ".cts"], ["**/*.d.*"], ["**/*", ".*"]);
  return found.filter((fileName) => !listed.has(realPath(fileName)));
}

/** Without the declarations of a referenced project its types are `any`, and pointcuts on them would match nothing. */
function unbuiltReferences({ ts, references }: Program, inputs: Inputs): Problem[] {
  const withTheirs = (some: readonly ReferencedProject[]): TS.ParsedCommandLine[] =>
    some.flatMap((reference) => [reference.commandLine, ...withTheirs(reference.references)]);
  const isWanted = (project: TS.ParsedCommandLine): boolean =>
    project.fileNames.some((name) =>
      ts.getOutputFileNames(project, name, false).some((output) => inputs.lacks(output)),
    );
  return [...new Set(withTheirs(references))].filter(isWanted).map(({ options }) => {
    const message = `Pointcuts need the types of the referenced project ${quote(String(options.configFilePath))}.`;
    return error("unknownModule", undefined, `${message} Build its declarations first, as with 'tsc -b'.`);
  });
}
