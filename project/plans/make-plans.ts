// Fills the cache. Of this folder, only this file and what it imports load a compiler.
import type * as TS from "typescript";
import { groupBy } from "../../transformer/collections.js";
import type { Compiler } from "../../transformer/compiler.js";
import { isError, type Place, type Problem, warning } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { lazy, memoize } from "../../transformer/memo.js";
import { nearestPackageJson, readIfPresent, VERSION } from "../../transformer/package-json.js";
import { folderOf, relativePath, resolvePath } from "../../transformer/paths.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import { isLostCompiler } from "../../transformer/program/compiler-api/native/api.js";
import { javaScriptBeside } from "../../transformer/program/modules/modules.js";
import { contains, hasSyntaxErrors } from "../../transformer/syntax.js";
import { internalError } from "../../transformer/weaver.js";
import type { Compilation, PlanOf } from "../compilers/compilation.js";
import { findCompiler } from "../compilers/find.js";
import { Failure, formatDiagnostics, formatProblems } from "../diagnostics.js";
import { hashOf, orElse, realPath, SOURCE_FILE } from "../files.js";
import { withMappings } from "../text/mappings.js";
import { weaveSource } from "../text/weave-source.js";
import { type Project, tsconfigOf, wovenProjects } from "../tsconfig.js";
import { optionsForHost } from "../workspace/host-options.js";
import type { Inputs } from "../workspace/inputs.js";
import type { PlannedProject, Planning } from "../workspace/planned-project.js";
import { componentOf, type UnlistedFiles } from "../workspace/unlisted-files.js";
import { Workspace, type WorkspaceSnapshot } from "../workspace/workspace.js";
import type { FileEntry, Output, Plans, PlanSettings, ProjectPlan } from "./plan-cache.js";
import type { Target } from "./targets.js";

/** `skips` tells the files to leave out although a tsconfig lists them. */
export function openWorkspace(
  { tsconfig, config, target, unlisted }: PlanSettings,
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
  // A native compiler reads the disk, where the scripts of a component are no file.
  const compilers = { ts, native: unlisted?.kind === "components" ? undefined : native };
  return new Workspace({ ...compilers, folder, projects, optionsFor, runs, nodeEnv, unlisted });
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
    if (wanted.length === 0 || settings.unlisted) snapshot.planFirst();
    else for (const path of wanted) snapshot.find(path);
    // To ask whose a file is may add a project to the list.
    for (const project of snapshot.planned) projects.push(describe(snapshot, project, settings, earlier));
  } catch (thrown) {
    failure = describeFailure(ts, thrown);
  }
  const isComplete = failure !== "" || !!settings.unlisted || snapshot.isComplete;
  // The snapshot's own answers go on with the disk.
  return { inputs: structuredClone(snapshot.inputs.answers), projects, isComplete, failure, watched: snapshot.watched };
}

function describe(
  snapshot: WorkspaceSnapshot,
  project: PlannedProject,
  { target, unlisted }: PlanSettings,
  earlier: Plans | undefined,
): ProjectPlan {
  const { compilation, program, weaver } = project;
  const tsconfig = tsconfigOf(program.options);
  const known = earlier?.projects.find((one) => one.tsconfig === tsconfig)?.files;
  const planOf = unlisted?.kind === "components" ? () => undefined : plansFor(target, weaver.planOf);
  const own = [...project.files].filter(([path, { fileName }]) =>
    unlisted ? project.unlisted.has(fileName) : snapshot.find(path)?.project === project,
  );
  const wanted = unlisted || !project.errors ? own : [];
  const outputs = new Outputs(compilation, new Set(wanted.map(([, file]) => file.tree())), planOf, target);

  const entryOf = (path: string, file: TS.SourceFile): FileEntry => {
    const plan = planOf(file.fileName);
    const entry = {
      name: file.fileName,
      isWoven: !!plan,
      ...(plan && target.outputEnding !== undefined && { imports: ownImportsOf(plan) }),
      ...(unlisted && { warnings: warningsOfUnlisted(project, file, unlisted) }),
    };
    try {
      return {
        ...entry,
        output: unlisted?.kind === "components" ? undefined : outputs.of(file, known?.[path]?.output),
      };
    } catch (thrown) {
      if (isLostCompiler(thrown)) throw thrown;
      return { ...entry, failure: describeFailure(program.ts, thrown, { source: file, start: 0, length: 0 }) };
    }
  };
  return {
    tsconfig,
    // A mistake in one unlisted file must not stop the others, which may have nothing to do with it.
    errors: unlisted ? "" : project.errors,
    warnings: unlisted ? "" : snapshot.warningsOf(project),
    runtimePackage: weaver.analysis?.config.runtimePackage,
    aliases: aliasesOf(program.options),
    allowsJs: !!program.options.allowJs,
    files: Object.fromEntries(own.map(([path, file]) => [path, entryOf(path, file.tree())])),
  };
}

