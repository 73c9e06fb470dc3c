import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../scripts/arguments.js";
import { building, type Host, unknown, weaves } from "../scripts/host.js";
import { examineNest } from "./nest.js";
import { projectsFor, writesJavaScript } from "./tsc.js";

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
    const writing = projectsFor(args.value("-p --project"), command, site).filter(writesJavaScript);
    if (writing.length === 0) return [];
    const finding =
      site.hasAspects(writing) || !args.has("-p --project")
        ? weaves("aspect-weaver builds it.")
        : unknown("aspect-weaver builds a project that has no config.");
    return [building(finding)];
  },
};
