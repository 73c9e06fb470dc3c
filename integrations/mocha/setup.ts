import { isJavaScriptProject } from "../../project/tsconfig.js";
import { Arguments } from "../../setup/command-line.js";
import { configNames } from "../../setup/config-file.js";
import { hasSourceTests, isOutput, isSource } from "../../setup/entries.js";
import { nodeIn } from "../../setup/json.js";
import { runsOutput, type Tool, unknown, weaves } from "../../setup/tool.js";
import { examineRegister, PRELOADS, preloadsOf, REGISTER } from "../node/setup.js";

const VALUED = `${PRELOADS} --config -R --reporter -t --timeout -g --grep -u --ui --extension --file --ignore --exclude`;
const NAMES = configNames(".mocharc", "cjs js yaml yml jsonc json");

export const mocha: Tool = {
  programs: ["mocha", "_mocha", "ts-mocha"],
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const given = args.value("--config");
    const manifest = context.manifestOf(command.folder);
    const { offset = 0, length = 0 } = nodeIn(manifest, "mocha") ?? {};
    const file = args.has("--no-config") ? undefined : context.find(command.folder, given ? [given] : NAMES);
    const config = `${file?.text ?? ""}\n${manifest?.text.slice(offset, offset + length)}`.replace(COMMENTS, "");
    if (config.includes(REGISTER)) return [weaves(`mocha's config loads ${REGISTER}.`)];

    const specs = args.operands.map(({ value }) => value);
    if (specs.length > 0 && specs.every((spec) => isOutput(spec, command, context)))
      return [runsOutput(specs.join(" "))];
    const loadsTypeScript = /\b(?:tsx|ts-node|ts-mocha|ts)\b/.test(
      [command.name, config, ...preloadsOf(args, command)].join(),
    );
    const runsSources =
      loadsTypeScript ||
      specs.some((spec) => isSource(spec, command, context)) ||
      ((!file || context.projectsAt(command.folder).some(isJavaScriptProject)) && hasSourceTests(command, context));
    return [runsSources ? examineRegister(command, args, "--require", context) : unknown("mocha runs JavaScript.")];
  },
};

/** In JavaScript, JSON or YAML. A pattern of files looks like a block comment, but has no space before it. */
const COMMENTS = /(?<=^|\s)(?:(?:\/\/|#).*|\/\*[^]*?\*\/)/g;
