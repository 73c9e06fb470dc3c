import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import {
  configPathOf,
  followReferences,
  hasAspects,
  isSolution,
  parseTsconfig,
  pluginsOf,
  type Tsconfig,
  withoutWeaver,
} from "../../project/tsconfig.js";
import { buildClassically, watchClassically } from "../building/classic.js";
import { buildNatively, watchNatively } from "../building/native.js";
import { findTsconfig, type ProjectOption } from "../projects.js";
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

  const { inBuildOrder: all, missing, circular } = followReferences(ts, parseTsconfig(ts, tsconfig));
  const [obstacle] = [...missing, ...circular];
  if (obstacle) throw new Failure(obstacle.message);
  const projects = all.filter(({ commandLine }) => !isSolution(commandLine));
  checkConfigs(all, projects, terminal);
  for (const project of projects) warnOfOtherTransformers(ts, project, terminal);
  const isWatching = !!options.watch;
  if (!isWatching)
    return native
      ? buildNatively({ ts, native, terminal, isWatching }, projects)
      : buildClassically(ts, projects, terminal);
  if (native) watchNatively({ ts, native, terminal, isWatching }, projects);
  else watchClassically(ts, projects, terminal);
  return 0;
}

/** A build that has no config, or one that no project uses, would leave advice out without a word. */
function checkConfigs(all: readonly Tsconfig[], compiled: readonly Tsconfig[], terminal: Terminal): void {
  const configsOf = (projects: readonly Tsconfig[]): string[] =>
    projects
      .filter(({ commandLine }) => hasAspects(commandLine.options))
      .map(({ commandLine }) => configPathOf(commandLine.options));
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

function warnOfOtherTransformers(
  ts: Compiler,
  { fileName: tsconfig, commandLine }: Tsconfig,
  terminal: Terminal,
): void {
  const isPatched = "originalCreateProgram" in ts;
  for (const { transform } of isPatched ? [] : pluginsOf(withoutWeaver(commandLine.options))) {
    if (typeof transform !== "string") continue;
    const where = quote(terminal.relative(tsconfig));
    warn(`The transformer ${quote(transform)} in ${where} is not run by this command. Build with tspc.`, terminal);
  }
}

function warn(message: string, terminal: Terminal): void {
  terminal.warn([[styled("yellow", "warning"), `: ${message}`]]);
}
