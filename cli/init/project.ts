// Works out what a project needs before any script can weave: a tsconfig with the plugin, a config and an example.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { loadConfig } from "../../transformer/config/load.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { configPathOf, parseTsconfig } from "../../project/tsconfig.js";
import { dependenciesOf, scriptsOf } from "../../setup/manifest.js";
import type { PendingEdits } from "../../setup/pending-edits.js";
import {
  type EditContext,
  heirsOf,
  type Layout,
  layoutOf,
  sourceFolderOf,
  type TsconfigEdit,
  withConfigListed,
  withInput,
  withPlugin,
} from "../../setup/tsconfig-edits.js";
import { planStarter, type Starter } from "./starter.js";

export interface SetUp {
  readonly edits: PendingEdits;
  /** What has been done to the tsconfig. */
  readonly changes: readonly string[];
  readonly parsed: TS.ParsedCommandLine;
  readonly example: string | undefined;
  /** The config, if `tspc -b` may need it among the tsconfig's inputs and it cannot be put there. */
  readonly unlisted: string | undefined;
}

export function setUpProject(ts: Compiler, tsconfig: string, given: PendingEdits): SetUp {
  const before = layoutOf(ts, tsconfig, given.system(ts));
  const config = configPathOf(before.parsed.options);
  const manifest = given.read(`${folderOf(tsconfig)}/package.json`);
  const starter = given.has(config)
    ? undefined
    : planStarter(ts, before.parsed.options, sourceFolderOf(before, tsconfig), config, dependenciesOf(manifest));
  const started = (starter?.files ?? []).reduce((edits, file) => edits.with(file), given);

  const context = editContext(ts, tsconfig, before, starter, started);
  const original = given.read(tsconfig)?.text ?? "";
  const needed = context.added.reduce<TsconfigEdit>(
    (edit, fileName) => withInput(edit, fileName, context),
    withPlugin({ text: original, changes: [] }, context),
  );
  const scripts = [...scriptsOf(manifest).values()].map(({ value }) => value);
  const listed = mayUseTspc(before.parsed.options, scripts) ? withConfigListed(needed, config, context) : needed;
  const { text, changes } = listed ?? needed;
  const edits = text === original ? started : started.with({ fileName: tsconfig, text });
  const parsed = parseTsconfig(ts, tsconfig, edits.system(ts));
  return { edits, changes, parsed, example: starter?.example, unlisted: listed ? undefined : config };
}

/** Where something else builds, a JSON file among the inputs could only disturb it. */
function mayUseTspc({ noEmit }: TS.CompilerOptions, scripts: readonly string[]): boolean {
  const runs = (program: RegExp): boolean => scripts.some((script) => program.test(script));
  return !noEmit && (runs(/\btsp?c\b/) || !runs(/\b(?:nest|next|vite|tsup|tsdown|bun)\b/));
}

function editContext(
  ts: Compiler,
  tsconfig: string,
  before: Layout,
  starter: Starter | undefined,
  edits: PendingEdits,
): EditContext {
  const { options } = before.parsed;
  const rootDir = before.sourceRoot ?? options.rootDir ?? sourceFolderOf(before, tsconfig);
  // A project with no sources has no layout to keep yet, and gets the usual one.
  const own = options.outDir === undefined ? before : { ...before, sourceRoot: rootDir };
  const heirs = heirsOf(ts, tsconfig).map((heir) => [heir, layoutOf(ts, heir)] as const);
  return {
    ts,
    tsconfig,
    edits,
    layouts: new Map([[tsconfig, own], ...heirs]),
    added: starter ? [starter.example] : [],
    rootDir: starter || keepsQualifiedNames(configPathOf(options), rootDir) ? rootDir : undefined,
  };
}

/** Without a `root` in the config, qualified names start at `rootDir`. */
function keepsQualifiedNames(config: string, rootDir: string): boolean {
  const sources = resolvePath(folderOf(config), "src");
  return (
    loadConfig(config).config?.root !== undefined || rootDir === (fs.existsSync(sources) ? sources : folderOf(config))
  );
}
