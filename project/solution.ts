// A tsconfig that only refers to others stands for them, as it does for the bundlers.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { hasAspects, isCompiled, projectsUnder } from "../cli/building/projects.js";
import type { Terminal } from "../cli/terminal.js";
import { configPathOf, hasSources, readTsconfig } from "./tsconfig.js";

export interface Application {
  readonly parsed: TS.ParsedCommandLine;
  /** Its own, or else that of the tsconfig that refers to it. It may not exist. */
  readonly config: string;
}

/** A tool reads `vite.config.ts` and its like by itself, so they are never woven. */
const NO_SOURCE = /\.config(?:\.\w+)?\.[cm]?[jt]s$|\.d\.ts$|\.json$/;

/** The tsconfig itself, or its projects, the largest first: those that have a config, if any has. */
export function applicationsOf(ts: Compiler, tsconfig: string, terminal: Terminal): [Application, ...Application[]] {
  const root = readTsconfig(ts, tsconfig);
  const own = { parsed: root, config: configPathOf(root.options) };
  if (hasSources(root) || !root.projectReferences?.length) return [own];

  const members = projectsUnder(ts, tsconfig, terminal)
    .filter(isCompiled)
    .map((project) => readTsconfig(ts, project.tsconfig))
    .map((parsed) => {
      const borrows = !hasAspects(parsed.options) && fs.existsSync(own.config);
      return { parsed, config: borrows ? own.config : configPathOf(parsed.options) };
    })
    .sort((left, right) => sizeOf(right) - sizeOf(left));
  const withSources = preferring(members, (member) => sizeOf(member) > 0);
  const [largest = own, ...rest] = preferring(withSources, ({ config }) => fs.existsSync(config));
  return [largest, ...rest];
}

function sizeOf({ parsed }: Application): number {
  return parsed.fileNames.filter((fileName) => !NO_SOURCE.test(fileName)).length;
}

function preferring<T>(all: readonly T[], test: (item: T) => boolean): readonly T[] {
  return all.some(test) ? all.filter(test) : all;
}
