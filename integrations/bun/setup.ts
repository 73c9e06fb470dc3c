// Bun loads the weaver through `preload` in bunfig.toml.
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { resolvePath } from "../../transformer/paths.js";
import { Arguments } from "../../setup/command-line.js";
import { newLineOf } from "../../setup/json.js";
import { spliced } from "../../setup/pending-edits.js";
import { examineBuildCalls } from "../../setup/plugin-list.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type Command, type Tool, type ToolFinding, unwoven, weaves } from "../../setup/tool.js";
import { examineEntry } from "../node/setup.js";
import { examineInMembers, examineScriptOrProgram, hasScript } from "../package-managers/setup.js";
import { examineTranspiler } from "../transpilers/setup.js";

const PRELOAD = "aspect-weaver/bun/preload";
const VALUED = "-r --preload --require --import -F --filter --cwd --env-file --port -d --define --conditions -e --eval";
const OWN_COMMANDS = "i install add remove update publish pm link outdated audit upgrade";

/** It is also a package manager. */
export const bun: Tool = {
  programs: ["bun"],
  isRunner: true,
  examine(outer, context) {
    const { args, words, isRun } = parse(outer);
    const [first, ...rest] = words;
    const command = { ...outer, folder: resolvePath(outer.folder, ...args.values("--cwd")) };
    const verb = isRun ? undefined : first?.value;
    if (!first || OWN_COMMANDS.split(" ").includes(verb ?? "")) return [];
    if (args.has("-F --filter")) return examineInMembers(words, args.values("-F --filter"), command, context);
    if (verb === "x") return context.examine(Arguments.leading(rest).operands, command);
    const isOwn = verb === "test" || verb === "build";
    const namesFile = /[./]/.test(first.value) && !hasScript(command, first.value, context);
    if (!isOwn && !namesFile) return examineScriptOrProgram(words, command, context);
    return context.givenAspects(examineOwn(command, context), command);
  },
  examineCalls: (file) => examineBuildCalls(file, "aspect-weaver/bun", (callee) => callee.getText() === "Bun.build"),
};

function examineOwn(command: Command, context: ScriptContext): readonly ToolFinding[] {
  const { args, words, isRun } = parse(command);
  const [first, ...rest] = words;
  const verb = isRun ? undefined : first?.value;
  if (verb === "build") return examineTranspiler("bun build", rest, command, context);
  if (verb === "test") return [examinePreload(new Arguments(command.args, VALUED), "test", command, context)];
  return examineEntry(first, examinePreload(args, undefined, command, context), command, context);
}

function parse({ args: all }: Command): { args: Arguments; words: Arguments["operands"]; isRun: boolean } {
  const [first] = Arguments.leading(all, VALUED).operands;
  const isRun = first?.value === "run";
  const args = Arguments.leading(isRun ? all.filter((word) => word !== first) : all, VALUED);
  return { args, words: args.operands, isRun };
}

/** `bun test` reads `preload` in the table `[test]` of bunfig.toml, and everything else the one at its top. */
function examinePreload(
  args: Arguments,
  table: string | undefined,
  { folder }: Command,
  context: ScriptContext,
): ToolFinding {
  if (args.values("-r --preload --require --import").includes(PRELOAD)) return weaves(`bun preloads ${PRELOAD}.`);
  const fileName = resolvePath(folder, args.value("-c --config") ?? "bunfig.toml");
  const source = context.read(fileName) ?? { fileName, text: "" };
  const place = `${table ? `[${table}]` : "the top"} of ${context.shown(fileName)}`;
  const found = findPreload(source.text, table);
  if (found.value?.includes(PRELOAD)) return weaves(`${place.replace(/^t/, "T")} preloads ${PRELOAD}.`);
  const message = `${table ? "bun test" : "bun"} runs TypeScript without the weaver.`;
  return unwoven(message, `add '${PRELOAD}' to 'preload' at ${place}`, withPreload(source, found, table));
}

interface Preload {
  /** Where the table's keys start. Undefined if there is no such table. */
  readonly tableStart: number | undefined;
  /** As it is written, less comments. */
  readonly value: string | undefined;
  readonly valueStart: number;
}

function findPreload(text: string, table: string | undefined): Preload {
  const code = text.replace(/("[^"\n]*"|'[^'\n]*')|#.*/g, (all, string?: string) => string ?? " ".repeat(all.length));
  const header = table === undefined ? /^/ : new RegExp(`^[ \\t]*\\[ *${table} *\\].*(?:\\r?\\n|$)`, "m");
  const heading = header.exec(code);
  const tableStart = heading ? heading.index + heading[0].length : undefined;
  const [body = ""] = code.slice(tableStart ?? code.length).split(/^[ \t]*\[[\w. ]+\]/m);
  const entry = /^([ \t]*["']?preload["']?\s*=\s*)(\[[^\]]*\]|\S+)/m.exec(body);
  return {
    tableStart,
    value: entry?.[2],
    valueStart: (tableStart ?? 0) + (entry?.index ?? 0) + (entry?.[1]?.length ?? 0),
  };
}

function withPreload(
  source: SourceText,
  { tableStart, value, valueStart: start }: Preload,
  table?: string,
): SourceText | undefined {
  const { text } = source;
  const item = `"${PRELOAD}"`;
  const newLine = newLineOf(text);
  if (value?.startsWith("["))
    return spliced(source, [{ start: start + 1, text: /["']/.test(value) ? `${item}, ` : item }]);
  if (value)
    return spliced(source, [
      { start, text: `[${item}, ` },
      { start: start + value.length, text: "]" },
    ]);

  const lineAt = (at: number, lines: string): SourceText =>
    spliced(source, [{ start: at, text: `${/(?:^|\n)$/.test(text.slice(0, at)) ? "" : newLine}${lines}${newLine}` }]);
  if (tableStart !== undefined) return lineAt(tableStart, `preload = [${item}]${!table && text ? newLine : ""}`);
  // As `test.preload = ...` or `test = { ... }`, the table exists and cannot be opened again.
  if (new RegExp(`^\\s*${table}\\s*[.=]`, "m").test(text)) return undefined;
  return lineAt(text.length, `${text ? newLine : ""}[${table}]${newLine}preload = [${item}]`);
}
