// The entry `aspect-weaver/transformer`: the plugin that ts-patch and ttypescript load.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { memoizeWeakly } from "../../transformer/memo.js";
import { classicProgram } from "../../transformer/program/compiler-api/classic.js";
import { createWeaver, loadConfigOf } from "../../transformer/weaver.js";
import { Failure, formatProblems } from "../../project/diagnostics.js";
import { emittedFiles, isIncremental, markForNextRound, SOURCE_TRANSFORMER_WARNING } from "./freshness.js";
import { isPartial, transformerForPartial } from "./partial-programs.js";
import { transformProgram } from "./program-transformer.js";

type Transformer = TS.TransformerFactory<TS.SourceFile>;

interface PluginEntry {
  /** The path of the config, relative to the tsconfig. */
  readonly config?: string;
}

interface Extras {
  readonly ts: Compiler;
  readonly library?: string;
}

/** With `"transformProgram": true`. */
function plugin(program: TS.Program, host: TS.CompilerHost | undefined, entry: PluginEntry, extras: Extras): TS.Program;
/** Without it. */
function plugin(program: TS.Program, entry: PluginEntry, extras: Extras): Transformer;
function plugin(
  program: TS.Program,
  ...rest: [TS.CompilerHost | undefined, PluginEntry, Extras] | [PluginEntry, Extras]
): TS.Program | Transformer {
  if (rest.length === 3) return transformProgram(rest[2].ts, program, rest[0], rest[1].config);
  const [entry, { ts, library }] = rest;
  return createSourceTransformer(ts, program, entry.config, isCommandLine(library));
}

/** ts-patch says which library it has patched; ttypescript does not. */
function isCommandLine(library: string | undefined): boolean {
  return library === "tsc" || /[\\/]ttypescript[\\/]bin[\\/]tsc$/.test(require.main?.filename ?? "");
}

/** A host may call the plugin once for every file that it emits. */
const transformersOf = memoizeWeakly((_: TS.Program) => new Map<unknown, Transformer>());

/** The weaver as a plain transformer. It is called in the middle of an emit, and can stop that only by force. */
function createSourceTransformer(
  ts: Compiler,
  program: TS.Program,
  configPath: unknown,
  isCommandLine: boolean,
): Transformer {
  if (isPartial(program)) return transformerForPartial(ts, program, configPath);
  const known = transformersOf(program);
  const transformer = known.get(configPath) ?? planAndReport(ts, program, configPath, isCommandLine);
  known.set(configPath, transformer);
  return transformer;
}

function planAndReport(ts: Compiler, program: TS.Program, configPath: unknown, isCommandLine: boolean): Transformer {
  const options = program.getCompilerOptions();
  const incremental = isIncremental(program);
  const seen = classicProgram(ts, program, { usesOwnChecker: incremental || !isCommandLine });
  const weaver = createWeaver({ program: seen, config: loadConfigOf(seen, configPath) });
  const report = formatProblems(
    ts,
    [...(incremental ? [SOURCE_TRANSFORMER_WARNING] : []), ...weaver.problems],
    options,
  );
  if (weaver.hasErrors && !isCommandLine) throw new Failure(report);
  ts.sys.write(report);
  if (!weaver.hasErrors) return weaver.transformer;
  if (!options.watch) ts.sys.exit(ts.ExitStatus.DiagnosticsPresent_OutputsSkipped);
  markForNextRound(emittedFiles(program));
  return discardOutput;
}

function discardOutput(context: TS.TransformationContext): TS.Transformer<TS.SourceFile> {
  (context as unknown as { getEmitHost(): { writeFile(): void } }).getEmitHost().writeFile = (): void => {};
  return (file) => file;
}

export = Object.assign(plugin, { default: plugin });
