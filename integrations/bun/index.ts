// The entry `aspect-weaver/bun`, for `Bun.plugin` and `Bun.build`.
import type { Options } from "../../project/options.js";
import { bunPlugin } from "./plugin.js";

function aspectWeaver(options: Options = {}): { name: string; setup(builder: unknown): void } {
  return bunPlugin(process.cwd(), options);
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
