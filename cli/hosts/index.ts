// The programs that scripts run. Each file says how its program is told, whether it weaves, and what edit mends it.
import type { Host } from "../scripts/host.js";
import { aspectWeaver } from "./aspect-weaver.js";
import { bun } from "./bun.js";
import { bystanders } from "./bystanders.js";
import { jest } from "./jest.js";
import { mocha } from "./mocha.js";
import { nest } from "./nest.js";
import { next } from "./next.js";
import { node } from "./node.js";
import { nodemon } from "./runners/nodemon.js";
import { packageManagers } from "./runners/package-managers.js";
import { concurrently, runAll } from "./runners/parallel.js";
import { rollup, tsdown } from "./rollup.js";
import { transpilers } from "./transpilers.js";
import { tsNode } from "./ts-node.js";
import { tsc } from "./tsc.js";
import { tsup } from "./tsup.js";
import { tsx } from "./tsx.js";
import { vite, vitest } from "./vite.js";
import { rspack, webpack } from "./webpack.js";
import { shells, wrappers } from "./runners/wrappers.js";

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
