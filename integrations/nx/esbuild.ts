// Nx's executor for esbuild takes plugins only from a file, and refuses `esbuildOptions` beside one.
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { relativePath, resolvePath } from "../../transformer/paths.js";
import { nodeIn, setKey, valueIn } from "../../setup/json.js";
import { spliced } from "../../setup/pending-edits.js";
import { examineConfig, examinePlugins } from "../../setup/plugin-list.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type ToolFinding, unknown, unwoven } from "../../setup/tool.js";
import type { NxProject } from "./projects.js";

const PLUGIN = { module: "aspect-weaver/esbuild", key: "plugins" };

/** The target's options, or a configuration that is laid over them. */
interface OptionSet {
  readonly path: readonly string[];
  /** The config to write for it. */
  readonly fileName: string;
}

export function examineEsbuildTarget(
  project: NxProject,
  target: readonly string[],
  context: ScriptContext,
): ToolFinding[] {
  const { source, folder, root } = project;
  const stem = target.at(-1) === "build" ? "esbuild" : `esbuild.${target.at(-1)}`;
  const fileFor = (name: string): string => resolvePath(folder, `${name.replace(/[^\w.-]/g, "-")}.config.cjs`);
  const base = { path: [...target, "options"], fileName: fileFor(stem) };
  const configurations = Object.keys(valueIn(source, ...target, "configurations") ?? {}).map((name) => ({
    path: [...target, "configurations", name],
    fileName: fileFor(`${stem}.${name}`),
  }));
  const having = (key: string, sets: readonly OptionSet[]): OptionSet[] =>
    sets.filter(({ path }) => nodeIn(source, ...path, key));
  const configured = having("esbuildConfig", [base, ...configurations]);
  const lacking = [...(configured.includes(base) ? [] : [base]), ...having("esbuildOptions", configurations)];

  const findings = configured.map(({ path }) => {
    const search = { folder: root, given: String(valueIn(source, ...path, "esbuildConfig")), names: [] };
    return examineConfig(
      search,
      context,
      (file) => examinePlugins(file, PLUGIN),
      () => unknown("Cannot find esbuild's config."),
    );
  });
  if (lacking.length === 0) return findings;

  const configs = lacking.map(({ path, fileName }) => ({
    fileName,
    text: configText(valueIn(source, ...path, "esbuildOptions")),
  }));
  const isTaken = ({ fileName, text }: SourceText): boolean =>
    ![undefined, "", text].includes(context.read(fileName)?.text);
  const hasDefaults = /"esbuild(?:Options|Config)"/.test(context.find(root, ["nx.json"])?.text ?? "");
  const edits =
    hasDefaults || configs.some(isTaken)
      ? []
      : [...configs, lacking.reduce((file, set) => withConfig(file, set, root), source)];
  const fix = `move 'esbuildOptions' into a file under 'esbuildConfig', with ${PLUGIN.module} in its plugins`;
  return [
    ...findings,
    unwoven("Nx runs esbuild without the plugin.", fix, edits, configs[0]?.text.trimEnd().split("\n")),
  ];
}

function configText(options: unknown): string {
  const members = JSON.stringify(options ?? {}, null, 2)
    .slice(1, -1)
    .trimEnd();
  return `const aspectWeaver = require("${PLUGIN.module}");\n\nmodule.exports = {\n  plugins: [aspectWeaver()],${members}\n};\n`;
}

function withConfig(source: SourceText, { path, fileName }: OptionSet, root: string): SourceText {
  const config = relativePath(root, fileName);
  const member = nodeIn(source, ...path, "esbuildOptions")?.parent;
  if (!member) return { ...source, text: setKey(source.text, [...path, "esbuildConfig"], config) };
  const text = `"esbuildConfig": ${JSON.stringify(config)}`;
  return spliced(source, [{ start: member.offset, end: member.offset + member.length, text }]);
}
