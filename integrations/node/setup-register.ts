// What the programs that run TypeScript on Node have in common: they weave if aspect-weaver/register is loaded first.
import type { Arguments } from "../../setup/arguments.js";
import { examineDriven, isOutput, isWoven } from "../../setup/entries.js";
import { type Command, type Finding, runsOutput, unwoven, weaves } from "../../setup/host.js";
import type { Site } from "../../setup/site.js";
import { reworded, type Word } from "../../setup/words.js";

export const REGISTER = "aspect-weaver/register";
export const PRELOADS = "--import -r --require --loader --experimental-loader";

/** Node's options that take the next word. */
export const NODE_VALUED =
  `${PRELOADS} -e --eval -p --print -C --conditions --env-file --env-file-if-exists --watch-path --run --title ` +
  "--test-reporter --test-reporter-destination --test-name-pattern --test-skip-pattern --test-concurrency " +
  "--test-timeout --test-shard --test-coverage-include --test-coverage-exclude --disable-warning --inspect-port";

/** The modules that are loaded before the entry, by the command line or by NODE_OPTIONS. */
export function preloadsOf(args: Arguments, { env }: Command): string[] {
  const inherited = (env.NODE_OPTIONS ?? "").matchAll(/(?:--import|--require|-r|loader)[= ]+["']?([^\s"']+)/g);
  return [...args.values(PRELOADS), ...[...inherited].map(([, module]) => module ?? "")];
}

/** The mend puts `flag` and the module after `anchor`. */
export function examineRegister(command: Command, args: Arguments, flag: string, anchor = command.program): Finding {
  const { name } = command;
  if (preloadsOf(args, command).includes(REGISTER)) return weaves(`${name} loads ${REGISTER}.`);
  const option = `${flag} ${REGISTER}`;
  const edit = reworded([{ word: anchor, after: ` ${option}` }]);
  return unwoven(`${name} runs TypeScript without the weaver.`, `give ${name} the option '${option}'`, edit);
}

/** `running` is what holds if the entry is an ordinary source file. */
export function examineEntry(
  entry: Word | undefined,
  running: Finding,
  command: Command,
  site: Site,
): readonly Finding[] {
  if (!entry) return [running];
  if (isWoven(entry.value, command, site)) return [weaves("It runs what 'aspect-weaver weave' has written.")];
  if (isOutput(entry.value, command, site)) return [runsOutput(entry.value)];
  const driven = examineDriven(entry.value, command, site);
  return driven.some(({ builds }) => builds) ? driven : [running, ...driven];
}
