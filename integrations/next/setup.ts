import { installedPackage, isAtLeast } from "../../transformer/package-json.js";
import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/command-line.js";
import { importLine, isWrappedBy, wrapped } from "../../setup/config-edits.js";
import { type ConfigFile, configNames } from "../../setup/config-file.js";
import { examineConfig } from "../../setup/plugin-list.js";
import { building, runsOutput, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const MODULE = "aspect-weaver/next";
const VALUED = "-p --port -H --hostname --experimental-https-key --experimental-https-cert --experimental-build-mode";

export const next: Tool = {
  programs: ["next"],
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const [verb = "dev", folder = "."] = args.operands.map(({ value }) => value);
    if (verb === "start") return [runsOutput("what 'next build' has written")];
    if (verb !== "dev" && verb !== "build") return [];
    const root = resolvePath(command.folder, folder);
    if (args.has("--turbo --turbopack") && !isAtLeast(installedPackage("next", root)?.version ?? "16", "15.3")) {
      return [unwoven("Turbopack cannot weave before Next 15.3.", "upgrade Next, or run it without Turbopack")];
    }
    const search = { folder: root, given: undefined, names: configNames("next.config", "js mjs ts mts") };
    const finding = examineConfig(search, context, examineNextConfig, () => newNextConfig(root));
    return context.givenAspects([verb === "build" ? building(finding) : finding], { ...command, folder: root });
  },
};

function examineNextConfig(file: ConfigFile): ToolFinding {
  if (isWrappedBy(file, MODULE)) return weaves(`${file.name} has ${MODULE}.`);
  if (file.reaches(MODULE)) return unknown(`${file.name} imports ${MODULE}, but may not always use it.`);
  const fix = `wrap the config in withAspects() from ${MODULE}`;
  const lines = [importLine(file, MODULE, "withAspects")];
  return unwoven(`${file.name} lacks withAspects.`, fix, wrapped(file, MODULE), lines);
}

function newNextConfig(folder: string): ToolFinding {
  const text = `import withAspects from "${MODULE}";\n\nexport default withAspects({});\n`;
  const edit = { fileName: resolvePath(folder, "next.config.mjs"), text };
  return unwoven("Next has no config.", `write next.config.mjs, with withAspects() from ${MODULE}`, edit);
}
