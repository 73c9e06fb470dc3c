// The part of webpack 5 that the plugin uses. The package does not depend on webpack, even for its types.

interface Hook<Args extends unknown[]> {
  tap(name: string, callback: (...args: Args) => void): void;
  tapAsync(name: string, callback: (...args: [...Args, (error: null, result?: boolean) => void]) => void): void;
}

export interface Module {
  readonly resource: string;
  /** Kept in webpack's cache. */
  readonly buildInfo: { aspectWeaverFingerprint?: string };
}

export interface Loader {
  /** Its path. */
  readonly loader: string;
  readonly options?: { getCustomTransformers?: unknown; plugin?: { name?: string } } | string;
}

export interface Compilation {
  readonly hooks: { finishModules: Hook<[]> };
  readonly fileDependencies: Set<string>;
  readonly missingDependencies: Set<string>;
  readonly contextDependencies: Set<string>;
  readonly warnings: Error[];
}

export interface Compiler {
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
