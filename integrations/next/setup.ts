import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/arguments.js";
import { isWrappedBy, wrapped } from "../../setup/config-edits.js";
import { ConfigFile, configNames } from "../../setup/config-file.js";
import { building, type Finding, type Host, runsOutput, unknown, unwoven, weaves } from "../../setup/host.js";
import type { Site } from "../../setup/site.js";

const MODULE = "aspect-weaver/next";
const VALUED = "-p --port -H --hostname --experimental-https-key --experimental-https-cert --experimental-build-mode";

export const next: Host = {
  programs: ["next"],
  examine(command, site) {
    const [verb = "dev", folder = "."] = new Arguments(command.args, VALUED).operands.map(({ value }) => value);
    if (verb === "start") return [runsOutput("what 'next build' has written")];
    if (verb !== "dev" && verb !== "build") return [];
    const root = resolvePath(command.folder, folder);
    const finding = examineNextConfig(root, site);
    return site.givenAspects([verb === "build" ? building(finding) : finding], { ...command, folder: root });
  },
};

function examineNextConfig(folder: string, site: Site): Finding {
  const source = site.find(folder, configNames("next.config", "js mjs ts mts"));
  if (!source) {
    const text = `import withAspects from "${MODULE}";\n\nexport default withAspects({});\n`;
    const edit = { fileName: resolvePath(folder, "next.config.mjs"), text };
    return unwoven("Next has no config.", `write next.config.mjs, with withAspects() from ${MODULE}`, edit);
  }
  const file = new ConfigFile(site, source);
  if (isWrappedBy(file, MODULE)) return weaves(`${file.name} has ${MODULE}.`);
  if (file.reaches(MODULE)) return unknown(`${file.name} imports ${MODULE}, but may not always use it.`);
  const mend = `wrap the config in withAspects() from ${MODULE}`;
  return unwoven(`${file.name} lacks withAspects.`, mend, wrapped(file, MODULE));
}
