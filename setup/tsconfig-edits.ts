// Works out the edits to a tsconfig. Each is tried on the compiler first, and left out if it would move the output.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { folderOf, relativePath, resolvePath } from "../transformer/paths.js";
import { hasSources, parseTsconfig, PLUGIN, pluginsOf, weaverEntryOf } from "../project/tsconfig.js";
import { addItem, hasList, setKey } from "./json.js";
import type { PendingEdits } from "./pending-edits.js";

/** A tsconfig's text, and what has been done to it. */
export interface TsconfigEdit {
  readonly text: string;
  readonly changes: readonly string[];
}

export interface EditContext {
  readonly ts: Compiler;
  readonly tsconfig: string;
  /** With the files that `init` writes. */
  readonly edits: PendingEdits;
  /** Of the tsconfig, and of those that extend it, before `init` wrote anything. */
  readonly layouts: ReadonlyMap<string, Layout>;
  /** The sources that `init` writes. */
  readonly added: readonly string[];
  /** What `rootDir` may be set to. Undefined where that would change the qualified names in an existing config. */
  readonly rootDir: string | undefined;
}

export function withPlugin(edit: TsconfigEdit, context: EditContext): TsconfigEdit {
  const { options } = layoutWith(edit, context).parsed;
  if (weaverEntryOf(options)) return edit;
  const entry = { transform: PLUGIN, transformProgram: true };
  // A list of its own replaces the one that it inherits.
  return edited(edit, addItem(edit.text, ["compilerOptions", "plugins"], entry, pluginsOf(options)), "add the plugin");
}

/** The edit with this file among its inputs. */
export function withInput(edit: TsconfigEdit, fileName: string, context: EditContext): TsconfigEdit {
  const { fileNames, raw } = layoutWith(edit, context).parsed;
  if (fileNames.includes(fileName)) return edit;
  const name = relativePath(folderOf(context.tsconfig), fileName);
  const lists = raw as { readonly include?: readonly string[]; readonly files?: readonly string[] };
  const listedIn = (edit: TsconfigEdit, key: "include" | "files", inherited: readonly string[]): TsconfigEdit =>
    edited(edit, addItem(edit.text, [key], name, inherited), `list ${name} in '${key}'`);

  // Either list turns off the default, which is every file. An "include" of its own would hide the one it inherits.
  const isImplicit = !lists.include && !lists.files;
  if (isImplicit || hasList(edit.text, "include")) {
    const included = listedIn(edit, "include", ["**/*"]);
    if (layoutWith(included, context).parsed.fileNames.includes(fileName)) return included;
  }
  const explicit = isImplicit ? { ...edit, text: setKey(edit.text, ["include"], ["**/*"]) } : edit;
  return listedIn(explicit, "files", lists.files ?? []);
}

/** With the config as an input, so that `tspc -b` sees it change. Undefined where that cannot be done without harm. */
export function withConfigListed(edit: TsconfigEdit, config: string, context: EditContext): TsconfigEdit | undefined {
  const { options, fileNames } = layoutWith(edit, context).parsed;
  if (fileNames.includes(config) && options.resolveJsonModule !== false) return edit;
  if (options.resolveJsonModule === false || !config.endsWith(".json")) return undefined;
  const readsJson = options.resolveJsonModule ? edit : withOption(edit, "resolveJsonModule", true);
  const listed = withInput(readsJson, config, context);
  const isHarmless = (candidate: TsconfigEdit): boolean =>
    [...context.layouts].every(([tsconfig, before]) =>
      keepsLayout(before, layoutWith(candidate, context, tsconfig), context.added),
    );
  return [listed, ...withLayoutPinned(listed, context)].find(isHarmless);
}

/** Says outright where the compiler has put the output so far. */
function withLayoutPinned(edit: TsconfigEdit, context: EditContext): TsconfigEdit[] {
  const before = context.layouts.get(context.tsconfig);
  if (!before || before.parsed.options.rootDir !== undefined || context.rootDir === undefined) return [];
  const pathTo = (target: string): string => relativePath(folderOf(context.tsconfig), target) || ".";
  const rooted = withOption(edit, "rootDir", pathTo(context.rootDir));
  // The place of the .tsbuildinfo is derived from rootDir.
  return before.buildInfo ? [rooted, withOption(rooted, "tsBuildInfoFile", pathTo(before.buildInfo))] : [rooted];
}

