// The entry `aspect-weaver/bun`, for `Bun.plugin` and `Bun.build`.
import type { HostOptions } from "../../project/plans/targets.js";
import { bunPlugin } from "./plugin.js";

function aspectWeaver(options: HostOptions = {}): { name: string; setup(builder: unknown): void } {
  return bunPlugin(process.cwd(), options);
}

export = Object.assign(aspectWeaver, { default: aspectWeaver });
