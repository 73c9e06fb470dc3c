// Which projects a build covers, and in which order.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { Failure } from "../../project/diagnostics.js";
import { configPathOf, hasSources, parseTsconfig, referencesOf, weaverEntryOf } from "../../project/tsconfig.js";
import type { Terminal } from "../terminal.js";

export interface BuildProject {
  readonly tsconfig: string;
  readonly parsed: TS.ParsedCommandLine;
  readonly references: readonly string[];
}

/** Each after those that it refers to, so `root` is the last. */
export function projectsUnder(ts: Compiler, root: string, terminal: Terminal): BuildProject[] {
  const projects = new Map<string, BuildProject>();
  const shown = (tsconfig: string): string => quote(terminal.relative(tsconfig));
  const visit = (tsconfig: string, referrers: readonly string[]): void => {
    const path = [...referrers, tsconfig];
    if (referrers.includes(tsconfig)) {
      throw new Failure(`The project references are circular: ${path.map(shown).join(" -> ")}.`);
    }
    if (projects.has(tsconfig)) return;
    if (!fs.existsSync(tsconfig)) {
      throw new Failure(`${shown(referrers.at(-1) ?? root)} refers to ${shown(tsconfig)}, which does not exist.`);
    }
    const parsed = parseTsconfig(ts, tsconfig);
    const references = referencesOf(ts, parsed.projectReferences);
    for (const reference of references) visit(reference, path);
    projects.set(tsconfig, { tsconfig, parsed, references });
  };
  visit(root, []);
  return [...projects.values()];
}

/** Whether a project has the plugin entry, or a config beside its tsconfig. */
export function hasAspects(options: TS.CompilerOptions): boolean {
  return weaverEntryOf(options) !== undefined || fs.existsSync(configPathOf(options));
}

/** Whether it does more than gather other projects. */
export function isCompiled({ parsed, references }: BuildProject): boolean {
  return hasSources(parsed) || references.length === 0;
}
