// wrangler takes no plugins, but runs a build command of the user's. That weaves, and `main` names the woven copy.
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf, relativePath, resolvePath } from "../../transformer/paths.js";
import { CONFIG_NAME } from "../../transformer/weaver.js";
import { WOVEN_FOLDER } from "../../project/files.js";
import { Arguments } from "../../setup/command-line.js";
import { literal, prepend } from "../../setup/config-edits.js";
import { ConfigFile, configNames } from "../../setup/config-file.js";
import { isOutput, isSource } from "../../setup/entries.js";
import { newLineOf, nodeIn, setKey, valueIn } from "../../setup/json.js";
import { dependenciesOf } from "../../setup/manifest.js";
import { spliced } from "../../setup/pending-edits.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type Command, runsOutput, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const VALUED =
  "-c --config -e --env --cwd --name --port --ip --outdir --var --define --persist-to --inspector-port --tag --message";
const NAMES = configNames("wrangler", "json jsonc toml");
/** wrangler may have been started with no node_modules/.bin on the path. */
const WEAVE = `npx aspect-weaver weave --out ${WOVEN_FOLDER}`;

/** What the weaver needs of a config, in either format. */
interface WorkerConfig {
  readonly main: string | undefined;
  readonly command: string | undefined;
  /** It sets `build`, or an environment has a `main` of its own. */
  readonly isCustom: boolean;
  with(main: string, watched: readonly string[]): string;
}

export const wrangler: Tool = {
  programs: ["wrangler"],
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const words = args.operands.map(({ value }) => value).join(" ");
    if (/^pages (?:dev|deploy|functions)\b/.test(words))
      return [unknown("wrangler compiles the functions of Pages by itself.")];
    const [isBuild, script] = /^(?:dev|deploy|publish|build|versions upload)(?: (.+))?$/.exec(words) ?? [];
    if (!isBuild) return [];
    if (script !== undefined) return [unknown(`wrangler is given ${quote(script)} in place of its 'main'.`)];
    if (dependenciesOf(context.manifestOf(command.folder)).includes("@cloudflare/vite-plugin")) {
      return [runsOutput("what Vite has built")];
    }
    const given = args.value("-c --config");
    const source = context.find(command.folder, given === undefined ? NAMES : [given]);
    return source ? examineWorker(source, command, context) : [unknown("Cannot find wrangler's config.")];
  },
};

function examineWorker(source: SourceText, command: Command, context: ScriptContext): ToolFinding[] {
  const config = source.fileName.endsWith(".toml") ? fromToml(source) : fromJson(source);
  const [name, folder] = [context.shown(source.fileName), command.folder];
  if (config.main === undefined) return [unknown(`${name} names no 'main'.`)];
  const main = relativePath(folder, resolvePath(folderOf(source.fileName), config.main));
  const [, out] = /\baspect-weaver weave\b.* (?:-o|--out)[ =](?:\.\/)?(\S+)/.exec(config.command ?? "") ?? [];
  if (out !== undefined && main.startsWith(`${out}/`)) return [weaves(`${name} has wrangler read woven sources.`)];
  if (main.startsWith(".") || isOutput(main, command, context) || !isSource(main, command, context))
    return [runsOutput(main)];

  const woven = `${WOVEN_FOLDER}/${main}`;
  const watched = [main.split("/")[0] ?? main, CONFIG_NAME];
  // Paths in the config start at its folder, and the command's at the current one.
  const canEdit = !config.isCustom && folderOf(source.fileName) === folder && main.includes("/");
  const edits = canEdit
    ? [{ ...source, text: config.with(woven, watched) }, ...withTestsOnSource(main, folder, context)]
    : [];
  const lines = [`main: "${woven}"`, `build.command: "${WEAVE}"`];
  return [
    unwoven(
      "wrangler takes no plugins.",
      "have wrangler weave in its build command, and start at the woven copy",
      edits,
      lines,
    ),
  ];
}

function fromJson(source: SourceText): WorkerConfig {
  const stringAt = (...path: string[]): string | undefined => {
    const value = valueIn(source, ...path);
    return typeof value === "string" ? value : undefined;
  };
  const environments = Object.keys(valueIn(source, "env") ?? {});
  const overrides = (name: string): boolean => ["main", "build"].some((key) => nodeIn(source, "env", name, key));
  return {
    main: stringAt("main"),
    command: stringAt("build", "command"),
    isCustom: !!nodeIn(source, "build") || environments.some(overrides),
    with: (main, watched) =>
      setKey(setKey(source.text, ["main"], main), ["build"], { command: WEAVE, watch_dir: watched }),
  };
}

/** Only keys that are written in the plain way are read. Any other mention of them leaves the edit to the user. */
function fromToml({ text }: SourceText): WorkerConfig {
  const [top = ""] = text.split(/^[ \t]*\[/m);
  const entry = /^([ \t]*main[ \t]*=[ \t]*["'])([^"'\n]+)/m.exec(top);
  const [, table = ""] = text.split(/^[ \t]*\[build\]/m);
  const newLine = newLineOf(text);
  return {
    main: entry?.[2],
    command: /^[ \t]*command[ \t]*=[ \t]*["']([^"'\n]*)/m.exec(table.split(/^[ \t]*\[/m)[0] ?? "")?.[1],
    isCustom:
      /^[^#\n]*\bbuild["']?[ \t]*[.=\]]/m.test(text) || text.match(/^[^#\n]*\bmain["']?[ \t]*=/gm)?.length !== 1,
    with(main, watched): string {
      const build = ["", "[build]", `command = "${WEAVE}"`, `watch_dir = ["${watched.join('", "')}"]`, ""].join(
        newLine,
      );
      const start = (entry?.index ?? 0) + (entry?.[1]?.length ?? 0);
      return (
        text.slice(0, start) +
        main +
        text.slice(start + (entry?.[2]?.length ?? 0)) +
        (text.endsWith("\n") ? "" : newLine) +
        build
      );
    },
  };
}

/** Cloudflare's pool for Vitest takes `main` from wrangler's config, and runs no build command. Vite's plugin weaves. */
function withTestsOnSource(main: string, folder: string, context: ScriptContext): SourceText[] {
  const source = context.find(folder, configNames("vitest.config", "ts mts cts js mjs cjs"));
  if (!source) return [];
  const file = new ConfigFile(context, source);
  const splices = file
    .all(file.ts.isObjectLiteralExpression)
    .filter((options) => file.member(options, "wrangler") && !file.member(options, "main"))
    .map((options) => prepend(file, options, `main: ${literal(file, `./${main}`)}`));
  return splices.length > 0 ? [spliced(source, splices)] : [];
}