/** With the imports that the target needs. */
function plansFor({ importsOutputs, outputEnding }: Target, planOf: PlanOf): PlanOf {
  if (!importsOutputs) return planOf;
  const outputOf = (specifier: string): string =>
    outputEnding === undefined ? javaScriptBeside(specifier) : specifier.replace(SOURCE_FILE, outputEnding);
  return memoize((fileName: string) => {
    const plan = planOf(fileName);
    return plan && withSpecifiers(plan, (_, specifier) => outputOf(specifier));
  });
}

function ownImportsOf({ imports }: FilePlan): string[] {
  return Object.entries(imports).flatMap(([module, { specifier }]) => (specifier.startsWith(".") ? module : []));
}

/** The advice that such a file misses, or that the project misses from it, and the mistakes in it. */
function warningsOfUnlisted(project: PlannedProject, file: TS.SourceFile, { kind }: UnlistedFiles): string {
  const { ts, errors, problems, program, weaver } = project;
  const shown = (fileName: string): string => quote(relativePath(process.cwd(), fileName));
  const name = shown(componentOf(file.fileName) ?? file.fileName);
  const format = (some: readonly Problem[]): string => formatProblems(ts, some, { pretty: false }).trimEnd();
  const warn = (message: string): string => format([warning("unweavable", undefined, `${name} ${message}`)]);
  const getsAdvice = !!weaver.analysis?.plan.files.get(file.fileName)?.sites.length;
  const givesAdvice = !!weaver.analysis?.aspects.definitions.some(({ code }) => code.module === file.fileName);
  const own = problems.filter(({ place }) => place?.source.fileName === file.fileName);

  if (kind === "components") {
    const fix = `Move the code into a module of its own, or add the file to "exclude" in the aspects' config.`;
    const misses = getsAdvice || givesAdvice || own.some(isError);
    return misses ? warn(`misses its advice, because the scripts in a component are not woven. ${fix}`) : "";
  }
  if (errors && (getsAdvice || own.some(isError))) return `${warn("gets no advice until this is fixed:")}\n${errors}`;
  const tsconfig = shown(tsconfigOf(program.options));
  const lost = givesAdvice && warn(`gives no advice to the files of ${tsconfig}. Add it to "include" there.`);
  return lost || format(own);
}

