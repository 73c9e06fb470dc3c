// Plans a project's weaving as a build would, and writes nothing.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import type { LoadedConfig } from "../transformer/config/load.js";
import { CODES } from "../transformer/diagnostics/problem.js";
import { listFew, quote } from "../transformer/diagnostics/suggest.js";
import { folderOf } from "../transformer/paths.js";
import type { Program, ReferencedProject } from "../transformer/program/compiler-api/program.js";
import { type Analysis, createWeaver, loadConfigOf, type Weaver } from "../transformer/weaver.js";
import { warnOfUnwovenScripts } from "../setup/describe.js";
import { distinct } from "../cli/describe.js";
import { count, type Terminal } from "../cli/terminal.js";
import { withAspects } from "./aspect-roots.js";
import type { Compilation, Session } from "./compilers/compilation.js";
import { findCompiler } from "./compilers/find.js";
import { openSession } from "./compilers/index.js";
import { type Diagnostic, Failure, fromCompiler, fromProblem } from "./diagnostics.js";
import { type Application, applicationsOf } from "./solution.js";
import { findTsconfig, type ProjectOption, weaverEntryOf, withoutWeaver } from "./tsconfig.js";

export interface Project extends Analysis {
  readonly ts: Compiler;
  readonly compilation: Compilation;
  readonly program: Program;
  readonly weaver: Weaver;
  /** Syntax errors, all that the weaver has to say, and the scripts that skip it. Types are not checked. */
  readonly diagnostics: readonly Diagnostic[];
}

interface Settings {
  /** Go on as with an empty config where there is none. */
  readonly needsNoConfig?: boolean;
  readonly overrides?: TS.CompilerOptions;
}

/** One, or one for each project of a tsconfig that only refers to others, the largest first. */
export function openProjects(
  option: ProjectOption,
  terminal: Terminal,
  settings: Settings = {},
): [Project, ...Project[]] {
  const tsconfig = findTsconfig(option, terminal);
  terminal.progress("Loading TypeScript");
  const found = findCompiler(folderOf(tsconfig));
  const { ts } = found;
  const [largest, ...rest] = applicationsOf(ts, tsconfig, terminal);
  const warnings = warnOfUnwovenScripts(ts, folderOf(tsconfig));
  const session = openSession(found);
  const open = (application: Application): Project => {
    const project = plan(ts, session, application, terminal, settings);
    return { ...project, diagnostics: [...project.diagnostics, ...warnings] };
  };
  return [open(largest), ...rest.map(open)];
}

/** For a command that shows one project at a time. It says which others there are. */
export function openProject(option: ProjectOption, terminal: Terminal, settings: Settings = {}): Project {
  const [largest, ...rest] = openProjects(option, terminal, settings);
  const nameOf = ({ program }: Project): string => quote(terminal.relative(String(program.options.configFilePath)));
  if (rest.length > 0)
    terminal.warn([`This is ${nameOf(largest)}. Name another with -p: ${listFew(rest.map(nameOf), 8)}.`]);
  return largest;
}

export function diagnosticsOf(projects: readonly Project[]): Diagnostic[] {
  const all = projects.flatMap(({ diagnostics }) => diagnostics);
  return distinct(all, ({ message, place }) => [message, place?.source.fileName, place?.start]);
}

function plan(
  ts: Compiler,
  session: Session,
  { parsed, config: configPath }: Application,
  terminal: Terminal,
  settings: Settings,
): Project {
  const options = { ...withoutWeaver(parsed.options), ...settings.overrides };
  const host = hostWithProgress(ts, options, terminal);
  const { fileNames: rootNames } = parsed;
  const given = session.compile({ commandLine: parsed, rootNames, options, host });
  const entry = weaverEntryOf(parsed.options);
  const goesWithout = settings.needsNoConfig && !entry && !fs.existsSync(configPath);
  const config = goesWithout
    ? emptyConfig(folderOf(configPath))
    : loadConfigOf(given.program, entry?.config ?? configPath);
  const compilation = withAspects(given, config.config);
  const { program } = compilation;

  terminal.progress(`Matching pointcuts in ${count(rootNames.length, "file")}`);
  const weaver = createWeaver({ program, config });
  const diagnostics = [
    ...unbuiltReferences(program, terminal),
    ...compilation.syntaxErrors().map((diagnostic) => fromCompiler(ts, diagnostic)),
    ...weaver.problems.map(fromProblem),
  ];
  if (!weaver.analysis) throw new Failure("There is no plan to show until this is mended.", diagnostics);
  return { ...weaver.analysis, ts, compilation, program, weaver, diagnostics };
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
      profiles: [],
      declarations: [],
      unmatched: "warning",
    },
  };
}

/** Types from a referenced project are read from its declarations. Without them, matches would be missing. */
function unbuiltReferences({ ts, references }: Program, terminal: Terminal): Diagnostic[] {
  const isUnbuilt = ({ commandLine }: ReferencedProject): boolean =>
    commandLine.fileNames
      .filter((fileName) => /(?<!\.d)\.[cm]?tsx?$/.test(fileName))
      .flatMap((fileName) => ts.getOutputFileNames(commandLine, fileName, false))
      .some((output) => /\.d\.[cm]?ts$/.test(output) && !fs.existsSync(output));
  return references.filter(isUnbuilt).map(({ commandLine }): Diagnostic => {
    const name = quote(terminal.relative(String(commandLine.options.configFilePath)));
    const message = `The referenced project ${name} is not built, so its types are unknown. Run 'aspect-weaver build' first.`;
    return { severity: "error", code: CODES.staleOutput, message, place: undefined };
  });
}
