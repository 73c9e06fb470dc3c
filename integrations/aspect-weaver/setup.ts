import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/arguments.js";
import { building, type Host, unknown, unwoven, weaves } from "../../setup/host.js";
import { examineNest } from "../nest/setup.js";
import { writesJavaScript } from "../tsc/setup.js";

export const aspectWeaver: Host = {
  programs: ["aspect-weaver"],
  examine(command, site) {
    if (command.args[0]?.value === "nest") return examineNest({ ...command, args: command.args.slice(1) }, site, true);
    const args = new Arguments(command.args, "-p --project -o --out");
    const verb = args.operands[0]?.value;
    if (verb === "weave") {
      site.wovenFolders.add(resolvePath(command.folder, args.value("-o --out") ?? "."));
      return [weaves("aspect-weaver writes woven sources.")];
    }
    if (verb !== "build") return [];
    if (args.operands.length > 1 || args.named("-p --project -w --watch").length < args.options.length) {
      return [unknown("'aspect-weaver build' does not take these arguments.")];
    }
    const tsconfig = args.value("-p --project");
    const writing = site.projectsAt(command.folder, tsconfig).filter(writesJavaScript);
    if (writing.length === 0) return [];
    const finding = site.hasAspects(writing)
      ? weaves("aspect-weaver builds it.")
      : unwoven("None of the projects that it builds has a config.", "give each a config that extends the shared one");
    return site.givenAspects([building(finding)], command, tsconfig);
  },
};
