// The entry `aspect-weaver/webpack`.
import fs from "node:fs";
import path from "node:path";
import type * as TS from "typescript";
import { createWebpackPlugin } from "unplugin";
import { Failure } from "../../project/diagnostics.js";
import type { HostOptions } from "../../project/plans/targets.js";
import { type WovenFile, WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { isLoader, NAME, sourceFileOf, targetInMode } from "../bundlers.js";

// The part of webpack 5 that the plugin uses. The package does not depend on webpack, even for its types.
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
  /** Its path. */
  readonly loader: string;
  readonly options?: { getCustomTransformers?: unknown; plugin?: { name?: string } } | string;
}

interface Compilation {
  readonly hooks: { finishModules: Hook<[]> };
  readonly fileDependencies: Set<string>;
  readonly missingDependencies: Set<string>;
  readonly contextDependencies: Set<string>;
  readonly warnings: Error[];
}

interface Compiler {
  readonly context: string;
  /** Without their defaults, while plugins are applied. */
  readonly options: { readonly mode?: string };
  readonly hooks: Record<"thisCompilation" | "compilation" | "afterCompile", Hook<[Compilation]>>;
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

function aspectWeaver(options: HostOptions = {}): { apply(compiler: unknown): void } {
  return createWebpackPlugin((_, meta) => {
    const { compiler } = (meta as { webpack: { compiler: Compiler } }).webpack;
    const target = targetInMode(compiler.options.mode ?? "production");
    const weaving = new Weaving(compiler, new WovenFiles(compiler.context, options, target));
    return {
      name: NAME,
      enforce: "pre",
      transformInclude: (id) => sourceFileOf(id) !== undefined,
      transform: (text, id) => weaving.transform(text, id),
    };
  })();
}

const IN_THREAD = "goes through thread-loader, where the weaver cannot reach it. Take that loader out of the rule.";

class Weaving {
  #current: Compilation | undefined;
  #hasBuiltModules = false;
  /** esbuild-loader takes a source map from the text only. */
  readonly #needInlineMaps = new Set<string>();

  constructor(
    private readonly compiler: Compiler,
    private readonly files: WovenFiles,
  ) {
    compiler.hooks.thisCompilation.tap(NAME, (compilation) => this.#start(compilation));
    compiler.hooks.compilation.tap(NAME, (compilation) => {
      const { needBuild, beforeLoaders } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
      needBuild.tapAsync(NAME, (module, _, done) => done(null, this.#isStale(module) || undefined));
      beforeLoaders.tap(NAME, (loaders, module) => this.#prepare(loaders, module));
    });
    compiler.hooks.afterCompile.tap(NAME, (compilation) => addWatchFiles(compilation, files));
  }

  transform(text: string, id: string): WovenFile | string | undefined {
    const woven = this.files.load(sourceFileOf(id) as string, this.#warn, text);
    return woven && this.#needInlineMaps.has(id) ? withInlineMap(woven) : woven;
  }

  #start(compilation: Compilation): void {
    this.files.refresh();
    this.#current = compilation;
    this.#hasBuiltModules = false;
    compilation.hooks.finishModules.tap(NAME, () => void (this.#hasBuiltModules = true));
  }

  #isStale({ resource, buildInfo }: Module): boolean {
    return this.#fingerprint(resource) !== buildInfo.aspectWeaverFingerprint;
  }

  #prepare(loaders: Loader[], { resource, buildInfo }: Module): void {
    this.files.checkComponent(resource, this.#warn);
    buildInfo.aspectWeaverFingerprint = this.#fingerprint(resource);
    if (buildInfo.aspectWeaverFingerprint && loaders.some(({ loader }) => isLoader(loader, "thread-loader")))
      throw new Failure(`${NAME}: ${resource} ${IN_THREAD}`);
    if (loaders.some(({ loader }) => isLoader(loader, "esbuild-loader"))) this.#needInlineMaps.add(resource);
    handOverToTsLoader(loaders, this.#transformer);
  }

  #fingerprint(resource: string): string | undefined {
    const fileName = sourceFileOf(resource);
    return fileName && this.files.fingerprint(fileName, this.#warn);
  }

  readonly #warn = (message: string): void => {
    this.#current?.warnings.push(new this.compiler.webpack.WebpackError(message));
  };

  readonly #transformer: TS.TransformerFactory<TS.SourceFile> = (context) => {
    const weave = this.files.transformer(this.#warn)(context);
    return (file) => {
      try {
        return weave(file);
      } catch (thrown) {
        // ts-loader emits again for the declarations. The modules have failed by then, and to throw would end a watch.
        if (thrown instanceof Failure && this.#hasBuiltModules) return file;
        throw thrown;
      }
    };
  };
}

function addWatchFiles(compilation: Compilation, { watched }: WovenFiles): void {
  const { fileDependencies, missingDependencies, contextDependencies } = compilation;
  for (const file of watched.files)
    (fs.existsSync(file) ? fileDependencies : missingDependencies).add(path.resolve(file));
  for (const folder of watched.folders) contextDependencies.add(path.resolve(folder));
}

/** ts-loader checks the types of what it is given, so it gets the source, and the weaver as a transformer. */
function handOverToTsLoader(loaders: Loader[], transformer: TS.TransformerFactory<TS.SourceFile>): void {
  const tsLoader = loaders.find(({ loader }) => isLoader(loader, "ts-loader"));
  const options = tsLoader?.options ?? {};
  if (!tsLoader || typeof options === "string" || typeof options.getCustomTransformers === "string") return;

  const theirs = options.getCustomTransformers as ((...args: unknown[]) => TS.CustomTransformers) | undefined;
  const getCustomTransformers = (...args: unknown[]): TS.CustomTransformers => {
    const transformers = theirs?.(...args);
    return { ...transformers, before: [transformer, ...(transformers?.before ?? [])] };
  };
  loaders[loaders.indexOf(tsLoader)] = { ...tsLoader, options: { ...options, getCustomTransformers } };

  // Under `--watch`, ts-loader fails if any loader runs before it, so the weaver's cannot even stay idle.
  const own = loaders.findIndex(
    (loader) => typeof loader.options === "object" && loader.options?.plugin?.name === NAME,
  );
  if (own >= 0) loaders.splice(own, 1);
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
