// Programs that run several commands or scripts.
import { minimatch } from "minimatch";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { Arguments, asCommandLine, splitScript, type Word, wordIn } from "../../setup/command-line.js";
import { scriptsOf } from "../../setup/manifest.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type Command, type Tool, type ToolFinding, unknown } from "../../setup/tool.js";

const VALUED =
  "-n --names -c --prefix-colors -p --prefix -m --max-processes -s --success -l --prefix-length -t --timestamp-format " +
  "--name-separator --hide --restart-tries --restart-after --default-input-target --kill-signal --teardown";

/** `{@}` and `{1}` stand for the arguments that the script is called with. */
const PLACEHOLDER = /^\{(?:[@*]|\d+(?::[-=].*)?)\}$/;

export const concurrently: Tool = {
  programs: ["concurrently", "conc"],
  isRunner: true,
  examine: (command, context) =>
    new Arguments(command.args, VALUED).operands.flatMap((line) => {
      const [shorthand] = /^(?:npm|yarn|pnpm|bun|node):/.exec(line.value) ?? [];
      if (!shorthand) return context.examineLine(asCommandLine(line), command);
      const matches = (name: string, pattern: string): boolean => minimatch(name, pattern.replace(/\(!.*\)/, ""));
      return examineMatching(wordIn(line, shorthand.length, line.value.length), matches, command, context);
    }),
};

export const runAll: Tool = {
  programs: ["npm-run-all", "npm-run-all2", "run-s", "run-p"],
  isRunner: true,
  examine(command, context) {
    const asPath = (name: string): string => name.replaceAll(":", "/");
    const matches = (name: string, pattern: string): boolean => minimatch(asPath(name), asPath(pattern));
    const { operands } = new Arguments(command.args, "--max-parallel --npm-path");
    return operands.flatMap((task) => examineMatching(task, matches, command, context));
  },
};

/** `task` is a pattern for the names of scripts, and their arguments. */
function examineMatching(
  task: Word,
  matches: (name: string, pattern: string) => boolean,
  command: Command,
  context: ScriptContext,
): readonly ToolFinding[] {
  const [pattern = "", ...rest] = task.value.split(/\s+/);
  const forwarded = rest.length > 0 ? splitScript(asCommandLine(task))[0]?.words.slice(1) : [];
  const names = [...scriptsOf(context.manifestOf(command.folder)).keys()].filter((name) => matches(name, pattern));
  if (names.length === 0) return [unknown(`No script matches ${quote(pattern)}.`)];
  const args = forwarded?.filter(({ value }) => value !== "--" && !PLACEHOLDER.test(value));
  return names.flatMap((name) => context.examineScript(name, command, args));
}
