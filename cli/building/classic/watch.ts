// One watcher for each project. It sees a change in a project that it refers to by that project's new declarations.
import type * as TS from "typescript";
import type { Compiler } from "../../../transformer/compiler.js";
import { withoutNativeOptions } from "../../../project/compilers/later-options.js";
import { configPathOf } from "../../../project/tsconfig.js";
import { watchFiles } from "../../../integrations/tsc/freshness.js";
import { describeDiagnostics, printStatus } from "../output.js";
import { type BuildProject, hasAspects } from "../projects.js";
import type { Terminal } from "../../terminal.js";
import { type Builder, createBuilder } from "./programs.js";

export function watch(ts: Compiler, projects: readonly BuildProject[], terminal: Terminal): void {
  for (const project of projects) watchProject(ts, project, terminal);
}

function watchProject(ts: Compiler, { tsconfig, parsed }: BuildProject, terminal: Terminal): void {
  // Once woven, always woven: a config that goes missing is an error, and no reason to write unwoven code.
  let isWoven = hasAspects(parsed.options);

  const create: TS.CreateProgram<Builder> = (rootNames, options, host, previous, mistakes, projectReferences) => {
    if (!rootNames || !options || !host) {
      // Only the tsconfig's own diagnostics have changed, and the program stays.
      return ts.createEmitAndSemanticDiagnosticsBuilderProgram(undefined, undefined, host, previous, mistakes);
    }
    isWoven ||= hasAspects(options);
    const input = { rootNames, options, host, projectReferences, configFileParsingDiagnostics: mistakes, isWoven };
    const builder = createBuilder(ts, input, previous);
    if (!isWoven) watchFiles(ts, builder.getProgram(), host, [configPathOf(options)]);
    return builder;
  };
  const reportDiagnostic: TS.DiagnosticReporter = (one) => terminal.write(describeDiagnostics(ts, [one], terminal));
  const reportStatus: TS.WatchStatusReporter = ({ messageText }) =>
    printStatus(tsconfig, isWoven, ts.flattenDiagnosticMessageText(messageText, " "), terminal);
  const system = withoutNativeOptions(ts.sys);
  ts.createWatchProgram(ts.createWatchCompilerHost(tsconfig, {}, system, create, reportDiagnostic, reportStatus));
}
