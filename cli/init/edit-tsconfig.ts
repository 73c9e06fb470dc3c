// Works out the edits to a tsconfig. Each is tried on the compiler first, and left out if it would move the output.
import type { Compiler } from "../../transformer/compiler.js";
import { folderOf, relativePath } from "../../transformer/paths.js";
import { PLUGIN, pluginsOf, weaverEntryOf } from "../../project/tsconfig.js";
import type { Drafts } from "../../setup/drafts.js";
import { addItem, hasList, setKey } from "../../setup/json-edits.js";
import { keepsLayout, type Layout, layoutOf } from "./layout.js";

/** A tsconfig's text, and what has been done to it. */
export interface Draft {
  readonly text: string;
  readonly changes: readonly string[];
}

export interface EditContext {
  readonly ts: Compiler;
  readonly tsconfig: string;
  /** With the files that `init` writes. */
  readonly drafts: Drafts;
  /** Of the tsconfig, and of those that extend it, before `init` wrote anything. */
  readonly layouts: ReadonlyMap<string, Layout>;
  /** The sources that `init` writes. */
  readonly added: readonly string[];
  /** What `rootDir` may be set to. Undefined where that would change the qualified names in an existing config. */
  readonly rootDir: string | undefined;
}

export function withPlugin(draft: Draft, context: EditContext): Draft {
  const { options } = layoutWith(draft, context).parsed;
  if (weaverEntryOf(options)) return draft;
  const entry = { transform: PLUGIN, transformProgram: true };
  // A list of its own replaces the one that it inherits.
  return edited(
    draft,
    addItem(draft.text, ["compilerOptions", "plugins"], entry, pluginsOf(options)),
    "add the plugin",
  );
}

/** The draft with this file among its inputs. */
export function withInput(draft: Draft, fileName: string, context: EditContext): Draft {
  const { fileNames, raw } = layoutWith(draft, context).parsed;
  if (fileNames.includes(fileName)) return draft;
  const name = relativePath(folderOf(context.tsconfig), fileName);
  const lists = raw as { readonly include?: readonly string[]; readonly files?: readonly string[] };
  const listedIn = (base: Draft, key: "include" | "files", inherited: readonly string[]): Draft =>
    edited(base, addItem(base.text, [key], name, inherited), `list ${name} in '${key}'`);

  // Either list turns off the default, which is every file. An "include" of its own would hide the one it inherits.
  const isImplicit = !lists.include && !lists.files;
  if (isImplicit || hasList(draft.text, "include")) {
    const included = listedIn(draft, "include", ["**/*"]);
    if (layoutWith(included, context).parsed.fileNames.includes(fileName)) return included;
  }
  const explicit = isImplicit ? { ...draft, text: setKey(draft.text, ["include"], ["**/*"]) } : draft;
  return listedIn(explicit, "files", lists.files ?? []);
}

/** With the config as an input, so that `tspc -b` sees it change. Undefined where that cannot be done without harm. */
export function withConfigListed(draft: Draft, config: string, context: EditContext): Draft | undefined {
  const { options, fileNames } = layoutWith(draft, context).parsed;
  if (fileNames.includes(config) && options.resolveJsonModule !== false) return draft;
  if (options.resolveJsonModule === false || !config.endsWith(".json")) return undefined;
  const readsJson = options.resolveJsonModule ? draft : withOption(draft, "resolveJsonModule", true);
  const listed = withInput(readsJson, config, context);
  const isHarmless = (candidate: Draft): boolean =>
    [...context.layouts].every(([tsconfig, before]) =>
      keepsLayout(before, layoutWith(candidate, context, tsconfig), context.added),
    );
  return [listed, ...withLayoutPinned(listed, context)].find(isHarmless);
}

/** Says outright where the compiler has put the output so far. */
function withLayoutPinned(draft: Draft, context: EditContext): Draft[] {
  const before = context.layouts.get(context.tsconfig);
  if (!before || before.parsed.options.rootDir !== undefined || context.rootDir === undefined) return [];
  const pathTo = (target: string): string => relativePath(folderOf(context.tsconfig), target) || ".";
  const rooted = withOption(draft, "rootDir", pathTo(context.rootDir));
  // The place of the .tsbuildinfo is derived from rootDir.
  return before.buildInfo ? [rooted, withOption(rooted, "tsBuildInfoFile", pathTo(before.buildInfo))] : [rooted];
}

function withOption(draft: Draft, name: string, value: unknown): Draft {
  return edited(draft, setKey(draft.text, ["compilerOptions", name], value), `set "${name}": ${JSON.stringify(value)}`);
}

function edited({ changes }: Draft, text: string, change: string): Draft {
  return { text, changes: [...changes, change] };
}

/** What `subject` would be if the draft were saved. */
function layoutWith({ text }: Draft, { ts, tsconfig, drafts }: EditContext, subject = tsconfig): Layout {
  return layoutOf(ts, subject, drafts.with({ fileName: tsconfig, text }).system(ts));
}
