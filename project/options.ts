/** The options of the hosts that take a file at a time. */
export interface Options {
  /** By default the nearest tsconfig.json, from the host's root folder. */
  readonly tsconfig?: string;
  /** Relative to the tsconfig. By default as in its plugin entry, or else aspects.config.json. */
  readonly config?: string;
}
