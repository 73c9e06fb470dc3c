import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { readSourceText } from "../../config/decode.js";
import { activeProfiles } from "../../config/profiles.js";
import type { LoadedConfig } from "../../config/load.js";
import { error, isError, type Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import { createWeaver, loadConfigOf, type Weaver } from "../../weaver.js";
import { withAspectSources } from "../aspect-roots.js";
import { formatProblems } from "../diagnostics.js";
import { emittedFiles } from "../freshness.js";
import { type Inputs, realPath } from "./inputs.js";
import type { NotingSystem } from "./noting-system.js";
import type { ParseCache } from "./parse-cache.js";
import type { Tsconfig } from "./tsconfigs.js";

/** One tsconfig's files, planned as `tspc` would plan them. */
export interface PlannedProject {
  readonly tsconfig: TS.ParsedCommandLine;
  readonly program: TS.Program;
  readonly weaver: Weaver;
  /** By real path. */
  readonly files: ReadonlyMap<string, TS.SourceFile>;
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
  readonly inputs: Inputs;
  readonly parses: ParseCache;
  readonly system: NotingSystem;
  /** The tsconfig's options, as the host compiles with them. */
  readonly optionsFor: (options: TS.CompilerOptions, inputs: Inputs) => TS.CompilerOptions;
  /** By default `bundled`, whose rules test runners follow too. */
  readonly runs?: "bundled" | "on Node";
  /** The profile, if the environment names none. */
  readonly nodeEnv?: string | undefined;
  /** A folder whose TypeScript files are added to the project. */
  readonly straysIn?: string | undefined;
  /** As an editor has it, in place of the one on disk. */
  readonly config?: LoadedConfig | undefined;
  readonly oldProgram?: TS.Program | undefined;
}

export function planProject(planning: Planning, { commandLine, config: configPath }: Tsconfig): PlannedProject {
  const { ts, inputs, system, parses, runs = "bundled" } = planning;
  const { fileNames, projectReferences } = commandLine;
  const options = planning.optionsFor(commandLine.options, inputs);
  const missing = new Set<string>();
  const host = parses.createHost(system, options, (fileName) => missing.add(fileName));
  const strays = straysOf(planning, commandLine);

  const rootNames = [...fileNames, ...strays];
  const listed = ts.createProgram({ rootNames, options, projectReferences, host, oldProgram: planning.oldProgram });
  const unbuilt = unbuiltReferences(ts, listed, missing);
  const loaded = planning.config ?? loadConfigOf(listed, configPath, (name) => readSourceText(inputs.add(name)));
  const config = {
    ...loaded,
    config: loaded.config && { ...loaded.config, profiles: activeProfiles(planning.nodeEnv) },
  };
  for (const fileName of [...config.fileNames, ...(config.installedFiles ?? [])]) inputs.add(fileName);
  // Without a `rootDir`, qualified names start there if it exists.
  if (config.config) system.directoryExists(`${config.config.folder}/src`);
  const program = withAspectSources(ts, listed, host, config.config);
  const weaver = createWeaver({ ts, program, host, config, runsSources: runs });
  if (weaver.usesProfiles) inputs.ask("profiles", "");

  const compiled = emittedFiles(program).filter((file) => !program.isSourceFileFromExternalLibrary(file));
  const problems = [...unbuilt, ...weaver.problems];
  const format = (some: readonly Problem[]): string => formatProblems(ts, some, { pretty: false }).trimEnd();
  return {
    tsconfig: commandLine,
    program,
    weaver,
    files: new Map(compiled.map((file) => [realPath(file.fileName), file])),
    strays: new Set(strays),
    configFiles: config.fileNames,
    problems,
    errors: format(problems.filter(isError)),
    warnings: format(problems.filter((problem) => !isError(problem))),
  };
}

function straysOf({ system, straysIn }: Planning, { fileNames }: TS.ParsedCommandLine): string[] {
  if (straysIn === undefined) return [];
  const listed = new Set(fileNames.map(realPath));
  const found = system.readDirectory(straysIn, [".ts", ".tsx", ".mts", ".cts"], ["**/*.d.*"], ["**/*", ".*"]);
  return found.filter((fileName) => !listed.has(realPath(fileName)));
}

/** Without the declarations of a referenced project its types are `any`, and pointcuts on them would match nothing. */
function unbuiltReferences(ts: Compiler, program: TS.Program, missing: ReadonlySet<string>): Problem[] {
  const withTheirs = (references: readonly (TS.ResolvedProjectReference | undefined)[] = []): TS.ParsedCommandLine[] =>
    references.flatMap((reference) => (reference ? [reference.commandLine, ...withTheirs(reference.references)] : []));
  const isWanted = (project: TS.ParsedCommandLine): boolean =>
    project.fileNames.some((name) => ts.getOutputFileNames(project, name, false).some((output) => missing.has(output)));
  const projects = missing.size > 0 ? [...new Set(withTheirs(program.getResolvedProjectReferences()))] : [];
  return projects.filter(isWanted).map(({ options }) => {
    const message = `Pointcuts need the types of the referenced project ${quote(String(options.configFilePath))}.`;
    return error("unknownModule", undefined, `${message} Build its declarations first, as with 'tsc -b'.`);
  });
}
