// Rollup, and the bundlers that take its plugins.
import { Arguments } from "../../setup/arguments.js";
import { configNames } from "../../setup/config-file.js";
import { building, type Finding, type Host } from "../../setup/host.js";
import { nodeIn } from "../../setup/manifest.js";
import { examineConfig, examinePlugins, newConfig, withoutConfig } from "../../setup/plugin-list.js";

const PLUGIN = { module: "aspect-weaver/rollup", key: "plugins" };

export const rollup: Host = {
  programs: ["rollup", "rolldown"],
  examine({ name, folder, args: words }, site) {
    const args = new Arguments(words, "-c --config -cw -wc");
    if (!args.has("-c --config -cw -wc")) return [building(withoutConfig(name))];
    const names = configNames(`${name}.config`, "mjs cjs ts js mts cts");
    const search = { folder, given: args.value("-c --config -cw -wc"), names };
    return [
      building(
        examineConfig(
          search,
          site,
          (file) => examinePlugins(file, PLUGIN),
          () => withoutConfig(name),
        ),
      ),
    ];
  },
};

export const tsdown: Host = {
  programs: ["tsdown"],
  examine({ name, folder, args: words }, site) {
    const args = new Arguments(words, "-c --config");
    if (args.has("--no-config")) return [building(withoutConfig(name))];
    const search = {
      folder,
      given: args.value("-c --config"),
      names: configNames("tsdown.config", "ts mts cts js mjs cjs json"),
    };
    const whenMissing = (): Finding =>
      nodeIn(site.manifestOf(folder), name) ? withoutConfig(name) : newConfig(name, folder, PLUGIN);
    return [building(examineConfig(search, site, (file) => examinePlugins(file, PLUGIN), whenMissing))];
  },
};
