// The whole pipeline, for hosts and the command line: config and program, to a plan, to a transformer.
import { createHash } from "node:crypto";
import type * as TS from "typescript";
import { type Compiler, isSupported } from "./compiler.js";
import type { Config } from "./config/config.js";
import { readSourceText } from "./config/json.js";
import { loadConfig, type LoadedConfig } from "./config/load.js";
import { hasProfiles } from "./config/profiles.js";
import { error, isError, type Place, type Problem, Refusal, type Report } from "./diagnostics/problem.js";
import { memoize, memoizeWeakly } from "./memo.js";
import type { Aspects } from "./model/aspects.js";
import type { ProgramModel } from "./model/program.js";
import { VERSION } from "./package-json.js";
import { resolvePath } from "./paths.js";
import { entriesInUse, findAnnotationsWithOptions } from "./plan/annotations.js";
import { makePlan, type Plan } from "./plan/index.js";
import { MatchCache } from "./plan/match-cache.js";
import type { FilePlan } from "./plan/plan.js";
import { readAspects } from "./program/aspects/index.js";
import { isLostCompiler, LOST_COMPILER } from "./program/compiler-api/native/api.js";
import type { Program } from "./program/compiler-api/program.js";
import type { Build } from "./program/context.js";
import { CurrentNode } from "./program/current-node.js";
import { createContext, describeProgram } from "./program/index.js";
import { projectFolderOf } from "./program/modules/resolve-module.js";
import { createTransformer } from "./weave/index.js";

export const CONFIG_NAME = "aspects.config.json";

export interface WeaverInput {
  readonly program: Program;
  readonly config: LoadedConfig;
  /** What holds of an earlier plan. It is given what this one finds. */
  readonly matchCache?: MatchCache;
  readonly runsSources?: Build["runsSources"];
}

/** All that an emit needs. It holds on to none of the model, which can take as much memory as the syntax trees. */
export interface Weaving {
  readonly problems: readonly Problem[];
  /** If so, the host must write no JavaScript. */
  readonly hasErrors: boolean;
  /** If so, no file is woven. */
  readonly isIdle: boolean;
  /** If so, the environment decides the plan too. */
  readonly usesProfiles: boolean;
  /** To run `before` the compiler's own transformers. */
  readonly transformer: TS.TransformerFactory<TS.SourceFile>;
  /** Undefined for a file that is left alone. */
  planOf(fileName: string): FilePlan | undefined;
  /** Changes whenever the weaving of the file does. Empty for a file that is left alone. */
  fingerprint(fileName: string): string;
}

export interface Weaver extends Weaving {
  /** Undefined where the config could not be read. */
  readonly analysis: Analysis | undefined;
}

export interface Analysis {
  readonly config: Config;
  readonly aspects: Aspects;
  readonly model: ProgramModel;
  readonly plan: Plan;
}

/** Reads the config that belongs to a program: `aspects.config.json` beside its tsconfig, unless a path is given. */
export function loadConfigOf(program: Program, path: unknown, readText = readSourceText): LoadedConfig {
  if (path !== undefined && typeof path !== "string") {
    const problem = error("invalidConfig", undefined, `The "config" of the aspect-weaver plugin entry must be a path.`);
    return { config: undefined, fileNames: [], problems: [problem] };
  }
  const folder = projectFolderOf(program);
  return loadConfig(resolvePath(folder, path ?? CONFIG_NAME), folder, readText);
}

export function createWeaver(input: WeaverInput): Weaver {
  const { program, matchCache = new MatchCache() } = input;
  const problems = [...input.config.problems];
  const analysis =
    input.config.config && analyse({ ...input, matchCache }, input.config.config, withoutRepeats(problems));
  const weaving = weavingOf(program, problems, analysis);
  if (weaving.hasErrors) matchCache.files.clear();
  return { ...weaving, analysis };
}

/** For a host that asks nothing of the model. */
export function createWeaving(input: WeaverInput): Weaving {
  const { problems, analysis } = createWeaver(input);
  return weavingOf(input.program, problems, analysis);
}

