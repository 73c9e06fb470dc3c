import type * as TS from "typescript";
import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/command-line.js";
import { type ConfigFile, configNames } from "../../setup/config-file.js";
import { examineConfig, examinePlugins, newConfig } from "../../setup/plugin-list.js";
import { building, runsOutput, type Tool, type ToolFinding, unknown } from "../../setup/tool.js";

const PLUGIN = { module: "aspect-weaver/vite", key: "plugins" };
const VALUED =
  "-c --config -r --root -m --mode --port --host --base --open --outDir --ssr --target --minify --sourcemap " +
  "--assetsDir --manifest --ssrManifest -l --logLevel -d --debug --configLoader";
const VITE_NAMES = configNames("vite.config", "js mjs ts cjs mts cts");
const VITEST_NAMES = ["vitest", "vite"].flatMap((tool) => configNames(`${tool}.config`, "ts mts cts js mjs cjs"));

export const vite: Tool = {
  programs: ["vite", "vite-node"],
  examine(command, context) {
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
      context,
      (file) => examinePlugins(file, PLUGIN),
      () => newConfig("vite", root, PLUGIN),
    );
    return context.givenAspects([verb === "build" ? building(finding) : finding], { ...command, folder: root });
  },
};

export const vitest: Tool = {
  programs: ["vitest"],
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const folder = resolvePath(command.folder, ...args.values("-r --root"));
    if (args.has("--workspace") || context.find(folder, configNames("vitest.workspace", "ts mts js mjs json"))) {
      return [unknown("Each project of Vitest's workspace has its own plugins.")];
    }
    const search = { folder, given: args.value("-c --config"), names: VITEST_NAMES };
    const finding = examineConfig(search, context, examineVitestConfig, () => newConfig("vitest", folder, PLUGIN));
    return context.givenAspects([finding], { ...command, folder });
  },
};

/** A project of Vitest has the plugins of the config around it only if it says `extends: true`. */
function examineVitestConfig(file: ConfigFile): ToolFinding {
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
