import type { Host } from "../setup/host.js";

const PROGRAMS = `
  : [ ] [[ { } fi done for true false exit test echo printf sleep wait clear cat grep sed ls pwd touch chmod ln tee
  rm rimraf del del-cli shx mkdir mkdirp make-dir cp cpx cpy copyfiles ncp mv tar zip open wait-on kill-port git
  eslint oxlint biome prettier oxfmt dprint stylelint tslint xo standard markdownlint cspell knip depcheck madge
  publint attw typedoc api-extractor vue-tsc svelte-check tsc-alias ts-patch patch-package license-checker
  husky lint-staged lefthook simple-git-hooks commitlint changeset semantic-release release-it np
  prisma drizzle-kit graphql-codegen openapi-typescript tailwindcss postcss sass`;

/** They neither compile the project's code nor run it. */
export const bystanders: Host = { programs: PROGRAMS.trim().split(/\s+/), examine: () => [] };
