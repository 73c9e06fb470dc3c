// ts-node and its like give the plugin a program of one file, or of the files that they have met so far. Matching in
// such a program would miss types and aspects, so the weaver plans in a program of its own.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";
import { resolvePath } from "../../transformer/paths.js";
import { weaveOnce } from "../../transformer/weaver.js";
import { optionsForHost } from "../../project/workspace/options.js";
import { readTsconfigs, type Tsconfig } from "../../project/workspace/tsconfigs.js";
import { Workspace } from "../../project/workspace/workspace.js";

/** Made by `transpileModule` or by a language service. */
export function isPartial(program: TS.Program): boolean {
  const { noResolve, suppressOutputPathCheck } = program.getCompilerOptions();
  const isTranspiled = noResolve === true && suppressOutputPathCheck === true;
  return isTranspiled || program.getSourceFiles().some((file) => (file as { scriptSnapshot?: unknown }).scriptSnapshot);
}

const workspaces = new Map<string, Workspace>();

export function transformerForPartial(
  ts: Compiler,
  program: TS.Program,
  config: unknown,
): TS.TransformerFactory<TS.SourceFile> {
  const options = program.getCompilerOptions();
  const tsconfig = options.configFilePath as string | undefined;
  const module = internals(ts).getEmitModuleKind(options);
  const key = JSON.stringify([ts.version, tsconfig, config, module]);
  const optionsFor = (given: TS.CompilerOptions): TS.CompilerOptions => optionsForHost(ts, given, module);
  const folder = process.cwd();
  const tsconfigs = (system: TS.System): Tsconfig[] => {
    const name = tsconfig ?? ts.findConfigFile(resolvePath(folder), system.fileExists) ?? "tsconfig.json";
    return readTsconfigs(ts, system, resolvePath(folder, name), config);
  };
  const workspace = workspaces.get(key) ?? new Workspace({ ts, folder, tsconfigs, optionsFor });
  workspaces.set(key, workspace);
  return weaveOnce(ts, (file) => workspace.planOfTree(file, console.warn));
}