function withOption(edit: TsconfigEdit, name: string, value: unknown): TsconfigEdit {
  return edited(edit, setKey(edit.text, ["compilerOptions", name], value), `set "${name}": ${JSON.stringify(value)}`);
}

function edited({ changes }: TsconfigEdit, text: string, change: string): TsconfigEdit {
  return { text, changes: [...changes, change] };
}

/** What `subject` would be if the edit were saved. */
function layoutWith({ text }: TsconfigEdit, { ts, tsconfig, edits }: EditContext, subject = tsconfig): Layout {
  return layoutOf(ts, subject, edits.with({ fileName: tsconfig, text }).system(ts));
}

/** Where a tsconfig puts its output. The compiler derives that from the list of files, so adding a file can move it. */
export interface Layout {
  readonly parsed: TS.ParsedCommandLine;
  /** The folder that the output folder mirrors. Undefined where output goes beside its source, or there is none. */
  readonly sourceRoot: string | undefined;
  readonly buildInfo: string | undefined;
  /** The codes of the errors in its options. */
  readonly errors: readonly number[];
}

export function layoutOf(ts: Compiler, tsconfig: string, system: TS.System = ts.sys): Layout {
  const parsed = parseTsconfig(ts, tsconfig, system);
  const { options, fileNames: rootNames, projectReferences } = parsed;
  const program = ts.createProgram({
    rootNames,
    projectReferences,
    host: Object.assign(ts.createCompilerHost(options), { readFile: system.readFile, fileExists: system.fileExists }),
    options: { ...options, plugins: [], types: [], lib: undefined, noLib: true },
  });
  const mirrorsSources = (options.outDir ?? options.declarationDir) !== undefined && hasSources(parsed);
  const common = (program as TS.Program & { getCommonSourceDirectory(): string }).getCommonSourceDirectory();
  return {
    parsed,
    sourceRoot: mirrorsSources ? resolvePath(common) : undefined,
    buildInfo: ts.getTsBuildInfoEmitOutputFilePath(options),
    errors: [...parsed.errors, ...program.getOptionsDiagnostics()].map(({ code }) => code),
  };
}

/** Whether the same sources, and those `added`, go to the same places, and no new error stops them. */
function keepsLayout(before: Layout, after: Layout, added: readonly string[]): boolean {
  const sourcesOf = ({ parsed }: Layout): string =>
    parsed.fileNames
      .filter((fileName) => !fileName.endsWith(".json") && !added.includes(fileName))
      .sort()
      .join("\n");
  return (
    sourcesOf(before) === sourcesOf(after) &&
    (before.sourceRoot === undefined || before.sourceRoot === after.sourceRoot) &&
    before.buildInfo === after.buildInfo &&
    after.errors.every((code) => before.errors.includes(code))
  );
}

/** The tsconfigs beside or below this one that extend it, as a tsconfig.build.json does. An edit reaches them too. */
export function heirsOf(ts: Compiler, tsconfig: string): string[] {
  const basesOf = (fileName: string): readonly string[] =>
    (parseTsconfig(ts, fileName).options.configFile as TS.TsConfigSourceFile | undefined)?.extendedSourceFiles ?? [];
  return ts.sys
    .readDirectory(folderOf(tsconfig), [".json"], undefined, ["**/tsconfig*.json"])
    .filter((fileName) => basesOf(fileName).includes(tsconfig));
}

/** Where new sources can go without moving the output of the others: `src` if possible, else among the others. */
export function sourceFolderOf({ parsed, sourceRoot }: Layout, tsconfig: string): string {
  const root = sourceRoot ?? parsed.options.rootDir ?? folderOf(tsconfig);
  const usual = resolvePath(folderOf(tsconfig), "src");
  const sources = parsed.fileNames.filter((fileName) => isWithin(root, fileName) && !/\.json$|\.d\.ts$/.test(fileName));
  const [first] = sources;
  if (isWithin(root, usual) && (!first || sources.some((fileName) => isWithin(usual, fileName)))) return usual;
  const around = (folder: string): string =>
    sources.every((fileName) => isWithin(folder, fileName)) ? folder : around(folderOf(folder));
  return first ? around(folderOf(first)) : root;
}

function isWithin(folder: string, fileName: string): boolean {
  return !/^\.\.(?:\/|$)/.test(relativePath(folder, fileName));
}
