import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/command-line.js";
import { isWrappedBy, wrapped } from "../../setup/config-edits.js";
import { ConfigFile, configNames } from "../../setup/config-file.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, runsOutput, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const MODULE = "aspect-weaver/next";
const VALUED = "-p --port -H --hostname --experimental-https-key --experimental-https-cert --experimental-build-mode";

export const next: Tool = {
  programs: ["next"],
  examine(command, context) {
    const [verb = "dev", folder = "."] = new Arguments(command.args, VALUED).operands.map(({ value }) => value);
    if (verb === "start") return [runsOutput("what 'next build' has written")];
    if (verb !== "dev" && verb !== "build") return [];
    const root = resolvePath(command.folder, folder);
    const finding = examineNextConfig(root, context);
    return context.givenAspects([verb === "build" ? building(finding) : finding], { ...command, folder: root });
  },
};

function examineNextConfig(folder: string, context: ScriptContext): ToolFinding {
  const source = context.find(folder, configNames("next.config", "js mjs ts mts"));
  if (!source) {
    const text = `import withAspects from "${MODULE}";\n\nexport default withAspects({});\n`;
    const edit = { fileName: resolvePath(folder, "next.config.mjs"), text };
    return unwoven("Next has no config.", `write next.config.mjs, with withAspects() from ${MODULE}`, edit);
  }
  const file = new ConfigFile(context, source);
  if (isWrappedBy(file, MODULE)) return weaves(`${file.name} has ${MODULE}.`);
  if (file.reaches(MODULE)) return unknown(`${file.name} imports ${MODULE}, but may not always use it.`);
  const fix = `wrap the config in withAspects() from ${MODULE}`;
  return unwoven(`${file.name} lacks withAspects.`, fix, wrapped(file, MODULE));
}
