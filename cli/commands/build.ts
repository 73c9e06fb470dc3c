import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import { configPathOf, findTsconfig, pluginsOf, type ProjectOption, withoutWeaver } from "../../project/tsconfig.js";
import { buildOnce } from "../building/classic/once.js";
import { watch } from "../building/classic/watch.js";
import { buildNatively, watchNatively } from "../building/native/index.js";
import { type BuildProject, hasAspects, isCompiled, projectsUnder } from "../building/projects.js";
import { styled, type Terminal } from "../terminal.js";

interface Options extends ProjectOption {
  readonly watch?: boolean;
  /** False with `--no-native`. */
  readonly native: boolean;
}

export function build(options: Options, terminal: Terminal): number | Promise<number> {
  const tsconfig = findTsconfig(options, terminal);
  const { ts, native, description } = findCompiler(folderOf(tsconfig), options.native);
  terminal.print([`Using ${description}`]);

  const all = projectsUnder(ts, tsconfig, terminal);
  const projects = all.filter(isCompiled);
  checkConfigs(all, projects, terminal);
  for (const project of projects) warnOfOtherTransformers(ts, project, terminal);
  const isWatching = !!options.watch;
  if (!isWatching)
    return native ? buildNatively({ ts, native, terminal, isWatching }, projects) : buildOnce(ts, projects, terminal);
  if (native) watchNatively({ ts, native, terminal, isWatching }, projects);
  else watch(ts, projects, terminal);
  return 0;
}

/** A build that has no config, or one that no project uses, would leave advice out without a word. */
function checkConfigs(all: readonly BuildProject[], compiled: readonly BuildProject[], terminal: Terminal): void {
  const configsOf = (projects: readonly BuildProject[]): string[] =>
    projects.filter(({ parsed }) => hasAspects(parsed.options)).map(({ parsed }) => configPathOf(parsed.options));
  const used = configsOf(compiled);
  const unused = configsOf(all).find((config) => !used.includes(config));
  const isIdle = (config: string): string =>
    `No project uses ${quote(terminal.relative(config))}: its tsconfig only refers to other projects. ` +
    "Give each project an aspects.config.json that extends it.";

  if (used.length === 0) {
    const missing = "There is no aspects.config.json beside the tsconfig. 'aspect-weaver init' writes one.";
    throw new Failure(unused === undefined ? missing : isIdle(unused));
  }
  if (unused !== undefined && compiled.length > used.length) warn(isIdle(unused), terminal);
}

function warnOfOtherTransformers(ts: Compiler, { tsconfig, parsed }: BuildProject, terminal: Terminal): void {
  const isPatched = "originalCreateProgram" in ts;
  for (const { transform } of isPatched ? [] : pluginsOf(withoutWeaver(parsed.options))) {
    if (typeof transform !== "string") continue;
    const where = quote(terminal.relative(tsconfig));
    warn(`The transformer ${quote(transform)} in ${where} is not run by this command. Build with tspc.`, terminal);
  }
}

function warn(message: string, terminal: Terminal): void {
  terminal.warn([[styled("yellow", "warning"), `: ${message}`]]);
}
