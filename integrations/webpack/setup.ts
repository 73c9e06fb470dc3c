import { Arguments } from "../../setup/arguments.js";
import { type ConfigFile, configNames, regExpOf } from "../../setup/config-file.js";
import { building, type Command, type Finding, type Host, unknown, unwoven, weaves } from "../../setup/host.js";
import { examineConfig, examinePlugins, withoutConfig } from "../../setup/plugin-list.js";
import type { Site } from "../../setup/site.js";

const PLUGIN = { module: "aspect-weaver/webpack", key: "plugins" };
const LOADER = "aspect-weaver/loader";

export const webpack: Host = {
  programs: ["webpack", "webpack-cli", "webpack-dev-server"],
  examine: (command, site) =>
    examineConfigs("webpack", command, site, (file) => examineLoader(file) ?? examinePlugins(file, PLUGIN)),
};

export const rspack: Host = {
  programs: ["rspack"],
  examine: (command, site) => examineConfigs("rspack", command, site, examineRspackConfig),
};

function examineRspackConfig(file: ConfigFile): Finding {
  const rule = `{ test: /\\.[cm]?[jt]sx?$/, enforce: "pre", exclude: /node_modules/, loader: "${LOADER}" }`;
  return examineLoader(file) ?? unwoven(`${file.name} lacks the loader.`, `add the rule ${rule}`);
}

function examineConfigs(
  tool: string,
  { folder, args }: Command,
  site: Site,
  examine: (file: ConfigFile) => Finding,
): Finding[] {
  const given = new Arguments(args, "-c --config").values("-c --config");
  const names = configNames(`${tool}.config`, "js mjs cjs ts cts mts");
  return (given.length > 0 ? given : [undefined]).map((one) =>
    building(examineConfig({ folder, given: one, names }, site, examine, () => withoutConfig(tool))),
  );
}

/** Undefined where the config does not name the loader. */
function examineLoader(file: ConfigFile): Finding | undefined {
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
