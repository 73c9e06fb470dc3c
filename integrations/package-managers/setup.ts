import { resolvePath } from "../../transformer/paths.js";
import { Arguments, type Word } from "../../setup/command-line.js";
import { dependsOnWeaver, membersOf, scriptsOf, stringIn } from "../../setup/manifest.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type Command, type Tool, type ToolFinding, unknown } from "../../setup/tool.js";

const FOLDER = "--prefix -C --dir --cwd";
const FILTER = "--filter -F -w --workspace";
const EVERY = "-r --recursive --workspaces -ws --parallel";
const OWN_COMMANDS = "i install ci add remove update publish pack version audit outdated link prune dedupe deploy";

export const packageManagers: Tool = {
  programs: ["npm", "pnpm", "yarn", "turbo", "lerna"],
  isRunner: true,
  examine(command, context) {
    const { name, args } = command;
    const valued = `${FOLDER} ${name === "pnpm" ? "--filter -F" : FILTER}`;
    // npm keeps for itself every option before `--`. The others pass on all that follows the script's name.
    const first = ["pnpm", "yarn"].includes(name) ? Arguments.leading(args, valued) : new Arguments(args, valued);
    const [verb, ...rest] = first.operands;
    if (!verb || OWN_COMMANDS.split(" ").includes(verb.value)) return [];

    const isExec = ["exec", "dlx", "x"].includes(verb.value);
    const second = isExec || /^run(?:-script)?$/.test(verb.value) ? Arguments.leading(rest, valued) : undefined;
    const given = second ? [first, second] : [first];
    const folder = resolvePath(command.folder, ...given.flatMap((one) => one.values(FOLDER)));
    const filters = given.flatMap((one) => one.values(FILTER));
    const words = second?.operands ?? first.operands;
    if (name === "turbo" || name === "lerna") {
      return words.flatMap((task) => examineInMembers([task], filters, { ...command, folder }, context));
    }
    if (filters.length > 0 || given.some((one) => one.has(EVERY))) {
      return examineInMembers(words, filters, { ...command, folder }, context);
    }
    return isExec
      ? context.examine(words, { ...command, folder })
      : examineScriptOrProgram(words, { ...command, folder }, context);
  },
};

export function hasScript(
  { folder }: Pick<Command, "folder">,
  name: string | undefined,
  context: ScriptContext,
): boolean {
  return scriptsOf(context.manifestOf(folder)).has(name ?? "");
}

export function examineScriptOrProgram(
  words: readonly Word[],
  command: Command,
  context: ScriptContext,
): readonly ToolFinding[] {
  const [first, ...rest] = words;
  const isScript = first && (command.name === "npm" || hasScript(command, first.value, context));
  const forwarded = rest[0]?.value === "--" ? rest.slice(1) : rest;
  return isScript ? context.examineScript(first.value, command, forwarded) : context.examine(words, command);
}

/** A filter that is more than a name selects every package. Where some use the weaver, the others do not count. */
export function examineInMembers(
  words: readonly Word[],
  filters: readonly string[],
  command: Command,
  context: ScriptContext,
): readonly ToolFinding[] {
  const members = membersOf(command.folder);
  const named = filters.map((filter) =>
    members.find(
      (folder) =>
        folder === resolvePath(command.folder, filter) ||
        stringIn(context.manifestOf(folder), "name")?.value === filter,
    ),
  );
  const selected = named.length > 0 && named.every((folder) => folder !== undefined) ? named : members;
  const running = selected.filter((folder) => hasScript({ folder }, words[0]?.value, context));
  if (running.length === 0) return [unknown(`${command.name} runs it in other packages.`)];
  const woven = running.filter(
    (folder) => dependsOnWeaver(context.manifestOf(folder)) || context.hasAspects(context.projectsAt(folder)),
  );
  return (woven.length > 0 ? woven : running).flatMap((folder) =>
    examineScriptOrProgram(words, { ...command, folder }, context),
  );
}
