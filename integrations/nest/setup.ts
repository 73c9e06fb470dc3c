import { quote } from "../../transformer/diagnostics/suggest.js";
import { resolvePath } from "../../transformer/paths.js";
import { weaverEntryOf } from "../../project/tsconfig.js";
import { Arguments } from "../../setup/arguments.js";
import type { Source } from "../../setup/drafts.js";
import { building, type Command, type Finding, type Host, unknown, unwoven, weaves } from "../../setup/host.js";
import { addItem } from "../../setup/json-edits.js";
import { mistakeIn, nodeIn, valueIn } from "../../setup/manifest.js";
import type { Site } from "../../setup/site.js";
import { reworded } from "../../setup/words.js";

const PLUGIN = "aspect-weaver/nest";
const VALUED =
  "-c --config -p --path -b --builder -d --debug -e --exec --entryFile --sourceRoot --env-file --webpackPath";

export const nest: Host = { programs: ["nest"], examine: (command, site) => examineNest(command, site, false) };

/** `isPrefixed`: the command is `aspect-weaver nest`. */
export function examineNest(command: Command, site: Site, isPrefixed: boolean): Finding[] {
  const args = new Arguments(command.args, VALUED);
  const [verb, ...named] = args.operands.map(({ value }) => value);
  if (verb !== "build" && verb !== "start") return [];
  const given = args.value("-c --config");
  const found = site.find(command.folder, given === undefined ? ["nest-cli.json", ".nest-cli.json"] : [given]);
  if (!found && given !== undefined) return [unknown(`Cannot find the config ${quote(given)}.`)];
  const config = found ?? { fileName: resolvePath(command.folder, "nest-cli.json"), text: "" };
  if (found && mistakeIn(found) !== undefined) return [unknown(`${site.shown(found.fileName)} is not valid JSON.`)];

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
        : examinePlugins(config, pathOf(config, app, "plugins"), command, site);
    // Each application of a monorepo has a tsconfig in its own folder.
    const tsconfig = args.value("-p --path") ?? setting("tsConfigPath");
    return site.givenAspects(
      [building(finding)],
      command,
      finding.mend && typeof tsconfig === "string" ? tsconfig : undefined,
    );
  });
}

/** A project's own setting hides the general one. */
function pathOf(config: Source, app: string | undefined, key: string): string[] {
  const own = ["projects", app ?? "", "compilerOptions", key];
  return nodeIn(config, ...own) ? own : own.slice(2);
}

function builderOf(args: Arguments, setting: (key: string) => unknown): unknown {
  if (args.has("--webpack")) return "webpack";
  const builder = args.value("-b --builder") ?? (setting("webpack") ? "webpack" : setting("builder"));
  return (builder as { type?: unknown } | undefined)?.type ?? builder;
}

function examineSwc({ program }: Command, isPrefixed: boolean): Finding {
  if (isPrefixed) return weaves("'aspect-weaver nest' weaves for SWC.");
  const edit = program.value === "nest" ? reworded([{ word: program, before: "aspect-weaver " }]) : undefined;
  return unwoven("Nest's SWC builder runs no plugins.", "run nest as 'aspect-weaver nest'", edit);
}

function examinePlugins(config: Source, path: readonly string[], { folder }: Command, site: Site): Finding {
  const name = site.shown(config.fileName);
  const plugins = [valueIn(config, ...path)].flat() as (string | { name?: string } | undefined)[];
  if (plugins.some((plugin) => plugin === PLUGIN || Object(plugin).name === PLUGIN))
    return weaves(`${name} has ${PLUGIN}.`);

  const [project] = site.projectsAt(folder);
  const elsewhere = project && weaverEntryOf(project.options)?.config;
  const entry = elsewhere ? { name: PLUGIN, options: { config: elsewhere } } : PLUGIN;
  const edit = { ...config, text: addItem(config.text, path, entry, []) };
  return unwoven(`${name} lacks the plugin.`, `add '${PLUGIN}' to ${path.join(".")}`, edit);
}