function weavingOf({ ts, currentDirectory }: Program, problems: readonly Problem[], analysis?: Analysis): Weaving {
  const hasErrors = problems.some(isError);
  const [files, folder = ""] = [analysis?.plan.files, analysis?.config.folder];
  const planOf = (fileName: string): FilePlan | undefined =>
    hasErrors ? undefined : files?.get(resolvePath(currentDirectory, fileName));
  return {
    problems,
    hasErrors,
    isIdle: files?.size === 0,
    usesProfiles: !!analysis && hasProfiles([...analysis.config.aspects, ...analysis.aspects.definitions]),
    planOf,
    transformer: weaveOnce(ts, ({ fileName }) => planOf(fileName)),
    fingerprint: memoize((fileName) => {
      const plan = planOf(fileName);
      if (!plan) return "";
      const portable = JSON.stringify(plan).replaceAll(folder, "");
      return createHash("sha256").update(VERSION).update(portable).digest("hex").slice(0, 16);
    }),
  };
}

const wovenIn = memoizeWeakly((_: TS.TransformationContext) => new Set<string>());

/** A project may name the weaver twice, in its tsconfig and in a host's settings. Still an emit weaves a file once. */
export function weaveOnce(
  ts: Compiler,
  planOf: (file: TS.SourceFile) => FilePlan | undefined,
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => {
    const woven = wovenIn(context);
    return createTransformer(ts, (file) => {
      const plan = woven.has(file.fileName) ? undefined : planOf(file);
      if (plan) woven.add(file.fileName);
      return plan;
    })(context);
  };
}

function analyse(
  input: WeaverInput & { matchCache: MatchCache },
  config: Config,
  report: Report,
): Analysis | undefined {
  const { program, matchCache, runsSources = false } = input;
  const { ts, options } = program;
  if (!isSupported(ts.version)) {
    const fix = "Upgrade it, or build with `aspect-weaver build`, which brings a compiler of its own.";
    report(error("unweavable", undefined, `aspect-weaver needs TypeScript 4.9 to 6, not ${ts.version}. ${fix}`));
    return undefined;
  }
  const current = new CurrentNode(program);
  try {
    const context = createContext(
      { program, checker: current.followChecker(), runsSources, crossFileReads: matchCache.crossFileReads },
      config,
    );
    const model = matchCache.wrap(current.followModel(describeProgram(context)));
    const written = findAnnotationsWithOptions(config, model.world);
    const aspects = readAspects(context, entriesInUse(config, written), report);
    for (const { file } of aspects.extents) matchCache.crossFileReads.add(file);
    matchCache.useAnnotations(aspects.definitions.flatMap(({ annotation }) => annotation ?? []));
    const plan = makePlan(config, aspects, written, model, report, matchCache.files);
    if (options.outFile && plan.files.size > 0) report(error("unweavable", undefined, OUT_FILE));
    return { config, aspects, model, plan };
  } catch (cause) {
    if (process.env.ASPECT_WEAVER_DEBUG) throw cause;
    report(internalError(cause, current.place));
    return undefined;
  }
}

/** `place` is where the weaver was at work. */
export function internalError(cause: unknown, place: Place | undefined): Problem {
  if (cause instanceof Refusal) return cause.problem;
  if (isLostCompiler(cause)) return error("internal", undefined, LOST_COMPILER);
  const message = /call stack size/.test(String(cause))
    ? "The code or the types here nest too deeply, and the stack ran out. Simplify them, or exclude this file in the config."
    : `aspect-weaver failed: ${String(cause)}. This is a bug; ASPECT_WEAVER_DEBUG=1 shows where.`;
  return error("internal", place, message);
}

const OUT_FILE = "Woven files import their aspects, which 'outFile' cannot express. Use 'outDir' and a bundler.";

/** A mistake in a pointcut is found again by every advice that uses it. */
function withoutRepeats(problems: Problem[]): Report {
  const seen = new Set<string>();
  return (problem) => {
    const { kind, place, message } = problem;
    const isOnePerPlace = ["namedPointcut", "undecidable", "shadowedAdvice"].includes(kind);
    const key = JSON.stringify([kind, place?.source.fileName, place?.start, isOnePerPlace || message]);
    if (!seen.has(key)) problems.push(problem);
    seen.add(key);
  };
}
