// ts-node and its like give the plugin a program of one file, or of the files that they have met so far. Matching in
// such a program would miss types and aspects, so the weaver plans in a program of its own.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";
import { resolvePath } from "../../transformer/paths.js";
import { type Project, wovenProjects } from "../../project/tsconfig.js";
import { optionsForHost } from "../../project/workspace/host-options.js";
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
  const projects = (system: TS.System): Project[] => {
    const name = tsconfig ?? ts.findConfigFile(resolvePath(folder), system.fileExists) ?? "tsconfig.json";
    return wovenProjects(ts, resolvePath(folder, name), system, config);
  };
  const workspace = workspaces.get(key) ?? new Workspace({ ts, folder, projects, optionsFor });
  workspaces.set(key, workspace);
  return workspace.transformer(console.warn);
}
