// Programs that run the rest of their command line.
import { Arguments, asCommandLine } from "../../setup/command-line.js";
import { type Tool, unknown } from "../../setup/tool.js";

/** By program, its options that take a value. */
const VALUED: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    "! if then elif else while until do exec time nohup cross-env".split(" ").map((one) => [one, ""]),
  ),
  env: "-u",
  npx: "-p --package",
  pnpx: "--package",
  bunx: "-p --package",
  dotenv: "-e -v -c",
  "env-cmd": "-f --file -e --environments -r --rc-file",
  c8: "-r --reporter -o --reports-dir -n --include -x --exclude --lines --branches --functions --statements",
  nyc: "-r --reporter -e --extension -n --include -x --exclude --lines --branches --functions --statements",
  dotenvx: "",
};

export const wrappers: Tool = {
  programs: Object.keys(VALUED),
  isRunner: true,
  examine(command, context) {
    const { name, args } = command;
    const dashes = name.startsWith("dotenv") ? args.findIndex(({ value }) => value === "--") : -1;
    const words = dashes < 0 ? Arguments.leading(args, VALUED[name]).operands : args.slice(dashes + 1);
    const isReport = ["c8", "nyc"].includes(name) && ["report", "check-coverage"].includes(words[0]?.value ?? "");
    return isReport ? [] : context.examine(words, command);
  },
};

/** They take a whole command line as one argument. */
export const shells: Tool = {
  programs: ["sh", "bash", "zsh", "cross-env-shell"],
  isRunner: true,
  examine(command, context) {
    const { name, args } = command;
    const isGiven = name === "cross-env-shell" || args.at(-2)?.value === "-c";
    const line = isGiven ? args.at(-1) : undefined;
    return line ? context.examineLine(asCommandLine(line), command) : [unknown(`${name} runs a shell script.`)];
  },
};
