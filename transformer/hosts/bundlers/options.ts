/** The options of the plugins for Vite, Rollup, esbuild and webpack. */
export interface Options {
  /** By default the nearest tsconfig.json, from the bundler's root folder. */
  readonly tsconfig?: string;
  /** Relative to the tsconfig. By default as in its plugin entry, or else aspects.config.json. */
  readonly config?: string;
}
