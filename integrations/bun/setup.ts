import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/arguments.js";
import type { Command, Finding, Host } from "../../setup/host.js";
import type { Site } from "../../setup/site.js";
import { examineEntry } from "../node/setup-register.js";
import { examineInMembers, examineScriptOrProgram, hasScript } from "../package-managers/setup.js";
import { examineTranspiler } from "../transpilers/setup.js";
import { examinePreload } from "./setup-bunfig.js";

const VALUED = "-r --preload --require --import -F --filter --cwd --env-file --port -d --define --conditions -e --eval";
const OWN_COMMANDS = "i install add remove update publish pm link outdated audit upgrade";

/** It is also a package manager, and so counts among the runners. */
export const bun: Host = {
  programs: ["bun"],
  examine(outer, site) {
    const { args, words, isRun } = parse(outer);
    const [first, ...rest] = words;
    const command = { ...outer, folder: resolvePath(outer.folder, ...args.values("--cwd")) };
    const verb = isRun ? undefined : first?.value;
    if (!first || OWN_COMMANDS.split(" ").includes(verb ?? "")) return [];
    if (args.has("-F --filter")) return examineInMembers(words, args.values("-F --filter"), command, site);
    if (verb === "x") return site.examine(Arguments.leading(rest).operands, command);
    const isOwn = verb === "test" || verb === "build";
    const namesFile = /[./]/.test(first.value) && !hasScript(command, first.value, site);
    if (!isOwn && !namesFile) return examineScriptOrProgram(words, command, site);
    return site.givenAspects(examineOwn(command, site), command);
  },
};

function examineOwn(command: Command, site: Site): readonly Finding[] {
  const { args, words, isRun } = parse(command);
  const [first, ...rest] = words;
  const verb = isRun ? undefined : first?.value;
  if (verb === "build") return examineTranspiler("bun build", rest, command, site);
  if (verb === "test") return [examinePreload(new Arguments(command.args, VALUED), "test", command, site)];
  return examineEntry(first, examinePreload(args, undefined, command, site), command, site);
}

function parse({ args: all }: Command): { args: Arguments; words: Arguments["operands"]; isRun: boolean } {
  const [first] = Arguments.leading(all, VALUED).operands;
  const isRun = first?.value === "run";
  const args = Arguments.leading(isRun ? all.filter((word) => word !== first) : all, VALUED);
  return { args, words: args.operands, isRun };
}
