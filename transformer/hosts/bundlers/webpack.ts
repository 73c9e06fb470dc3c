// The entry `aspect-weaver/webpack`.
import fs from "node:fs";
import path from "node:path";
import type * as TS from "typescript";
import { createWebpackPlugin, type UnpluginOptions } from "unplugin";
import type { Workspace } from "../workspace/workspace.js";
import { loadWoven, NAME, openWorkspace, sourceFileOf } from "./bundled-project.js";
import type { Options } from "./options.js";

interface Hook<Args extends unknown[]> {
  tap(name: string, callback: (...args: Args) => void): void;
  tapAsync(name: string, callback: (...args: [...Args, (error: null, result?: boolean) => void]) => void): void;
}

interface Module {
  readonly resource: string;
  /** Kept in webpack's cache. */
  readonly buildInfo: { aspectWeaverFingerprint?: string };
}

interface Loader {
  readonly loader: string;
  readonly options?: { getCustomTransformers?: unknown } | string;
}

interface Compilation {
  readonly fileDependencies: Set<string>;
  readonly missingDependencies: Set<string>;
  readonly contextDependencies: Set<string>;
  readonly warnings: Error[];
}

interface Compiler {
  readonly context: string;
  readonly hooks: {
    thisCompilation: Hook<[Compilation]>;
    compilation: Hook<[Compilation]>;
    afterCompile: Hook<[Compilation]>;
  };
  readonly webpack: {
    WebpackError: new (message: string) => Error;
    NormalModule: {
      getCompilationHooks(compilation: Compilation): {
        needBuild: Hook<[Module, unknown]>;
        beforeLoaders: Hook<[Loader[], Module]>;
      };
    };
  };
}

function aspectWeaver(options: Options = {}): { apply(compiler: unknown): void } {
  return createWebpackPlugin((_, meta) => {
    const { compiler } = (meta as { webpack: { compiler: Compiler } }).webpack;
    return describePlugin(compiler, openWorkspace(compiler.context, options, true));
  })();
}

function describePlugin(compiler: Compiler, workspace: Workspace): UnpluginOptions {
  const leftToTsLoader = new Set<string>();
  let current: Compilation;
  const warn = (message: string): void => void current.warnings.push(new compiler.webpack.WebpackError(message));
  const transformer = workspace.transformer(warn);

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    current = compilation;
    workspace.refresh();
  });
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    const { needBuild, beforeLoaders } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
    needBuild.tapAsync(NAME, ({ resource, buildInfo }, _, done) => {
      done(null, fingerprintOf(workspace, resource) !== buildInfo.aspectWeaverFingerprint || undefined);
    });
    beforeLoaders.tap(NAME, (loaders, { resource, buildInfo }) => {
      buildInfo.aspectWeaverFingerprint = fingerprintOf(workspace, resource);
      if (joinTsLoader(loaders, transformer)) leftToTsLoader.add(resource);
    });
  });
  compiler.hooks.afterCompile.tap(NAME, (compilation) => watchInputs(compilation, workspace));

  return {
    name: NAME,
    enforce: "pre",
    transformInclude: (id) => sourceFileOf(id) !== undefined,
    transform: (_, id) => (leftToTsLoader.has(id) ? undefined : loadWoven(workspace, id, warn)),
  };
}

function fingerprintOf(workspace: Workspace, resource: string): string | undefined {
  const fileName = sourceFileOf(resource);
  return fileName && workspace.fingerprint(fileName);
}

/** ts-loader checks the types of what it is given, so it gets the source, and the weaver as a transformer. */
function joinTsLoader(loaders: Loader[], transformer: TS.TransformerFactory<TS.SourceFile>): boolean {
  const index = loaders.findIndex(({ loader }) => /[\\/]ts-loader[\\/]/.test(loader));
  const { options = {} } = loaders[index] ?? {};
  if (index < 0 || typeof options === "string" || typeof options.getCustomTransformers === "string") return false;
  const theirs = options.getCustomTransformers as ((...args: unknown[]) => TS.CustomTransformers) | undefined;
  const getCustomTransformers = (...args: unknown[]): TS.CustomTransformers => {
    const transformers = theirs?.(...args);
    return { ...transformers, before: [transformer, ...(transformers?.before ?? [])] };
  };
  loaders[index] = { ...(loaders[index] as Loader), options: { ...options, getCustomTransformers } };
  return true;
}

function watchInputs(compilation: Compilation, { watchedFiles, watchedFolders }: Workspace): void {
  const { fileDependencies, missingDependencies, contextDependencies } = compilation;
  for (const file of watchedFiles)
    (fs.existsSync(file) ? fileDependencies : missingDependencies).add(path.resolve(file));
  for (const folder of watchedFolders) contextDependencies.add(path.resolve(folder));
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
