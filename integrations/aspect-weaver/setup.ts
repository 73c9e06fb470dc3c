import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/command-line.js";
import { building, type Tool, unknown, unwoven, weaves } from "../../setup/tool.js";
import { examineAngular } from "../angular/setup.js";
import { examineNest } from "../nest/setup.js";
import { writesJavaScript } from "../tsc/setup.js";

export const aspectWeaver: Tool = {
  programs: ["aspect-weaver"],
  examine(command, context) {
    if (command.args[0]?.value === "nest")
      return examineNest({ ...command, args: command.args.slice(1) }, context, true);
    if (command.args[0]?.value === "ng")
      return examineAngular({ ...command, args: command.args.slice(1) }, context, true);
    const args = new Arguments(command.args, "-p --project -o --out");
    const verb = args.operands[0]?.value;
    if (verb === "weave") {
      context.wovenFolders.add(resolvePath(command.folder, args.value("-o --out") ?? "."));
      return [weaves("aspect-weaver writes woven sources.")];
    }
    if (verb !== "build") return [];
    if (args.operands.length > 1 || args.named("-p --project -w --watch").length < args.options.length) {
      return [unknown("'aspect-weaver build' does not take these arguments.")];
    }
    const tsconfig = args.value("-p --project");
    const writing = context.projectsAt(command.folder, tsconfig).filter(writesJavaScript);
    if (writing.length === 0) return [];
    const finding = context.hasAspects(writing)
      ? weaves("aspect-weaver builds it.")
      : unwoven("None of the projects that it builds has a config.", "give each a config that extends the shared one");
    return context.givenAspects([building(finding)], command, tsconfig);
  },
};
