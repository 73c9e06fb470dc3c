// Programs that run several commands or scripts.
import { minimatch } from "minimatch";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { Arguments } from "../../setup/arguments.js";
import { type Command, type Finding, type Host, unknown } from "../../setup/host.js";
import { scriptsOf } from "../../setup/manifest.js";
import { splitScript } from "../../setup/shell.js";
import type { Site } from "../../setup/site.js";
import { asCommandLine, type Word, wordIn } from "../../setup/words.js";

const VALUED =
  "-n --names -c --prefix-colors -p --prefix -m --max-processes -s --success -l --prefix-length -t --timestamp-format " +
  "--name-separator --hide --restart-tries --restart-after --default-input-target --kill-signal --teardown";

export const concurrently: Host = {
  programs: ["concurrently", "conc"],
  examine: (command, site) =>
    new Arguments(command.args, VALUED).operands.flatMap((line) => {
      const [shorthand] = /^(?:npm|yarn|pnpm|bun|node):/.exec(line.value) ?? [];
      if (!shorthand) return site.examineLine(asCommandLine(line), command);
      const matches = (name: string, pattern: string): boolean => minimatch(name, pattern.replace(/\(!.*\)/, ""));
      return examineMatching(wordIn(line, shorthand.length, line.value.length), matches, command, site);
    }),
};

export const runAll: Host = {
  programs: ["npm-run-all", "npm-run-all2", "run-s", "run-p"],
  examine(command, site) {
    const asPath = (name: string): string => name.replaceAll(":", "/");
    const matches = (name: string, pattern: string): boolean => minimatch(asPath(name), asPath(pattern));
    const { operands } = new Arguments(command.args, "--max-parallel --npm-path");
    return operands.flatMap((task) => examineMatching(task, matches, command, site));
  },
};

/** `task` is a pattern for the names of scripts, and their arguments. */
function examineMatching(
  task: Word,
  matches: (name: string, pattern: string) => boolean,
  command: Command,
  site: Site,
): readonly Finding[] {
  const [pattern = "", ...rest] = task.value.split(/\s+/);
  const forwarded = rest.length > 0 ? splitScript(asCommandLine(task))[0]?.words.slice(1) : [];
  const names = [...scriptsOf(site.manifestOf(command.folder)).keys()].filter((name) => matches(name, pattern));
  if (names.length === 0) return [unknown(`No script matches ${quote(pattern)}.`)];
  const args = forwarded?.filter(({ value }) => value !== "--");
  return names.flatMap((name) => site.examineScript(name, command, args));
}
