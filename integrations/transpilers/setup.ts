// Programs that take no plugin. They weave only if they are given what `aspect-weaver weave` has written.
import { WOVEN_FOLDER } from "../../project/files.js";
import { Arguments, reworded, type Word } from "../../setup/command-line.js";
import { isOutput, isTypeScript, isWoven } from "../../setup/entries.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, type Command, runsOutput, type Tool, type ToolFinding, unwoven, weaves } from "../../setup/tool.js";

const VALUED =
  "-d --out-dir -o --out --out-file --outdir --outfile --target --format -e --external --config-file --extensions -x " +
  "--ignore --only --root --define --sourcemap --packages --public-path --entry-naming --env --conditions";

export const transpilers: Tool = {
  programs: ["swc", "babel", "sucrase", "ncc", "parcel", "deno", "jiti", "esno", "swc-node", "babel-node"],
  examine: (command, context) => examineTranspiler(command.name, command.args, command, context),
};

export function examineTranspiler(
  tool: string,
  words: readonly Word[],
  command: Command,
  context: ScriptContext,
): ToolFinding[] {
  const args = new Arguments(words, VALUED);
  const inputs = args.operands.filter(({ value }) => !["build", "run", "test", "serve", "watch"].includes(value));
  const all = (test: (path: string) => boolean): boolean =>
    inputs.length > 0 && inputs.every(({ value }) => test(value));
  if (all((path) => isWoven(path, command, context)))
    return [building(weaves(`${tool} reads what 'aspect-weaver weave' has written.`))];
  if (all((path) => isOutput(path, command, context))) return [runsOutput(inputs.map(({ value }) => value).join(" "))];

  // These two place their output by the folder that the inputs share, so it comes out the same from another.
  const isMovable =
    ["bun build", "esbuild"].includes(tool) && !args.has("--watch --root --outbase --out-extension:.js");
  const canMove = isMovable && command.isLink && all(isPlainSource);
  const moved = inputs.map((word) => ({ word, before: `${WOVEN_FOLDER}/` }));
  const edit = canMove
    ? reworded([{ word: command.program, before: `aspect-weaver weave --out ${WOVEN_FOLDER} && ` }, ...moved])
    : undefined;
  const fix = `run 'aspect-weaver weave --out ${WOVEN_FOLDER}' before ${tool}, and have it read the sources there`;
  return [building(unwoven(`${tool} takes no plugins.`, fix, edit))];
}

function isPlainSource(path: string): boolean {
  return isTypeScript(path) && /^(?:\.\/)?\w[\w./*-]*$/.test(path);
}
