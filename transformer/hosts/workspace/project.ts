import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { error, isError, type Problem } from "../../diagnostics/problem.js";
import { quote } from "../../diagnostics/suggest.js";
import { createWeaver, loadConfigOf, type Weaver } from "../../weaver.js";
import { withAspectSources } from "../aspect-roots.js";
import { formatProblems } from "../diagnostics.js";
import { emittedFiles } from "../freshness.js";
import { type Inputs, realPath } from "./inputs.js";
import { optionsForHost } from "./options.js";
import type { ParseCache } from "./parse-cache.js";
import type { Tsconfig } from "./tsconfigs.js";

/** One tsconfig's files, planned as `tspc` would plan them. */
export interface PlannedProject {
  readonly program: TS.Program;
  readonly weaver: Weaver;
  /** By real path. */
  readonly files: ReadonlyMap<string, TS.SourceFile>;
  /** Also those that do not exist yet. */
  readonly configFiles: readonly string[];
  /** As text, empty where there are none. */
  readonly errors: string;
  readonly warnings: string;
}

export interface Planning {
  readonly ts: Compiler;
  readonly inputs: Inputs;
  readonly parses: ParseCache;
  /** The kind of module that the host makes of each file. */
  readonly module: TS.ModuleKind;
  readonly preservesJsx?: boolean;
}

export function planProject(planning: Planning, { commandLine, config: configPath }: Tsconfig): PlannedProject {
  const { ts, inputs, parses } = planning;
  const { fileNames: rootNames, projectReferences } = commandLine;
  const options = optionsForHost(ts, commandLine.options, planning.module);
  if (planning.preservesJsx) options.jsx = ts.JsxEmit.Preserve;
  const missing = new Set<string>();
  const host = parses.createHost(inputs.system, options, (fileName) => missing.add(fileName));

  const listed = ts.createProgram({ rootNames, options, projectReferences, host });
  const unbuilt = unbuiltReferences(ts, listed, missing);
  const config = loadConfigOf(listed, configPath);
  for (const fileName of config.fileNames) inputs.add(fileName);
  const program = withAspectSources(ts, listed, host, config.config);
  const weaver = createWeaver({ ts, program, host, config, runsSources: true });

  const problems = [...unbuilt, ...weaver.problems];
  const format = (some: readonly Problem[]): string => formatProblems(ts, some, { pretty: false }).trimEnd();
  return {
    program,
    weaver,
    files: new Map(emittedFiles(program).map((file) => [realPath(file.fileName), file])),
    configFiles: config.fileNames,
    errors: format(problems.filter(isError)),
    warnings: format(problems.filter((problem) => !isError(problem))),
  };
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
