// The weaver as a plain transformer. It is called in the middle of an emit, and can stop that only by force.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { memoizeWeakly } from "../memo.js";
import { createWeaver, loadConfigOf, type Weaver } from "../weaver.js";
import { formatProblems } from "./diagnostics.js";

/** A host may call the plugin once for every file that it emits. */
const weavers = memoizeWeakly((_: TS.Program) => new Map<unknown, Weaver>());

export function createSourceTransformer(
  ts: Compiler,
  program: TS.Program,
  configPath: unknown,
  isCommandLine: boolean,
): TS.TransformerFactory<TS.SourceFile> {
  const known = weavers(program).get(configPath);
  if (known) return known.transformer;

  const weaver = createWeaver({ ts, program, config: loadConfigOf(program, configPath) });
  const report = formatProblems(ts, weaver.problems, program.getCompilerOptions());
  if (weaver.hasErrors && !isCommandLine) throw new Error(report);
  ts.sys.write(report);
  if (weaver.hasErrors) ts.sys.exit(ts.ExitStatus.DiagnosticsPresent_OutputsSkipped);
  weavers(program).set(configPath, weaver);
  return weaver.transformer;
}
