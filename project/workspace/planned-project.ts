// Plans one project: compiles it, reads its config, and matches.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { readSourceText } from "../../transformer/config/json.js";
import { loadConfig, type LoadedConfig } from "../../transformer/config/load.js";
import { activeProfiles } from "../../transformer/config/profiles.js";
import { error, isError, type Problem } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, relativePath } from "../../transformer/paths.js";
import { MatchCache } from "../../transformer/plan/match-cache.js";
import {
  isCompiled,
  type Program,
  type ProgramFile,
  type ReferencedProject,
} from "../../transformer/program/compiler-api/program.js";
import { outlineOf, typedOutlineOf } from "../../transformer/program/outline.js";
import { createWeaver, loadConfigOf, type Weaver, type WeaverInput } from "../../transformer/weaver.js";
import { type Compilation, type CompilerSession, withAspects } from "../compilers/compilation.js";
import { formatProblems } from "../diagnostics.js";
import { type Project, tsconfigOf } from "../tsconfig.js";
import type { ParseCache } from "./compiler-host.js";
import type { Inputs } from "./inputs.js";
import { findUnlisted, type UnlistedFiles, withComponentScripts } from "./unlisted-files.js";

/** One tsconfig's files, planned as `tspc` would plan them. */
export interface PlannedProject {
  readonly ts: Compiler;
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
  /** The names of the files that are there only through `Planning.unlisted`. */
  readonly unlisted: ReadonlySet<string>;
  /** Also those that do not exist yet. */
  readonly configFiles: readonly string[];
  readonly problems: readonly Problem[];
  /** As text, empty where there are none. */
  readonly errors: string;
  readonly warnings: string;
}

export interface Planning {
  readonly ts: Compiler;
  readonly session: CompilerSession;
  readonly inputs: Inputs;
  readonly parses: ParseCache;
  readonly system: TS.System;
  /** The tsconfig's options, as the host compiles with them. */
  readonly optionsFor: (options: TS.CompilerOptions, inputs: Inputs) => TS.CompilerOptions;
  /** By default `bundled`, whose rules test runners follow too. False where the output of a build is run. */
  readonly runs?: WeaverInput["runsSources"];
  /** The profile, if the environment names none. */
  readonly nodeEnv?: string | undefined;
  /** The active profiles, whatever the environment says. */
  readonly profiles?: readonly string[] | undefined;
  /** They are added to the project. */
  readonly unlisted?: UnlistedFiles | undefined;
  /** Each referenced project must be built, and not only those that the compiler has looked for. */
  readonly needsAllReferences?: boolean;
  readonly onProgress?: (step: "reading" | "matching", files: number) => void;
  /** In place of the one on disk. */
  readonly config?: LoadedConfig | undefined;
}

/** The last plan of a project, which the next one replaces. Nothing may be asked of it after that. */
export interface EarlierPlan {
  readonly project: PlannedProject;
  /** All that has changed since is the text of these files. Undefined where the host does not know which. */
  readonly edited: readonly string[] | undefined;
}

export function planProject(planning: Planning, project: Project, earlier?: EarlierPlan): PlannedProject {
  const { ts, inputs, runs = "bundled" } = planning;
  const { commandLine } = project;
  const unlisted = planning.unlisted ? findUnlisted(planning.system, planning.unlisted, commandLine) : [];
  const listed = earlier?.project.listed.afterEdits(earlier.edited ?? []) ?? compile(planning, commandLine, unlisted);
  const config = configOf(planning, project, listed.program);
  const compilation = withAspects(listed, config.config);
  const { program } = compilation;

  const isLocal = earlier?.edited && areLocal(earlier.edited, earlier.project, compilation);
  const localEdits = isLocal ? earlier.edited : undefined;
  const matchCache = (localEdits && earlier?.project.matchCache.without(localEdits)) ?? new MatchCache();
  earlier?.project.listed.dispose();
  planning.onProgress?.("matching", commandLine.fileNames.length);
  const weaver = createWeaver({ program, config, matchCache, runsSources: runs });
  if (weaver.usesProfiles) inputs.ask("profiles", "");

  const sources = program.files.filter(({ isDeclaration, origin }) => !isDeclaration && origin === "project");
  const problems = [...unbuiltReferences(program, planning), ...weaver.problems];
  const format = (some: readonly Problem[]): string => formatProblems(ts, some, { pretty: false }).trimEnd();
  return {
    ts,
    tsconfig: commandLine,
    listed,
    compilation,
    program,
    weaver,
    matchCache,
    localEdits,
    files: new Map(sources.map((file) => [inputs.ask("realPath", file.fileName), file])),
    unlisted: new Set(unlisted),
    configFiles: config.fileNames,
    problems,
    errors: format(problems.filter(isError)),
    warnings: format(problems.filter((problem) => !isError(problem))),
  };
}

