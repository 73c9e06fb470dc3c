// The entry `aspect-weaver/bun`, for `Bun.plugin` and `Bun.build`.
import type { HostOptions } from "../../project/plans/targets.js";
import { bunPlugin } from "./plugin.js";

function aspectWeaver(options: HostOptions = {}): { name: string; setup(builder: unknown): void } {
  return bunPlugin(process.cwd(), options);
}

// `[serve.static] plugins` in bunfig.toml takes the export itself for the plugin. No code is meant to import this.
Object.assign(aspectWeaver, { setup: (builder: unknown): void => aspectWeaver().setup(builder) });

export = Object.assign(aspectWeaver, { default: aspectWeaver });
