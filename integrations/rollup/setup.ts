// Rollup, and the bundlers that take its plugins.
import { Arguments } from "../../setup/command-line.js";
import { type ConfigFile, configNames } from "../../setup/config-file.js";
import { nodeIn } from "../../setup/json.js";
import { examineConfig, examinePlugins, newConfig, withoutConfig } from "../../setup/plugin-list.js";
import { building, type Tool, type ToolFinding } from "../../setup/tool.js";

const PLUGIN = { module: "aspect-weaver/rollup", key: "plugins" };

export const rollup: Tool = {
  programs: ["rollup", "rolldown"],
  examine({ name, folder, args: words }, context) {
    const args = new Arguments(words, "-c --config -cw -wc");
    if (!args.has("-c --config -cw -wc")) return [building(withoutConfig(name))];
    const names = configNames(`${name}.config`, "mjs cjs ts js mts cts");
    const search = { folder, given: args.value("-c --config -cw -wc"), names };
    return [building(examineConfig(search, context, examineRollupConfig, () => withoutConfig(name)))];
  },
};

export const tsdown: Tool = {
  programs: ["tsdown"],
  examine({ name, folder, args: words }, context) {
    const args = new Arguments(words, "-c --config");
    if (args.has("--no-config")) return [building(withoutConfig(name))];
    const search = {
      folder,
      given: args.value("-c --config"),
      names: configNames("tsdown.config", "ts mts cts js mjs cjs json"),
    };
    const whenMissing = (): ToolFinding =>
      nodeIn(context.manifestOf(folder), name) ? withoutConfig(name) : newConfig(name, folder, PLUGIN);
    return [building(examineConfig(search, context, examineRollupConfig, whenMissing))];
  },
};

function examineRollupConfig(file: ConfigFile): ToolFinding {
  return examinePlugins(file, PLUGIN);
}