function describeFailure(ts: Compiler, thrown: unknown, place?: Place): string {
  if (thrown instanceof Failure) return thrown.message;
  if (process.env.ASPECT_WEAVER_DEBUG) throw thrown;
  return formatProblems(ts, [internalError(thrown, place)], { pretty: false });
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

/** Carries out the plans of a project's files, in the language that the host wants. */
class Outputs {
  constructor(
    private readonly compilation: Compilation,
    private readonly wanted: ReadonlySet<TS.SourceFile>,
    private readonly planOf: PlanOf,
    private readonly target: Target,
  ) {}

  /** Undefined where the host is to take the file as it is. `earlier` is given back if it still holds. */
  of(file: TS.SourceFile, earlier: Output | undefined): Output | undefined {
    const { compilation, target } = this;
    const plan = this.planOf(file.fileName);
    if (!this.wanted.has(file) || (!plan && !needsCompiling(file, target))) return undefined;
    if (target.language === "tree") return { code: "", mappings: "", key: this.#keyOf(file), format: "typescript" };
    refuseSyntaxErrors(compilation, file);
    if (this.#isCompiled(file)) return this.#compile(file);

    const key = this.#keyOf(file);
    if (earlier?.key === key) return earlier;
    const { ts, options } = compilation.program;
    const woven = weaveSource(ts, file, plan, { emitDecoratorMetadata: options.emitDecoratorMetadata });
    return { ...withMappings(woven), key, format: "typescript" };
  }

  #keyOf({ fileName, text }: TS.SourceFile): string {
    const { ts, options } = this.compilation.program;
    return hashOf(JSON.stringify([VERSION, ts.version, options.emitDecoratorMetadata, this.planOf(fileName)]) + text);
  }

  /** Whether the host gets JavaScript for it. */
  #isCompiled(file: TS.SourceFile): boolean {
    if (!this.planOf(file.fileName)) return needsCompiling(file, this.target);
    const { language } = this.target;
    return language === "javascript" || (language === "bundler" && hasHardDecorators(this.compilation, file));
  }

  /** Other files have a part in the result, through their constants and types. */
  #compile(file: TS.SourceFile): Output {
    const { program } = this.compilation;
    const emitted = this.#emitted().get(file.fileName) ?? this.compilation.javaScriptOf([file], this.planOf);
    const textOf = (isMap: boolean): string =>
      emitted.find(({ fileName }) => fileName.endsWith(".map") === isMap)?.text ?? "";
    const code = textOf(false).replace(/\/\/# sourceMappingURL=.*$/, "");
    const { mappings } = JSON.parse(textOf(true)) as { mappings: string };
    const plan = this.planOf(file.fileName);
    const isCommonJs = plan
      ? plan.format === "require"
      : program.emittedKindOf(file) === program.ts.ModuleKind.CommonJS;
    return { code, mappings, key: hashOf(code + mappings), format: isCommonJs ? "commonjs" : "module" };
  }

  /** All at once, since a native compiler makes a new program for each request. After a failure, each goes alone. */
  readonly #emitted = lazy(() => {
    const files = [...this.wanted].filter((file) => this.#isCompiled(file) && !hasSyntaxErrors(file));
    return groupBy(
      orElse(() => this.compilation.javaScriptOf(files, this.planOf), []),
      ({ source }) => source,
    );
  });
}

/** Rollup follows a link, and its TypeScript plugin then does not know the file. */
function needsCompiling({ fileName }: TS.SourceFile, { language, compilesAll }: Target): boolean {
  if (language !== "javascript" || !/\.(?:[cm]?ts|[jt]sx)$/.test(fileName)) return false;
  return !!compilesAll || realPath(fileName) !== fileName;
}

function hasHardDecorators({ program: { ts, options } }: Compilation, file: TS.SourceFile): boolean {
  return (!options.experimentalDecorators || !!options.emitDecoratorMetadata) && contains(file, ts.isDecorator);
}

/** The printer would write its best guess, and the host would never see the mistake. */
export function refuseSyntaxErrors(compilation: Compilation, file: TS.SourceFile): void {
  const mistakes = compilation.syntaxErrors(file);
  if (mistakes.length > 0) throw new Failure(formatDiagnostics(compilation.program.ts, mistakes, { pretty: false }));
}

/** The plan, with other specifiers for the files that it imports. */
export function withSpecifiers(plan: FilePlan, replace: (module: string, specifier: string) => string): FilePlan {
  const imports = Object.entries(plan.imports).map(([module, form]) => {
    const specifier = form.specifier.startsWith(".") ? replace(module, form.specifier) : form.specifier;
    return [module, { ...form, specifier }] as const;
  });
  return { ...plan, imports: Object.fromEntries(imports) };
}
