// Opens the projects that a command is about: plans them as a build would, and writes nothing.
import fs from "node:fs";
import type * as TS from "typescript";
import { withHint } from "../transformer/diagnostics/problem.js";
import { listFew, quote, suggest } from "../transformer/diagnostics/suggest.js";
import { folderOf, forwardSlashes, isFile, resolvePath } from "../transformer/paths.js";
import type { Analysis } from "../transformer/weaver.js";
import { findCompiler } from "../project/compilers/find.js";
import { type Diagnostic, Failure, fromCompiler, fromProblem } from "../project/diagnostics.js";
import { nearestTsconfig } from "../project/files.js";
import { configPathOf, hasConfig, mainProjects, tsconfigAt, tsconfigOf, withoutWeaver } from "../project/tsconfig.js";
import { emptyConfig, type PlannedProject } from "../project/workspace/planned-project.js";
import { Workspace } from "../project/workspace/workspace.js";
import { ScriptContext } from "../setup/script-context.js";
import { warnOfUnwovenScripts } from "../setup/scripts.js";
import { TOOLS } from "../integrations/tools.js";
import { distinct } from "./describe.js";
import { count, type Terminal } from "./terminal.js";

export interface ProjectOption {
  /** A tsconfig, or a folder that holds a tsconfig.json. */
  readonly project?: string;
}

export interface OpenProject extends PlannedProject, Analysis {
  /** Syntax errors, all that the weaver has to say, and the scripts that skip it. Types are not checked. */
  readonly diagnostics: readonly Diagnostic[];
}

interface OpenSettings {
  /** Go on as with an empty config where there is none. */
  readonly needsNoConfig?: boolean;
  readonly overrides?: TS.CompilerOptions;
  /** In place of those that the environment names. */
  readonly profiles?: readonly string[];
}

/** One, or one for each project of a tsconfig that only refers to others, the largest first. */
export function openProjects(
  option: ProjectOption,
  terminal: Terminal,
  { needsNoConfig, overrides, profiles }: OpenSettings = {},
): [OpenProject, ...OpenProject[]] {
  const tsconfig = findTsconfig(option, terminal);
  const folder = folderOf(tsconfig);
  terminal.progress("Loading TypeScript");
  const { ts, native } = findCompiler(folder);
  const projects = mainProjects(ts, tsconfig);
  const workspace = new Workspace({
    ...{ ts, native, folder, runs: false, isOneOff: true, needsAllReferences: true, profiles },
    // A project that has no config is to say so.
    projects: () =>
      projects.map(({ commandLine, config = configPathOf(commandLine.options) }) => ({ commandLine, config })),
    optionsFor: (options) => ({ ...withoutWeaver(options), ...overrides }),
    config: needsNoConfig && !projects.some(hasConfig) ? emptyConfig(tsconfig) : undefined,
    onProgress: (step, files) => {
      if (step === "matching") terminal.progress(`Matching pointcuts in ${count(files, "file")}`);
      else if (files % 25 === 1) terminal.progress(`Reading the sources: ${count(files, "file")}`);
    },
  });
  const ofScripts = warnOfUnwovenScripts(new ScriptContext(ts, TOOLS, folder));

  return workspace.snapshot.planAll().map((planned): OpenProject => {
    const { compilation, weaver } = planned;
    const diagnostics = [
      ...compilation.syntaxErrors().map((one) => fromCompiler(ts, one)),
      ...workspace.snapshot.problemsOf(planned).map(fromProblem),
    ];
    if (!weaver.analysis) throw new Failure("The project cannot be analysed until this is fixed.", diagnostics);
    return { ...planned, ...weaver.analysis, diagnostics: [...diagnostics, ...ofScripts.map(fromProblem)] };
  }) as [OpenProject, ...OpenProject[]];
}

/** For a command that shows one project at a time. It says which others there are. */
export function openProject(option: ProjectOption, terminal: Terminal, settings: OpenSettings = {}): OpenProject {
  const [largest, ...rest] = openProjects(option, terminal, settings);
  const nameOf = ({ program }: OpenProject): string => quote(terminal.relative(tsconfigOf(program.options)));
  if (rest.length > 0)
    terminal.warn([`This is ${nameOf(largest)}. Name another with -p: ${listFew(rest.map(nameOf), 8)}.`]);
  return largest;
}

export function diagnosticsOf(projects: readonly OpenProject[]): Diagnostic[] {
  const all = projects.flatMap(({ diagnostics }) => diagnostics);
  return distinct(all, ({ message, place }) => [message, place?.source.fileName, place?.start]);
}

/** The one that `-p` names, else the nearest, as `tsc` finds it. */
export function findTsconfig({ project }: ProjectOption, terminal: Terminal): string {
  const path = project === undefined ? nearestTsconfig(terminal.resolve(".")) : terminal.resolve(project);
  if (path === undefined) {
    throw new Failure("There is no tsconfig.json here or above. Name one with -p, or run 'aspect-weaver init'.");
  }
  const found = tsconfigAt(path);
  if (fs.existsSync(found)) return found;
  throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(found))}.`);
}

/** By its path from the current folder or the config's, or by the end of its path. The build may not compile it. */
export function findSourceFile(typed: string, { model, config }: OpenProject, terminal: Terminal): string {
  const compiled = model.files.map(({ fileName }) => fileName);
  const found = [terminal.resolve(typed), resolvePath(config.folder, typed)].find(isFile);
  if (found !== undefined) {
    if (compiled.includes(found)) return found;
    const real = fs.realpathSync.native(found);
    return compiled.find((fileName) => fs.realpathSync.native(fileName) === real) ?? found;
  }

  const shown = (fileName: string): string => terminal.relative(fileName);
  const [first, ...rivals] = compiled.filter((fileName) => fileName.endsWith(`/${forwardSlashes(typed)}`));
  if (first === undefined) {
    throw new Failure(withHint(`Cannot find the file ${quote(typed)}.`, suggest(typed, compiled.map(shown))));
  }
  if (rivals.length === 0) return first;
  throw new Failure(`${quote(typed)} could be ${listFew([first, ...rivals].map(shown).map(quote), 5)}. Give its path.`);
}

/** Whether what the user typed stands for a file that this project compiles. */
export function compiles({ model }: OpenProject, typed: string, terminal: Terminal): boolean {
  const ending = `/${forwardSlashes(typed)}`;
  return model.files.some(({ fileName }) => fileName === terminal.resolve(typed) || fileName.endsWith(ending));
}