function compile(planning: Planning, commandLine: TS.ParsedCommandLine, unlisted: readonly string[]): Compilation {
  const { session, inputs, parses } = planning;
  const system = planning.unlisted?.kind === "components" ? withComponentScripts(planning.system) : planning.system;
  const options = planning.optionsFor(commandLine.options, inputs);
  const rootNames = [...commandLine.fileNames, ...unlisted];
  const host = parses.createHost(system, options, (files) => planning.onProgress?.("reading", files));
  return session.compile({ commandLine, rootNames, options, host });
}

function configOf(planning: Planning, { config: path }: Project, program: Program): LoadedConfig {
  const { inputs, system } = planning;
  if (path === undefined) return { config: undefined, fileNames: [], problems: [] };
  const loaded = planning.config ?? loadConfigOf(program, path, (name) => readSourceText(inputs.add(name)));
  for (const fileName of [...loaded.fileNames, ...(loaded.installedFiles ?? [])]) inputs.add(fileName);
  // Without a `rootDir`, qualified names start there if it exists.
  if (loaded.config) system.directoryExists(`${loaded.config.folder}/src`);
  const profiles = planning.profiles ?? activeProfiles(planning.nodeEnv);
  return { ...loaded, config: loaded.config && { ...loaded.config, profiles } };
}

/** As if a config with nothing in it stood beside the tsconfig. */
export function emptyConfig(tsconfig: string): LoadedConfig {
  return loadConfig(tsconfig, folderOf(tsconfig), (fileName) => ({ fileName, text: "{}" }));
}

/** Without the declarations of a referenced project its types are `any`, and pointcuts on them would match nothing. */
function unbuiltReferences({ ts, options, references }: Program, { inputs, needsAllReferences }: Planning): Problem[] {
  const isMissing = (output: string): boolean =>
    needsAllReferences ? /\.d\.[cm]?ts$/.test(output) && !fs.existsSync(output) : inputs.lacks(output);
  const isUnbuilt = ({ commandLine }: ReferencedProject): boolean =>
    commandLine.fileNames.some((name) => ts.getOutputFileNames(commandLine, name, false).some(isMissing));
  const reached = new Set(references);
  for (const project of reached) for (const further of project.references) reached.add(further);

  return [...reached].filter(isUnbuilt).map(({ commandLine }) => {
    const name = quote(relativePath(folderOf(tsconfigOf(options)), tsconfigOf(commandLine.options)));
    const message =
      `The referenced project ${name} is not built, so its types are unknown. ` +
      "Build its declarations first, with 'aspect-weaver build' or 'tsc -b'.";
    return error(needsAllReferences ? "staleOutput" : "unknownModule", undefined, message);
  });
}

/** An edit stays within its file if it is made in the bodies of functions, and leaves the types that they give. */
function areLocal(edited: readonly string[], earlier: PlannedProject, after: Compilation): boolean {
  const { compilation: before, matchCache } = earlier;
  const namesIn = ({ program }: Compilation): string => program.files.map(({ fileName }) => fileName).join("\n");
  const staysWithin = (fileName: string): boolean => {
    const [old, now] = [before.program.file(fileName), after.program.file(fileName)];
    if (!old || !now || !isCompiled(now) || !matchCache.canForget(now.fileName)) return false;
    const [was, is] = [old.tree(), now.tree()];
    if (outlineOf(before.program, was) !== outlineOf(after.program, is)) return false;
    if (typedOutlineOf(before.program, was) === typedOutlineOf(after.program, is)) return true;
    const declarations = after.declarationsOf(is);
    return declarations !== undefined && declarations === before.declarationsOf(was);
  };
  return namesIn(before) === namesIn(after) && edited.every(staysWithin);
}
