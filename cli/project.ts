// Plans a project's weaving as a build would, and writes nothing.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import type { LoadedConfig } from "../transformer/config/load.js";
import { CODES } from "../transformer/diagnostics/problem.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { withAspectSources } from "../transformer/hosts/aspect-roots.js";
import { findCompiler } from "../transformer/hosts/find-compiler.js";
import { folderOf } from "../transformer/paths.js";
import { type Analysis, createWeaver, loadConfigOf, type Weaver } from "../transformer/weaver.js";
import { type Diagnostic, fromCompiler, fromProblem } from "./diagnostics.js";
import { Failure } from "./failure.js";
import { count, type Terminal } from "./terminal.js";
import {
  configPathOf,
  findTsconfig,
  type ProjectOption,
  readTsconfig,
  refuseSolution,
  weaverEntryOf,
  withoutWeaver,
} from "./tsconfig.js";

export interface Project extends Analysis {
  readonly ts: Compiler;
  readonly program: TS.Program;
  readonly weaver: Weaver;
  /** Syntax errors, and all that the weaver has to say. Types are not checked. */
  readonly diagnostics: readonly Diagnostic[];
}

interface Settings {
  /** Go on as with an empty config where there is none. */
  readonly needsNoConfig?: boolean;
  readonly overrides?: TS.CompilerOptions;
}

export function openProject(option: ProjectOption, terminal: Terminal, settings: Settings = {}): Project {
  const tsconfig = findTsconfig(option, terminal);
  terminal.progress("Loading TypeScript");
  const { ts } = findCompiler(folderOf(tsconfig));
  const parsed = readTsconfig(ts, tsconfig);
  refuseSolution(ts, parsed, terminal);

  const options = Object.assign(withoutWeaver(parsed.options), settings.overrides);
  const host = hostWithProgress(ts, options, terminal);
  const { fileNames: rootNames, projectReferences } = parsed;
  const given = ts.createProgram({ rootNames, projectReferences, options, host });
  const entry = weaverEntryOf(parsed.options);
  const goesWithout = settings.needsNoConfig && !entry && !fs.existsSync(configPathOf(parsed.options));
  const config = goesWithout ? emptyConfig(folderOf(tsconfig)) : loadConfigOf(given, entry?.config);
  const program = withAspectSources(ts, given, host, config.config);

  terminal.progress(`Matching pointcuts in ${count(rootNames.length, "file")}`);
  const weaver = createWeaver({ ts, program, host, config });
  const diagnostics = [
    ...unbuiltReferences(ts, program, terminal),
    ...program.getSyntacticDiagnostics().map((diagnostic) => fromCompiler(ts, diagnostic)),
    ...weaver.problems.map(fromProblem),
  ];
  if (!weaver.analysis) throw new Failure("There is no plan to show until this is mended.", diagnostics);
  return { ...weaver.analysis, ts, program, weaver, diagnostics };
}

function hostWithProgress(ts: Compiler, options: TS.CompilerOptions, terminal: Terminal): TS.CompilerHost {
  const host = ts.createCompilerHost(options);
  let read = 0;
  return {
    ...host,
    getSourceFile: (...args) => {
      if (read++ % 25 === 0) terminal.progress(`Reading the sources: ${count(read, "file")}`);
      return host.getSourceFile(...args);
    },
  };
}

function emptyConfig(folder: string): LoadedConfig {
  return {
    fileNames: [],
    problems: [],
    config: {
      folder,
      runtimePackage: "aspect-weaver",
      root: undefined,
      selects: () => true,
      pointcuts: new Map(),
      aspects: [],
      declarations: [],
      unmatched: "warning",
    },
  };
}

/** Types from a referenced project are read from its declarations. Without them, matches would be missing. */
function unbuiltReferences(ts: Compiler, program: TS.Program, terminal: Terminal): Diagnostic[] {
  const isUnbuilt = ({ commandLine }: TS.ResolvedProjectReference): boolean =>
    commandLine.fileNames
      .filter((fileName) => /(?<!\.d)\.[cm]?tsx?$/.test(fileName))
      .flatMap((fileName) => ts.getOutputFileNames(commandLine, fileName, false))
      .some((output) => /\.d\.[cm]?ts$/.test(output) && !fs.existsSync(output));
  return (program.getResolvedProjectReferences() ?? []).flatMap((reference): Diagnostic | [] => {
    if (!reference || !isUnbuilt(reference)) return [];
    const name = quote(terminal.relative(reference.sourceFile.fileName));
    const message = `The referenced project ${name} is not built, so its types are unknown. Run 'aspect-weaver build' first.`;
    return { severity: "error", code: CODES.staleOutput, message, place: undefined };
  });
}
