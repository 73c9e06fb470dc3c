// The entry `aspect-weaver/webpack`.
import fs from "node:fs";
import path from "node:path";
import type * as TS from "typescript";
import { createWebpackPlugin } from "unplugin";
import { Failure } from "../../project/diagnostics.js";
import type { Options } from "../../project/options.js";
import { treeTransformer } from "../../project/plans/tree-transformer.js";
import { type WovenFile, WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { NAME, sourceFileOf, targetInMode } from "../bundled-project.js";
import { handOverToTsLoader, isLoader } from "./other-loaders.js";
import type { Compilation, Compiler, Loader, Module } from "./types.js";

function aspectWeaver(options: Options = {}): { apply(compiler: unknown): void } {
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
    compiler.hooks.afterCompile.tap(NAME, (compilation) => watchInputs(compilation, files));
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
    buildInfo.aspectWeaverFingerprint = this.#fingerprint(resource);
    if (buildInfo.aspectWeaverFingerprint && loaders.some(isLoader("thread-loader")))
      throw new Failure(`${NAME}: ${resource} ${IN_THREAD}`);
    if (loaders.some(isLoader("esbuild-loader"))) this.#needInlineMaps.add(resource);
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
    const weave = treeTransformer(this.files, this.#warn)(context);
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

function watchInputs(compilation: Compilation, { watched }: WovenFiles): void {
  const { fileDependencies, missingDependencies, contextDependencies } = compilation;
  for (const file of watched.files)
    (fs.existsSync(file) ? fileDependencies : missingDependencies).add(path.resolve(file));
  for (const folder of watched.folders) contextDependencies.add(path.resolve(folder));
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
