// For the bundlers: whether a config lists the weaver's plugin, and the edit that puts it first.
import fs from "node:fs";
import type * as TS from "typescript";
import type { SourceText } from "../transformer/diagnostics/problem.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { resolvePath } from "../transformer/paths.js";
import { importLine, importOf, prepend } from "./config-edits.js";
import { ConfigFile, type ConfigObject, objectsOf } from "./config-file.js";
import { type Splice, spliced } from "./pending-edits.js";
import type { ScriptContext } from "./script-context.js";
import { building, type ToolFinding, unknown, unwoven, weaves } from "./tool.js";

export interface BundlerPlugin {
  /** `aspect-weaver/vite` */
  readonly module: string;
  /** The key of the list in the config. */
  readonly key: string;
}

export interface ConfigSearch {
  readonly folder: string;
  /** The one that the command names. */
  readonly given: string | undefined;
  /** Those that the tool looks for. */
  readonly names: readonly string[];
}

/** `whenMissing` answers where the tool runs with no config, or where the one that it would write is empty. */
export function examineConfig(
  { folder, given, names }: ConfigSearch,
  context: ScriptContext,
  examine: (file: ConfigFile) => ToolFinding,
  whenMissing: () => ToolFinding,
): ToolFinding {
  const source = context.find(folder, given === undefined ? names : [given]);
  if (!source && given !== undefined) return unknown(`Cannot find the config ${quote(given)}.`);
  // The word may be a placeholder, a variable, or the value of an option.
  if (!fs.existsSync(folder)) return unknown(`Cannot find the folder ${quote(context.shown(folder))}.`);
  if (!source) return whenMissing();
  const fresh = source.text === "" ? whenMissing() : undefined;
  return fresh?.fix?.edits[0]?.fileName === source.fileName ? fresh : examine(new ConfigFile(context, source));
}

/** For a tool that needs no config: one that holds the plugin alone. No tsconfig takes an .mjs file by default. */
export function newConfig(tool: string, folder: string, { module, key }: BundlerPlugin): ToolFinding {
  const text = `import aspectWeaver from "${module}";\n\nexport default {\n  ${key}: [aspectWeaver()],\n};\n`;
  const edit = { fileName: resolvePath(folder, `${tool}.config.mjs`), text };
  return unwoven(`${tool} has no config.`, `write ${tool}.config.mjs, with ${module} in '${key}'`, edit);
}

export function withoutConfig(tool: string): ToolFinding {
  return unwoven(
    `${tool} has no config that can hold a plugin.`,
    "give it one, as node_modules/aspect-weaver/docs/reference/builds.md shows",
  );
}

/** `configs` are the expressions that configure the tool. */
export function examinePlugins(file: ConfigFile, plugin: BundlerPlugin, configs = [file.exported]): ToolFinding {
  const { module, key } = plugin;
  const isListed = (found: ConfigObject): boolean => listsPlugin(found, plugin);
  const ways = configs.map((config) => objectsOf(file, config, isListed));
  const objects = ways.length > 0 && ways.every((way) => way !== undefined) ? ways.flat() : undefined;
  if (objects?.every(isListed)) return weaves(`${file.name} has ${module}.`);
  if (file.reaches(module)) return unknown(`${file.name} imports ${module}, but may not always have it in '${key}'.`);

  return unwoven(
    `${file.name} lacks the plugin.`,
    `put ${module} first in '${key}'`,
    objects && withPlugin(objects, plugin),
    file.isJson ? [] : [importLine(file, module, "aspectWeaver"), `${key}: [aspectWeaver(), ...]`],
  );
}

function listsPlugin({ file, object }: ConfigObject, { module, key }: BundlerPlugin): boolean {
  const { ts } = file;
  const values = new Set<TS.Expression | undefined>([listOf({ file, object }, key)]);
  for (const value of values) {
    const items = value && ts.isArrayLiteralExpression(value) ? value.elements : [];
    for (const item of items) values.add(file.resolve(ts.isSpreadElement(item) ? item.expression : item));
  }
  return [...values].some((value) => value && ts.isCallExpression(value) && file.moduleOf(value.expression) === module);
}

/** Also that in `[a, b && c].filter(Boolean)`. */
function listOf({ file, object }: ConfigObject, key: string): TS.ArrayLiteralExpression | undefined {
  const { ts } = file;
  const value = file.mayOverride(object, key) ? undefined : file.valueAt(object, key);
  const isFiltered = value && ts.isCallExpression(value) && /\.filter\(Boolean\)$/.test(value.getText());
  const list = isFiltered && ts.isPropertyAccessExpression(value.expression) ? value.expression.expression : value;
  return list && ts.isArrayLiteralExpression(list) ? list : undefined;
}

function withPlugin(objects: readonly ConfigObject[], { module, key }: BundlerPlugin): SourceText | undefined {
  const file = objects[0]?.file;
  if (!file || file.isJson || objects.some((found) => found.file !== file)) return undefined;
  const { name, splice } = importOf(file, module, "aspectWeaver");
  const insertionIn = (found: ConfigObject): Splice | undefined => {
    const list = listOf(found, key);
    if (list) return prepend(file, list, `${name}()`);
    const isAbsent = !file.member(found.object, key) && !file.mayOverride(found.object, key);
    return isAbsent ? prepend(file, found.object, `${key}: [${name}()]`) : undefined;
  };
  const insertions = objects.map(insertionIn);
  if (!insertions.every((insertion) => insertion !== undefined)) return undefined;
  // Two configs may share a list.
  return spliced(file.source, [splice, ...new Map(insertions.map((one) => [one.start, one])).values()]);
}

/** For a bundler that is called as a function, with its config as the first argument. */
export function examineBuildCalls(
  file: ConfigFile,
  module: string,
  isBuild: (callee: TS.Expression) => boolean,
): ToolFinding[] {
  const calls = file.all(file.ts.isCallExpression).filter(({ expression }) => isBuild(expression));
  const configs = calls.map(({ arguments: [options] }) => options);
  return calls.length > 0 ? [building(examinePlugins(file, { module, key: "plugins" }, configs))] : [];
}
