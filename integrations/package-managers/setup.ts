import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/arguments.js";
import { type Command, type Finding, type Host, unknown } from "../../setup/host.js";
import { dependsOnWeaver, scriptsOf, stringIn } from "../../setup/manifest.js";
import type { Site } from "../../setup/site.js";
import type { Word } from "../../setup/words.js";
import { membersOf } from "../../setup/workspace.js";

const FOLDER = "--prefix -C --dir --cwd";
const FILTER = "--filter -F -w --workspace";
const EVERY = "-r --recursive --workspaces -ws --parallel";
const OWN_COMMANDS = "i install ci add remove update publish pack version audit outdated link prune dedupe deploy";

export const packageManagers: Host = {
  programs: ["npm", "pnpm", "yarn", "turbo", "lerna"],
  examine(command, site) {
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
      return words.flatMap((task) => examineInMembers([task], filters, { ...command, folder }, site));
    }
    if (filters.length > 0 || given.some((one) => one.has(EVERY))) {
      return examineInMembers(words, filters, { ...command, folder }, site);
    }
    return isExec
      ? site.examine(words, { ...command, folder })
      : examineScriptOrProgram(words, { ...command, folder }, site);
  },
};

export function hasScript({ folder }: Pick<Command, "folder">, name: string | undefined, site: Site): boolean {
  return scriptsOf(site.manifestOf(folder)).has(name ?? "");
}

export function examineScriptOrProgram(words: readonly Word[], command: Command, site: Site): readonly Finding[] {
  const [first, ...rest] = words;
  const isScript = first && (command.name === "npm" || hasScript(command, first.value, site));
  const forwarded = rest[0]?.value === "--" ? rest.slice(1) : rest;
  return isScript ? site.examineScript(first.value, command, forwarded) : site.examine(words, command);
}

/** A filter that is more than a name selects every package. Where some use the weaver, the others do not count. */
export function examineInMembers(
  words: readonly Word[],
  filters: readonly string[],
  command: Command,
  site: Site,
): readonly Finding[] {
  const members = membersOf(command.folder);
  const named = filters.map((filter) =>
    members.find(
      (folder) =>
        folder === resolvePath(command.folder, filter) || stringIn(site.manifestOf(folder), "name")?.value === filter,
    ),
  );
  const selected = named.length > 0 && named.every((folder) => folder !== undefined) ? named : members;
  const running = selected.filter((folder) => hasScript({ folder }, words[0]?.value, site));
  if (running.length === 0) return [unknown(`${command.name} runs it in other packages.`)];
  const woven = running.filter(
    (folder) => dependsOnWeaver(site.manifestOf(folder)) || site.hasAspects(site.projectsAt(folder)),
  );
  return (woven.length > 0 ? woven : running).flatMap((folder) =>
    examineScriptOrProgram(words, { ...command, folder }, site),
  );
}
