import { Arguments } from "../../setup/command-line.js";
import { type ConfigFile, configNames, regExpOf } from "../../setup/config-file.js";
import { examineConfig, examinePlugins, withoutConfig } from "../../setup/plugin-list.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, type Command, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const PLUGIN = { module: "aspect-weaver/webpack", key: "plugins" };
const LOADER = "aspect-weaver/loader";

export const webpack: Tool = {
  programs: ["webpack", "webpack-cli", "webpack-dev-server"],
  examine: (command, context) =>
    examineConfigs("webpack", command, context, (file) => examineLoader(file) ?? examinePlugins(file, PLUGIN)),
};

export const rspack: Tool = {
  programs: ["rspack"],
  examine: (command, context) => examineConfigs("rspack", command, context, examineRspackConfig),
};

function examineRspackConfig(file: ConfigFile): ToolFinding {
  const rule = `{ test: /\\.[cm]?[jt]sx?$/, enforce: "pre", exclude: /node_modules/, loader: "${LOADER}" }`;
  return examineLoader(file) ?? unwoven(`${file.name} lacks the loader.`, `add the rule ${rule}`);
}

function examineConfigs(
  tool: string,
  { folder, args }: Command,
  context: ScriptContext,
  examine: (file: ConfigFile) => ToolFinding,
): ToolFinding[] {
  const given = new Arguments(args, "-c --config").values("-c --config");
  const names = configNames(`${tool}.config`, "js mjs cjs ts cts mts");
  return (given.length > 0 ? given : [undefined]).map((one) =>
    building(examineConfig({ folder, given: one, names }, context, examine, () => withoutConfig(tool))),
  );
}

/** Undefined where the config does not name the loader. */
function examineLoader(file: ConfigFile): ToolFinding | undefined {
  const { ts } = file;
  const named = file.all(ts.isStringLiteralLike).find(({ text }) => text === LOADER);
  if (!named) return undefined;
  const rule = named.parent.parent;
  const test =
    ts.isObjectLiteralExpression(rule) && !file.member(rule, "include") ? file.valueAt(rule, "test") : undefined;
  const isPlain = ts.isArrayLiteralExpression(rule.parent) && test && patternOf(test.getText())?.test("a.ts");
  return isPlain
    ? weaves(`${file.name} has ${LOADER}.`)
    : unknown(`${file.name} may not give every file to ${LOADER}.`);
}

function patternOf(literal: string): RegExp | undefined {
  const [, source] = /^\/(.+)\/\w*$/.exec(literal) ?? [];
  return source === undefined ? undefined : regExpOf(source);
}
