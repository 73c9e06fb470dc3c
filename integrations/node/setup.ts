// Node, and what the programs that run TypeScript on it share: they weave if aspect-weaver/register is loaded first.
import { quote } from "../../transformer/diagnostics/suggest.js";
import { isJavaScriptProject } from "../../project/tsconfig.js";
import { Arguments, reworded, type Word } from "../../setup/command-line.js";
import { examineDriven, hasSourceTests, isOutput, isSource, isWoven } from "../../setup/entries.js";
import { stringIn } from "../../setup/manifest.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { type Command, runsOutput, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

export const REGISTER = "aspect-weaver/register";
export const PRELOADS = "--import -r --require --loader --experimental-loader";

/** Node's options that take the next word. */
export const NODE_VALUED =
  `${PRELOADS} -e --eval -p --print -C --conditions --env-file --env-file-if-exists --watch-path --run --title ` +
  "--test-reporter --test-reporter-destination --test-name-pattern --test-skip-pattern --test-concurrency " +
  "--test-timeout --test-shard --test-coverage-include --test-coverage-exclude --disable-warning --inspect-port";

/** `node_modules/.bin/jest`, `node_modules/jest/bin/jest.js` */
const PROGRAM = /node_modules\/(?:.+\/)?_?([\w-]+)(?:\.[cm]?js)?$/;
const KNOWN_LOADER = /^(?:tsx|ts-node|aspect-weaver\/register)(?:\/|$)/;
const OTHER_LOADER = /^(?:@swc-node\/|@swc\/register|@babel\/register|@oxc-node\/|esbuild-register|jiti|sucrase|tsimp)/;

export const node: Tool = {
  programs: ["node"],
  examine(command, context) {
    const args = Arguments.leading(command.args, NODE_VALUED);
    const [first, ...rest] = args.operands;
    const preloads = preloadsOf(args, command);
    const script = args.value("--run");
    if (script !== undefined) return context.examineScript(script, command, args.operands);
    if (args.has("-v --version")) return [];
    if (args.has("-e --eval -p --print")) return [unknown("node runs code that is given on the command line.")];

    const [, program] = PROGRAM.exec(first?.value ?? "") ?? [];
    if (first && program) {
      const env = { ...command.env, NODE_OPTIONS: preloads.map((module) => `--import ${module}`).join(" ") };
      return context.examine([{ ...first, value: program }, ...rest], { ...command, env });
    }
    const other = preloads.find((module) => OTHER_LOADER.test(module));
    if (other) return [examineOtherLoader(other, preloads)];

    const entry = (first?.value === "." ? stringIn(context.manifestOf(command.folder), "main") : undefined) ?? first;
    const findsTests = args.has("--test") && !first?.value.endsWith("js") && hasSourceTests(command, context);
    const runsSources =
      findsTests ||
      preloads.some((module) => KNOWN_LOADER.test(module)) ||
      (args.has("--test") ? args.operands : [entry]).some((word) => word && isSource(word.value, command, context));
    const running = runsSources
      ? examineRegister(command, args, "--import", context)
      : unknown(`node runs ${entry ? quote(entry.value) : "JavaScript"}, which may or may not be built.`);
    return examineEntry(entry, running, command, context);
  },
};

function examineOtherLoader(loader: string, preloads: readonly string[]): ToolFinding {
  if (preloads.includes(REGISTER)) return unknown(`${quote(loader)} may load files before ${REGISTER} sees them.`);
  return unwoven(`${quote(loader)} runs TypeScript without the weaver.`, `use '--import ${REGISTER}' in its place`);
}

/** The modules that are loaded before the entry, by the command line or by NODE_OPTIONS. */
export function preloadsOf(args: Arguments, { env }: Command): string[] {
  const inherited = (env.NODE_OPTIONS ?? "").matchAll(/(?:--import|--require|-r|loader)[= ]+["']?([^\s"']+)/g);
  return [...args.values(PRELOADS), ...[...inherited].map(([, module]) => module ?? "")];
}

/** The fix puts `flag` and the module after `anchor`. */
export function examineRegister(
  command: Command,
  args: Arguments,
  flag: string,
  context: ScriptContext,
  anchor = command.program,
): ToolFinding {
  const { name } = command;
  if (preloadsOf(args, command).includes(REGISTER)) return weaves(`${name} loads ${REGISTER}.`);
  const language = context.projectsAt(command.folder).some(isJavaScriptProject) ? "JavaScript" : "TypeScript";
  const option = `${flag} ${REGISTER}`;
  const edit = reworded([{ word: anchor, after: ` ${option}` }]);
  return unwoven(`${name} runs ${language} without the weaver.`, `give ${name} the option '${option}'`, edit);
}

/** `running` is what holds if the entry is an ordinary source file. */
export function examineEntry(
  entry: Word | undefined,
  running: ToolFinding,
  command: Command,
  context: ScriptContext,
): readonly ToolFinding[] {
  if (!entry) return [running];
  if (isWoven(entry.value, command, context)) return [weaves("It runs what 'aspect-weaver weave' has written.")];
  if (isOutput(entry.value, command, context)) return [runsOutput(entry.value)];
  const driven = examineDriven(entry.value, command, context);
  return driven.some(({ builds }) => builds) ? driven : [running, ...driven];
}
