import { installedPackage } from "../../transformer/package-json.js";
import { Arguments } from "../../setup/command-line.js";
import { type ConfigFile, configNames } from "../../setup/config-file.js";
import { isWoven } from "../../setup/entries.js";
import { nodeIn } from "../../setup/json.js";
import { examineConfig, examinePlugins, newConfig, withoutConfig } from "../../setup/plugin-list.js";
import { building, type Tool, type ToolFinding, unwoven, weaves } from "../../setup/tool.js";

const PLUGIN = { module: "aspect-weaver/esbuild", key: "esbuildPlugins" };
const NAMES = configNames("tsup.config", "ts cts mts js cjs mjs json");

export const tsup: Tool = {
  programs: ["tsup", "tsup-node"],
  examine(command, context) {
    const { folder, args: words } = command;
    const args = new Arguments(words, "--config");
    if (args.has("--dts-only")) return [];
    if (args.operands.length > 0 && args.operands.every(({ value }) => isWoven(value, command, context))) {
      return [building(weaves("tsup reads what 'aspect-weaver weave' has written."))];
    }
    if (args.has("--no-config")) return [building(withoutConfig("tsup"))];
    if (context.projectsAt(folder)[0]?.options.emitDecoratorMetadata && installedPackage("@swc/core", folder)) {
      const fix = "run 'aspect-weaver weave' before tsup, and give it the woven entries as arguments";
      return [building(unwoven("Under emitDecoratorMetadata, tsup gives each file to SWC before any plugin.", fix))];
    }
    const whenMissing = (): ToolFinding =>
      nodeIn(context.manifestOf(folder), "tsup") ? withoutConfig("tsup") : newConfig("tsup", folder, PLUGIN);
    const search = { folder, given: args.value("--config"), names: NAMES };
    return [
      building(args.has("--no-bundle") ? UNBUNDLED : examineConfig(search, context, examineTsupConfig, whenMissing)),
    ];
  },
};

const UNBUNDLED = unwoven(
  "tsup does not bundle, and the plugin needs it to.",
  "let it bundle, or use 'aspect-weaver build' in its place",
);

function examineTsupConfig(file: ConfigFile): ToolFinding {
  const { ts } = file;
  const settings = file.all(ts.isObjectLiteralExpression).map((object) => file.valueAt(object, "bundle")?.kind);
  return settings.includes(ts.SyntaxKind.FalseKeyword) ? UNBUNDLED : examinePlugins(file, PLUGIN);
}
