import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { resolvePath } from "../../transformer/paths.js";
import { weaverEntryOf } from "../../project/tsconfig.js";
import { Arguments, reworded } from "../../setup/command-line.js";
import { addItem, mistakeIn, nodeIn, valueIn } from "../../setup/json.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, type Command, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const PLUGIN = "aspect-weaver/nest";
const VALUED =
  "-c --config -p --path -b --builder -d --debug -e --exec --entryFile --sourceRoot --env-file --webpackPath";

export const nest: Tool = { programs: ["nest"], examine: (command, context) => examineNest(command, context, false) };

/** `isPrefixed`: the command is `aspect-weaver nest`. */
export function examineNest(command: Command, context: ScriptContext, isPrefixed: boolean): ToolFinding[] {
  const args = new Arguments(command.args, VALUED);
  const [verb, ...named] = args.operands.map(({ value }) => value);
  if (verb !== "build" && verb !== "start") return [];
  const given = args.value("-c --config");
  const found = context.find(command.folder, given === undefined ? ["nest-cli.json", ".nest-cli.json"] : [given]);
  if (!found && given !== undefined) return [unknown(`Cannot find the config ${quote(given)}.`)];
  const config = found ?? { fileName: resolvePath(command.folder, "nest-cli.json"), text: "" };
  if (found && mistakeIn(found) !== undefined) return [unknown(`${context.shown(found.fileName)} is not valid JSON.`)];

  const projects = Object.keys(valueIn(config, "projects") ?? {});
  const apps = args.has("--all") ? projects : named.filter((name) => projects.includes(name));
  return (apps.length > 0 ? apps : [undefined]).flatMap((app) => {
    const setting = (key: string): unknown => valueIn(config, ...pathOf(config, app, key));
    const builder = builderOf(args, setting);
    if (builder === "rspack")
      return building(unknown("Nest's Rspack builder needs aspect-weaver/loader in its config."));
    const finding =
      builder === "swc"
        ? examineSwc(command, isPrefixed)
        : examinePlugins(config, pathOf(config, app, "plugins"), command, context);
    // Each application of a monorepo has a tsconfig in its own folder.
    const tsconfig = args.value("-p --path") ?? setting("tsConfigPath");
    return context.givenAspects(
      [building(finding)],
      command,
      finding.fix && typeof tsconfig === "string" ? tsconfig : undefined,
    );
  });
}

/** A project's own setting hides the general one. */
function pathOf(config: SourceText, app: string | undefined, key: string): string[] {
  const own = ["projects", app ?? "", "compilerOptions", key];
  return nodeIn(config, ...own) ? own : own.slice(2);
}

function builderOf(args: Arguments, setting: (key: string) => unknown): unknown {
  if (args.has("--webpack")) return "webpack";
  const builder = args.value("-b --builder") ?? (setting("webpack") ? "webpack" : setting("builder"));
  return (builder as { type?: unknown } | undefined)?.type ?? builder;
}

function examineSwc({ program }: Command, isPrefixed: boolean): ToolFinding {
  if (isPrefixed) return weaves("'aspect-weaver nest' weaves for SWC.");
  const edit = program.value === "nest" ? reworded([{ word: program, before: "aspect-weaver " }]) : undefined;
  return unwoven("Nest's SWC builder runs no plugins.", "run nest as 'aspect-weaver nest'", edit);
}

function examinePlugins(
  config: SourceText,
  path: readonly string[],
  { folder }: Command,
  context: ScriptContext,
): ToolFinding {
  const name = context.shown(config.fileName);
  const plugins = [valueIn(config, ...path)].flat() as (string | { name?: string } | undefined)[];
  if (plugins.some((plugin) => plugin === PLUGIN || Object(plugin).name === PLUGIN))
    return weaves(`${name} has ${PLUGIN}.`);

  const [project] = context.projectsAt(folder);
  const elsewhere = project && weaverEntryOf(project.options)?.config;
  const entry = elsewhere ? { name: PLUGIN, options: { config: elsewhere } } : PLUGIN;
  const edit = { ...config, text: addItem(config.text, path, entry, []) };
  return unwoven(`${name} lacks the plugin.`, `add '${PLUGIN}' to ${path.join(".")}`, edit);
}
