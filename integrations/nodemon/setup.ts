import { Arguments, asCommandLine, implied } from "../../setup/command-line.js";
import { isTypeScript } from "../../setup/entries.js";
import { nodeIn } from "../../setup/json.js";
import { stringIn } from "../../setup/manifest.js";
import { type Tool, unknown } from "../../setup/tool.js";

const VALUED = "-x --exec -w --watch -i --ignore -e --ext -d --delay -s --signal --config --cwd";
const FLAGS = "-L --legacy-watch -q --quiet -V --verbose -I --no-stdin -C --on-change-only --exitcrash --no-colors";

export const nodemon: Tool = {
  programs: ["nodemon"],
  isRunner: true,
  examine(command, context) {
    const { program, folder } = command;
    const args = new Arguments(command.args, VALUED);
    const own = args.named(`${VALUED} ${FLAGS}`);
    const passed = command.args.filter((word) => !own.some((option) => [option.word, option.value].includes(word)));
    const file = context.find(folder, [args.value("--config") ?? "nodemon.json"]);
    const [config, ...path] = file ? ([file] as const) : ([context.manifestOf(folder), "nodemonConfig"] as const);
    if (nodeIn(config, ...path, "execMap")) return [unknown("nodemon chooses the program by its 'execMap'.")];

    const exec = args.named("-x --exec").at(-1)?.value ?? stringIn(config, ...path, "exec");
    // nodemon passes on the options that it does not know, so they can follow a program that is not in quotes.
    if (exec) return context.examineLine(passed.length > 0 ? exec : asCommandLine(exec), command, passed);
    const main = passed.length > 0 ? passed : [stringIn(context.manifestOf(folder), "main") ?? implied("index.js")];
    const runner = main.some(({ value }) => isTypeScript(value)) ? "ts-node" : "node";
    return context.examine([{ ...program, value: runner }, ...main], command);
  },
};
