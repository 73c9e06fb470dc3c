// The entry `aspect-weaver/bun/preload`, for `preload` in bunfig.toml.
import { findProject } from "../node/environment.js";
import { type BunPlugin, bunPlugin } from "./plugin.js";

declare const Bun: { plugin(plugin: BunPlugin): void };

const { folder, options } = findProject();
Bun.plugin(bunPlugin(folder, options));
