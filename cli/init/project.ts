// Works out what a project needs before any script can weave: a tsconfig with the plugin, a config and an example.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { loadConfig } from "../../transformer/config/load.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { isLinkedFromOutside } from "../../project/files.js";
import { configPathOf, parseTsconfig } from "../../project/tsconfig.js";
import { dependenciesOf } from "../../setup/manifest.js";
import type { PendingEdits } from "../../setup/pending-edits.js";
import { ScriptContext } from "../../setup/script-context.js";
import { examineScripts } from "../../setup/scripts.js";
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
import { TOOLS } from "../../integrations/tools.js";
import { planStarter, type Starter } from "./starter.js";

export interface SetUp {
  readonly edits: PendingEdits;
  /** What has been done to the tsconfig. */
  readonly changes: readonly string[];
  readonly parsed: TS.ParsedCommandLine;
  /** The compiler writes the JavaScript, and not a bundler or a framework. */
  readonly isCompiled?: boolean;
  readonly example?: string | undefined;
  /** The config, if `tspc -b` may need it among the tsconfig's inputs and it cannot be put there. */
  readonly unlisted?: string | undefined;
  /** What the user is to write into a tsconfig that is linked from outside the project. */
  readonly linesToAdd?: readonly string[];
}

export function setUpProject(ts: Compiler, tsconfig: string, given: PendingEdits): SetUp {
  const before = layoutOf(ts, tsconfig, given.system(ts));
  const config = configPathOf(before.parsed.options);
  const folder = folderOf(tsconfig);
  const dependencies = dependenciesOf(given.read(`${folder}/package.json`));
  const starter = given.hasText(config)
    ? undefined
    : planStarter(ts, before.parsed, sourceFolderOf(before, tsconfig), config, dependencies);
  const started = given.with(...(starter?.files ?? []));

  const context = editContext(ts, tsconfig, before, starter, started);
  const original: TsconfigEdit = { text: given.read(tsconfig)?.text ?? "", changes: [] };
  const needed = context.added.reduce(
    (edit, fileName) => withInput(edit, fileName, context),
    // No compiler builds with a jsconfig.json, and the hosts need no entry.
    tsconfig.endsWith("/jsconfig.json") ? original : withPlugin(original, context),
  );
  const isCompiled = !before.parsed.options.noEmit && isBuiltByCompiler(new ScriptContext(ts, TOOLS, folder, started));
  // Where something else builds, a JSON file among the inputs could only disturb it: Nx makes it an entry point.
  const listed = isCompiled ? withConfigListed(needed, config, context) : needed;
  const { text, changes } = listed ?? needed;

  const edit = { fileName: tsconfig, text };
  const isLinked = isLinkedFromOutside(tsconfig, folder);
  const edits = text === original.text || isLinked ? started : started.with(edit);
  return {
    edits,
    changes,
    parsed: parseTsconfig(ts, tsconfig, started.with(edit).system(ts)),
    isCompiled,
    example: starter?.example,
    unlisted: listed ? undefined : config,
    linesToAdd: isLinked ? started.newLinesOf(edit) : [],
  };
}

const COMPILES = /\btsp?c\b(?![^&|;]*--(?:noEmit|emitDeclarationOnly))|\baspect-weaver build\b/;

/** Whether a script has the compiler write the output, or no script says what does. */
function isBuiltByCompiler(context: ScriptContext): boolean {
  const results = examineScripts(context);
  return results.length === 0 || results.some(({ script }) => COMPILES.test(script.value));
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
