import type * as TS from "typescript";
import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/arguments.js";
import { type ConfigFile, configNames } from "../../setup/config-file.js";
import { building, type Finding, type Host, runsOutput, unknown } from "../../setup/host.js";
import { examineConfig, examinePlugins, newConfig } from "../../setup/plugin-list.js";

const PLUGIN = { module: "aspect-weaver/vite", key: "plugins" };
const VALUED =
  "-c --config -r --root -m --mode --port --host --base --open --outDir --ssr --target --minify --sourcemap " +
  "--assetsDir --manifest --ssrManifest -l --logLevel -d --debug --configLoader";
const VITE_NAMES = configNames("vite.config", "js mjs ts cjs mts cts");
const VITEST_NAMES = ["vitest", "vite"].flatMap((tool) => configNames(`${tool}.config`, "ts mts cts js mjs cjs"));

export const vite: Host = {
  programs: ["vite", "vite-node"],
  examine(command, site) {
    const args = new Arguments(command.args, VALUED);
    const operands = command.name === "vite" ? args.operands.map(({ value }) => value) : [];
    const verb = /^(?:dev|serve|build|preview|optimize)$/.test(operands[0] ?? "") ? operands.shift() : "dev";
    if (verb === "optimize") return [];
    if (verb === "preview") return [runsOutput("the built site")];

    const given = args.value("-c --config");
    const root = resolvePath(command.folder, operands[0] ?? args.value("-r --root") ?? ".");
    const search = { folder: given === undefined ? root : command.folder, given, names: VITE_NAMES };
    const finding = examineConfig(
      search,
      site,
      (file) => examinePlugins(file, PLUGIN),
      () => newConfig("vite", root, PLUGIN),
    );
    return site.givenAspects([verb === "build" ? building(finding) : finding], { ...command, folder: root });
  },
};

export const vitest: Host = {
  programs: ["vitest"],
  examine(command, site) {
    const args = new Arguments(command.args, VALUED);
    const folder = resolvePath(command.folder, ...args.values("-r --root"));
    if (args.has("--workspace") || site.find(folder, configNames("vitest.workspace", "ts mts js mjs json"))) {
      return [unknown("Each project of Vitest's workspace has its own plugins.")];
    }
    const search = { folder, given: args.value("-c --config"), names: VITEST_NAMES };
    const finding = examineConfig(search, site, examineVitestConfig, () => newConfig("vitest", folder, PLUGIN));
    return site.givenAspects([finding], { ...command, folder });
  },
};

/** A project of Vitest has the plugins of the config around it only if it says `extends: true`. */
function examineVitestConfig(file: ConfigFile): Finding {
  const { ts } = file;
  const inherits = (project: TS.Expression): boolean =>
    ts.isObjectLiteralExpression(project) && file.valueAt(project, "extends")?.kind === ts.SyntaxKind.TrueKeyword;
  const lists = file
    .all(ts.isObjectLiteralExpression)
    .flatMap((object) => file.valueAt(object, "projects") ?? file.valueAt(object, "workspace") ?? [])
    .filter(
      (list) => !ts.findAncestor(list, (node) => ts.isCallExpression(node) && /^tsconfigPaths\(/.test(node.getText())),
    );
  if (lists.every((list) => ts.isArrayLiteralExpression(list) && list.elements.every(inherits))) {
    return examinePlugins(file, PLUGIN);
  }
  return unknown(`Each of the projects in ${file.name} needs ${PLUGIN.module} among its own plugins.`);
}
