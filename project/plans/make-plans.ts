// Fills the cache. Of this folder, only this file and what it imports load a compiler.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { Place } from "../../transformer/diagnostics/problem.js";
import { nearestPackageJson, readIfPresent } from "../../transformer/package-json.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { isLostCompiler } from "../../transformer/program/compiler-api/native/api.js";
import { internalError } from "../../transformer/weaver.js";
import { findCompiler } from "../compilers/find.js";
import { Failure, formatProblems } from "../diagnostics.js";
import { type Project, tsconfigOf, wovenProjects } from "../tsconfig.js";
import { optionsForHost } from "../workspace/host-options.js";
import type { Inputs } from "../workspace/inputs.js";
import type { PlannedProject, Planning } from "../workspace/planned-project.js";
import { Workspace, type WorkspaceSnapshot } from "../workspace/workspace.js";
import { Outputs } from "./outputs.js";
import type { FileEntry, Plans, PlanSettings, ProjectPlan } from "./plans.js";
import type { Target } from "./targets.js";

/** `skips` tells the files to leave out although a tsconfig lists them. */
export function openWorkspace(
  { tsconfig, config, target, straysIn }: PlanSettings,
  skips: (fileName: string) => boolean = () => false,
): Workspace {
  const folder = folderOf(tsconfig);
  const { ts, native } = findCompiler(folder);
  const optionsFor: Planning["optionsFor"] = (options, inputs) => optionsForTarget(ts, options, inputs, target);
  const projects = (system: TS.System): Project[] =>
    wovenProjects(ts, tsconfig, system, config).map(({ commandLine, config }) => ({
      commandLine: { ...commandLine, fileNames: commandLine.fileNames.filter((fileName) => !skips(fileName)) },
      config,
    }));
  const { runs, nodeEnv } = target;
  return new Workspace({ ts, native, folder, projects, optionsFor, runs, nodeEnv, straysIn });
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
    for (const project of snapshot.planned) projects.push(describe(snapshot, project, settings, earlier));
  } catch (thrown) {
    failure = describeFailure(ts, thrown);
  }
  const isComplete = failure !== "" || settings.straysIn !== undefined || snapshot.isComplete;
  // The snapshot's own answers go on with the disk.
  return { inputs: structuredClone(snapshot.inputs.answers), projects, isComplete, failure, watched: snapshot.watched };
}

function describe(
  snapshot: WorkspaceSnapshot,
  project: PlannedProject,
  { target, straysIn }: PlanSettings,
  earlier: Plans | undefined,
): ProjectPlan {
  const { compilation, program, weaver } = project;
  const tsconfig = tsconfigOf(program.options);
  const known = earlier?.projects.find((one) => one.tsconfig === tsconfig)?.files;
  const isProbe = straysIn !== undefined;
  const planOf = isProbe ? () => undefined : weaver.planOf;
  const own = [...project.files].filter(([path]) => isProbe || snapshot.find(path)?.project === project);
  const wanted = own.filter(([, { fileName }]) => (isProbe ? project.strays.has(fileName) : !project.errors));
  const outputs = new Outputs(compilation, new Set(wanted.map(([, file]) => file.tree())), planOf, target);

  const entryOf = (path: string, file: TS.SourceFile): FileEntry => {
    const entry = { name: file.fileName, isWoven: isProbe ? takesPart(project, file) : !!planOf(file.fileName) };
    try {
      return { ...entry, output: outputs.of(file, known?.[path]?.output) };
    } catch (thrown) {
      if (isLostCompiler(thrown)) throw thrown;
      return { ...entry, failure: describeFailure(program.ts, thrown, { source: file, start: 0, length: 0 }) };
    }
  };
  return {
    tsconfig,
    errors: isProbe ? "" : project.errors,
    warnings: isProbe ? "" : project.warnings,
    runtimePackage: weaver.analysis?.config.runtimePackage,
    aliases: aliasesOf(program.options),
    files: Object.fromEntries(own.map(([path, file]) => [path, entryOf(path, file.tree())])),
  };
}

function describeFailure(ts: Compiler, thrown: unknown, place?: Place): string {
  if (thrown instanceof Failure) return thrown.message;
  if (process.env.ASPECT_WEAVER_DEBUG) throw thrown;
  return formatProblems(ts, [internalError(thrown, place)], { pretty: false });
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
  const { module = CommonJS } = options;
  const type = nearestPackageJson(folderOf(tsconfigOf(options)), (name) => readIfPresent(inputs.add(name)))?.type;
  if (type !== undefined || target.compilesAll === "to CommonJS") return type === "module" ? ESNext : CommonJS;
  return (module >= ES2015 && module <= ESNext) || module === Preserve ? ESNext : CommonJS;
}
