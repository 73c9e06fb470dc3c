// The whole pipeline, for hosts and the command line: config and program, to a plan, to a transformer.
import { createHash } from "node:crypto";
import type * as TS from "typescript";
import { type Compiler, internals } from "./compiler.js";
import type { Config } from "./config/config.js";
import { loadConfig, type LoadedConfig } from "./config/load.js";
import { error, isError, type Problem, type Report } from "./diagnostics/problem.js";
import type { Aspects } from "./model/aspects.js";
import type { ProgramModel } from "./model/program.js";
import { folderOf, resolvePath } from "./paths.js";
import { makePlan, type Plan } from "./plan/index.js";
import { readAspects } from "./program/aspects/index.js";
import { createContext, describeProgram } from "./program/index.js";
import { weaveFile } from "./weave/index.js";

export interface WeaverInput {
  readonly ts: Compiler;
  readonly program: TS.Program;
  readonly config: LoadedConfig;
  readonly host?: TS.CompilerHost | undefined;
  /**
   * Set this unless the program has been checked already. The order in which a checker meets types decides the order
   * of unions in .d.ts output, so the weaver then asks a checker of its own.
   */
  readonly usesOwnChecker?: boolean;
  /** The host runs each file from where its source is, as bundlers and test runners do. */
  readonly runsSources?: boolean;
}

export interface Weaver {
  readonly problems: readonly Problem[];
  /** If so, the host must write no JavaScript. */
  readonly hasErrors: boolean;
  /** Undefined where the config could not be read. */
  readonly analysis: Analysis | undefined;
  /** To run `before` the compiler's own transformers. */
  readonly transformer: TS.TransformerFactory<TS.SourceFile>;
  /** Changes whenever the weaving of the file does. Empty for a file that is left alone. */
  fingerprint(fileName: string): string;
}

export interface Analysis {
  readonly config: Config;
  readonly aspects: Aspects;
  readonly model: ProgramModel;
  readonly plan: Plan;
}

/** Reads the config that belongs to a program: `aspects.config.json` beside its tsconfig, unless a path is given. */
export function loadConfigOf(program: TS.Program, path: unknown): LoadedConfig {
  if (path !== undefined && typeof path !== "string") {
    const problem = error("invalidConfig", undefined, `The "config" of the aspect-weaver plugin entry must be a path.`);
    return { config: undefined, fileNames: [], problems: [problem] };
  }
  const { configFilePath } = program.getCompilerOptions();
  const folder = typeof configFilePath === "string" ? folderOf(configFilePath) : ".";
  return loadConfig(resolvePath(program.getCurrentDirectory(), folder, path ?? "aspects.config.json"));
}

export function createWeaver(input: WeaverInput): Weaver {
  const { ts, program } = input;
  const problems = [...input.config.problems];
  const analysis = input.config.config && analyse(input, input.config.config, withoutRepeats(problems));
  const hasErrors = problems.some(isError);
  const planOf = (fileName: string): ReturnType<Plan["files"]["get"]> =>
    hasErrors ? undefined : analysis?.plan.files.get(resolvePath(program.getCurrentDirectory(), fileName));
  return {
    problems,
    hasErrors,
    analysis,
    transformer: (context) => (file) => {
      const plan = planOf(file.fileName);
      return plan ? weaveFile(ts, context, file, plan) : file;
    },
    fingerprint: (fileName) => {
      const plan = planOf(fileName);
      if (!plan || !analysis) return "";
      const portable = JSON.stringify(plan).replaceAll(analysis.config.folder, "");
      return createHash("sha256").update(portable).digest("hex").slice(0, 16);
    },
  };
}

function analyse(input: WeaverInput, config: Config, report: Report): Analysis | undefined {
  const { ts, program, runsSources = false } = input;
  const options = program.getCompilerOptions();
  try {
    const checker = input.usesOwnChecker ? internals(ts).createTypeChecker(program) : program.getTypeChecker();
    const context = createContext(
      { ts, program, checker, runsSources, host: input.host ?? ts.createCompilerHost(options) },
      config,
    );
    const aspects = readAspects(context, config.aspects, report);
    const model = describeProgram(context);
    const plan = makePlan(config, aspects, model, report);
    if (options.outFile && plan.files.size > 0) {
      report(
        error(
          "unweavable",
          undefined,
          "Woven files import their aspects, which 'outFile' cannot express. Use 'outDir' and a bundler.",
        ),
      );
    }
    return { config, aspects, model, plan };
  } catch (cause) {
    if (process.env.ASPECT_WEAVER_DEBUG) throw cause;
    report(
      error(
        "internal",
        undefined,
        `aspect-weaver failed: ${String(cause)}. This is a bug; ASPECT_WEAVER_DEBUG=1 shows where.`,
      ),
    );
    return undefined;
  }
}

/** A mistake in a pointcut is found again by every advice that uses it. */
function withoutRepeats(problems: Problem[]): Report {
  const seen = new Set<string>();
  return (problem) => {
    const { kind, place, message } = problem;
    const isOnePerPlace = kind === "namedPointcut" || kind === "undecidable";
    const key = JSON.stringify([kind, place?.source.fileName, place?.start, isOnePerPlace || message]);
    if (!seen.has(key)) problems.push(problem);
    seen.add(key);
  };
}
