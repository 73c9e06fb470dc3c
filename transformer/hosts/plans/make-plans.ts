// Fills the cache. Of this folder, only this file and what it imports load a compiler.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { folderOf, resolvePath } from "../../paths.js";
import { internalError } from "../../weaver.js";
import { BuildFailure, formatProblems } from "../diagnostics.js";
import { findCompiler } from "../find-compiler.js";
import { packageTypeAt } from "../package-type.js";
import type { Inputs } from "../workspace/inputs.js";
import { optionsForHost } from "../workspace/options.js";
import type { PlannedProject, Planning } from "../workspace/project.js";
import type { Snapshot } from "../workspace/snapshot.js";
import { Workspace } from "../workspace/workspace.js";
import { outputOf } from "./outputs.js";
import type { FileEntry, Plans, PlanSettings, ProjectPlan } from "./plans.js";
import type { Target } from "./targets.js";

export function openWorkspace(
  { tsconfig, config, target, straysIn }: PlanSettings,
  skips?: (fileName: string) => boolean,
): Workspace {
  const folder = folderOf(tsconfig);
  const { ts } = findCompiler(folder);
  const optionsFor: Planning["optionsFor"] = (options, inputs) => optionsForTarget(ts, options, inputs, target);
  const { runs, nodeEnv } = target;
  return new Workspace({ ts, folder, tsconfig, config, optionsFor, runs, nodeEnv, straysIn, skips });
}

/** Plans the projects of the files with these real paths, or else the first. */
export function makePlans(
  workspace: Workspace,
  settings: PlanSettings,
  wanted: readonly string[],
  earlier: Plans | undefined,
): Plans {
  const { ts, snapshot } = workspace;
  const projects: ProjectPlan[] = [];
  let failure = "";
  try {
    if (wanted.length === 0 || settings.straysIn !== undefined) snapshot.planFirst();
    else for (const path of wanted) snapshot.find(path);
    // To ask whose a file is may add a project to the list.
    for (const project of snapshot.planned) projects.push(describe(ts, snapshot, project, settings, earlier));
  } catch (thrown) {
    if (!(thrown instanceof BuildFailure)) throw thrown;
    failure = thrown.message;
  }
  const isComplete = failure !== "" || settings.straysIn !== undefined || snapshot.isComplete;
  return { inputs: snapshot.inputs.answers, projects, isComplete, failure, watched: snapshot.watched };
}

function describe(
  ts: Compiler,
  snapshot: Snapshot,
  project: PlannedProject,
  { target, straysIn }: PlanSettings,
  earlier: Plans | undefined,
): ProjectPlan {
  const { program, weaver } = project;
  const tsconfig = String(program.getCompilerOptions().configFilePath);
  const known = earlier?.projects.find((one) => one.tsconfig === tsconfig)?.files;
  const isProbe = straysIn !== undefined;

  const entryOf = (path: string, file: TS.SourceFile): FileEntry => {
    const plan = isProbe ? undefined : weaver.planOf(file.fileName);
    const entry = { name: file.fileName, isWoven: isProbe ? takesPart(project, file) : !!plan };
    try {
      const isWanted = isProbe ? project.strays.has(file.fileName) : !project.errors;
      return isWanted
        ? { ...entry, output: outputOf({ ts, program, file, plan }, target, known?.[path]?.output) }
        : entry;
    } catch (thrown) {
      if (thrown instanceof BuildFailure) return { ...entry, failure: thrown.message };
      if (process.env.ASPECT_WEAVER_DEBUG) throw thrown;
      const problem = internalError(thrown, { source: file, start: 0, length: 0 });
      return { ...entry, failure: formatProblems(ts, [problem], { pretty: false }) };
    }
  };
  const own = [...project.files].filter(([path]) => isProbe || snapshot.find(path)?.project === project);
  return {
    tsconfig,
    errors: isProbe ? "" : project.errors,
    warnings: isProbe ? "" : project.warnings,
    runtimePackage: weaver.analysis?.config.runtimePackage,
    aliases: aliasesOf(program.getCompilerOptions()),
    files: Object.fromEntries(own.map(([path, file]) => [path, entryOf(path, file)])),
  };
}

/** Whether the file gets advice, or gives it. */
function takesPart({ weaver: { analysis } }: PlannedProject, { fileName }: TS.SourceFile): boolean {
  return (
    !!analysis?.plan.files.get(fileName)?.sites.length ||
    !!analysis?.aspects.definitions.some(({ code }) => code.module === fileName)
  );
}

function aliasesOf({ paths, baseUrl, pathsBasePath }: TS.CompilerOptions): ProjectPlan["aliases"] {
  const base = String(baseUrl ?? pathsBasePath);
  const patterns = Object.entries({ ...(baseUrl !== undefined && { "*": ["*"] }), ...paths });
  return Object.fromEntries(patterns.map(([pattern, places]) => [pattern, places.map((to) => resolvePath(base, to))]));
}

function optionsForTarget(ts: Compiler, given: TS.CompilerOptions, inputs: Inputs, target: Target): TS.CompilerOptions {
  const { ModuleKind, JsxEmit } = ts;
  const kept = target.module ? ModuleKind[target.module] : (ModuleKind.Preserve ?? ModuleKind.ESNext);
  const module = target.compilesAll ? kindOnNode(ts, given, inputs, target) : kept;
  const options = optionsForHost(ts, given, module);
  if (target.language !== "javascript") return { ...options, jsx: JsxEmit.Preserve };
  // Constants are inlined as by `tsc`, since the host may erase a `const enum`. Files that it compiles may need one.
  const constants = { isolatedModules: given.isolatedModules, preserveConstEnums: true };
  const keepsJsx = [undefined, JsxEmit.Preserve, JsxEmit.ReactNative].includes(given.jsx);
  return { ...options, ...constants, ...(target.compilesAll && keepsJsx && { jsx: JsxEmit.ReactJSX }) };
}

function kindOnNode(ts: Compiler, options: TS.CompilerOptions, inputs: Inputs, target: Target): TS.ModuleKind {
  const { CommonJS, ES2015, ESNext, Preserve } = ts.ModuleKind;
  const { module = CommonJS, configFilePath } = options;
  const type = packageTypeAt(folderOf(String(configFilePath)), (fileName) => inputs.add(fileName));
  if (type !== undefined || target.compilesAll === "to CommonJS") return type === "module" ? ESNext : CommonJS;
  return (module >= ES2015 && module <= ESNext) || module === Preserve ? ESNext : CommonJS;
}
