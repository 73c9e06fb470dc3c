// The programs that scripts run. Each file says how its program is told, whether it weaves, and what edit mends it.
import type { Host } from "../setup/host.js";
import { aspectWeaver } from "./aspect-weaver/setup.js";
import { bun } from "./bun/setup.js";
import { jest } from "./jest/setup.js";
import { mocha } from "./mocha/setup.js";
import { nest } from "./nest/setup.js";
import { next } from "./next/setup.js";
import { node } from "./node/setup.js";
import { nodemon } from "./nodemon/setup.js";
import { packageManagers } from "./package-managers/setup.js";
import { rollup, tsdown } from "./rollup/setup.js";
import { concurrently, runAll } from "./script-runners/setup.js";
import { shells, wrappers } from "./shell/setup.js";
import { transpilers } from "./transpilers/setup.js";
import { tsNode } from "./ts-node/setup.js";
import { tsc } from "./tsc/setup.js";
import { tsup } from "./tsup/setup.js";
import { tsx } from "./tsx/setup.js";
import { bystanders } from "./unrelated-programs.js";
import { vite, vitest } from "./vite/setup.js";
import { rspack, webpack } from "./webpack/setup.js";

/** They start other commands. */
export const RUNNERS: readonly Host[] = [packageManagers, bun, runAll, concurrently, nodemon, wrappers, shells];

export const HOSTS: readonly Host[] = [
  ...[aspectWeaver, tsc, transpilers],
  ...[node, tsx, tsNode],
  ...[vite, tsup, tsdown, rollup, webpack, rspack],
  ...[jest, vitest, mocha],
  ...[nest, next],
  bystanders,
];
