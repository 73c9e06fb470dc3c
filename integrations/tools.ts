// The programs that scripts run. The set-up file of each says whether a command weaves, and what edit fixes it.
import type { Tool } from "../setup/tool.js";
import { angular } from "./angular/setup.js";
import { aspectWeaver } from "./aspect-weaver/setup.js";
import { bun } from "./bun/setup.js";
import { esbuild } from "./esbuild/setup.js";
import { jest } from "./jest/setup.js";
import { mocha } from "./mocha/setup.js";
import { nest } from "./nest/setup.js";
import { next } from "./next/setup.js";
import { node } from "./node/setup.js";
import { nodemon } from "./nodemon/setup.js";
import { nx } from "./nx/setup.js";
import { packageManagers } from "./package-managers/setup.js";
import { rollup, tsdown } from "./rollup/setup.js";
import { concurrently, runAll } from "./script-runners/setup.js";
import { shells, wrappers } from "./shell/setup.js";
import { transpilers } from "./transpilers/setup.js";
import { tsNode } from "./ts-node/setup.js";
import { tsc } from "./tsc/setup.js";
import { tsup } from "./tsup/setup.js";
import { tsx } from "./tsx/setup.js";
import { vite, vitest } from "./vite/setup.js";
import { rspack, webpack } from "./webpack/setup.js";
import { wrangler } from "./wrangler/setup.js";

/** They neither compile the project's code nor run it. */
const UNRELATED = `
  : [ ] [[ { } fi done for true false exit test echo printf sleep wait clear cat grep sed ls pwd touch chmod ln tee
  rm rimraf del del-cli shx mkdir mkdirp make-dir cp cpx cpy copyfiles ncp mv tar zip open wait-on kill-port git
  eslint oxlint biome prettier oxfmt dprint stylelint tslint xo standard markdownlint cspell knip depcheck madge
  publint attw typedoc api-extractor vue-tsc svelte-check tsc-alias ts-patch patch-package license-checker
  husky lint-staged lefthook simple-git-hooks commitlint changeset semantic-release release-it np
  prisma drizzle-kit graphql-codegen openapi-typescript tailwindcss postcss sass`;

export const TOOLS: readonly Tool[] = [
  ...[packageManagers, runAll, concurrently, nodemon, wrappers, shells],
  ...[aspectWeaver, tsc, transpilers],
  ...[node, tsx, tsNode, bun],
  ...[vite, esbuild, tsup, tsdown, rollup, webpack, rspack],
  ...[jest, vitest, mocha],
  ...[nest, next, angular, nx, wrangler],
  { programs: UNRELATED.trim().split(/\s+/), examine: () => [] },
];
