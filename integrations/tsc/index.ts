// The entry `aspect-weaver/transformer`: the plugin that ts-patch and ttypescript load.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { transformProgram } from "./program-transformer.js";
import { createSourceTransformer } from "./source-transformer.js";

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
function plugin(program: TS.Program, entry: PluginEntry, extras: Extras): TS.TransformerFactory<TS.SourceFile>;
function plugin(
  program: TS.Program,
  ...rest: [TS.CompilerHost | undefined, PluginEntry, Extras] | [PluginEntry, Extras]
): TS.Program | TS.TransformerFactory<TS.SourceFile> {
  if (rest.length === 3) return transformProgram(rest[2].ts, program, rest[0], rest[1].config);
  const [entry, { ts, library }] = rest;
  return createSourceTransformer(ts, program, entry.config, isCommandLine(library));
}

/** ts-patch says which library it has patched; ttypescript does not. */
function isCommandLine(library: string | undefined): boolean {
  return library === "tsc" || /[\\/]ttypescript[\\/]bin[\\/]tsc$/.test(require.main?.filename ?? "");
}

export = Object.assign(plugin, { default: plugin });
