import { installedPackage } from "../../transformer/package-json.js";
import { Arguments } from "../../setup/command-line.js";
import { configNames } from "../../setup/config-file.js";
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
    const search = { folder, given: args.value("--config"), names: NAMES };
    const whenMissing = (): ToolFinding =>
      nodeIn(context.manifestOf(folder), "tsup") ? configOverManifest(folder) : newConfig("tsup", folder, PLUGIN);
    return [building(examineConfig(search, context, (file) => examinePlugins(file, PLUGIN), whenMissing))];
  },
};

/** JSON cannot hold a plugin. tsup prefers a config file, and this one leaves the options where they are. */
function configOverManifest(folder: string): ToolFinding {
  const text = `import aspectWeaver from "${PLUGIN.module}";
import manifest from "./package.json";

export default [manifest.tsup].flat().map((options) => ({ ...options, ${PLUGIN.key}: [aspectWeaver()] }));
`;
  const fix = `write tsup.config.mjs, which adds ${PLUGIN.module} to the options in package.json`;
  return unwoven("package.json cannot give tsup a plugin.", fix, { fileName: `${folder}/tsup.config.mjs`, text });
}
