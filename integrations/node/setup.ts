import { quote } from "../../transformer/diagnostics/suggest.js";
import { Arguments } from "../../setup/arguments.js";
import { hasTypeScriptTests, isTypeScript } from "../../setup/entries.js";
import { type Finding, type Host, unknown, unwoven } from "../../setup/host.js";
import { stringIn } from "../../setup/manifest.js";
import { examineEntry, examineRegister, NODE_VALUED, preloadsOf, REGISTER } from "./setup-register.js";

/** `node_modules/.bin/jest`, `node_modules/jest/bin/jest.js` */
const PROGRAM = /node_modules\/(?:.+\/)?_?([\w-]+)(?:\.[cm]?js)?$/;
const KNOWN_LOADER = /^(?:tsx|ts-node|aspect-weaver\/register)(?:\/|$)/;
const OTHER_LOADER = /^(?:@swc-node\/|@swc\/register|@babel\/register|@oxc-node\/|esbuild-register|jiti|sucrase|tsimp)/;

export const node: Host = {
  programs: ["node"],
  examine(command, site) {
    const args = Arguments.leading(command.args, NODE_VALUED);
    const [first, ...rest] = args.operands;
    const preloads = preloadsOf(args, command);
    const script = args.value("--run");
    if (script !== undefined) return site.examineScript(script, command, args.operands);
    if (args.has("-v --version")) return [];
    if (args.has("-e --eval -p --print")) return [unknown("node runs code that is given on the command line.")];

    const [, program] = PROGRAM.exec(first?.value ?? "") ?? [];
    if (first && program) {
      const env = { ...command.env, NODE_OPTIONS: preloads.map((module) => `--import ${module}`).join(" ") };
      return site.examine([{ ...first, value: program }, ...rest], { ...command, env });
    }
    const other = preloads.find((module) => OTHER_LOADER.test(module));
    if (other) return [examineOtherLoader(other, preloads)];

    const entry = first?.value === "." ? stringIn(site.manifestOf(command.folder), "main") : first;
    const findsTests = args.has("--test") && !first?.value.endsWith("js") && hasTypeScriptTests(command, site);
    const runsSources =
      findsTests ||
      preloads.some((module) => KNOWN_LOADER.test(module)) ||
      (args.has("--test") ? args.operands : [entry]).some((word) => word && isTypeScript(word.value));
    const running = runsSources
      ? examineRegister(command, args, "--import")
      : unknown(`node runs ${entry ? quote(entry.value) : "JavaScript"}, which may or may not be built.`);
    return examineEntry(entry, running, command, site);
  },
};

function examineOtherLoader(loader: string, preloads: readonly string[]): Finding {
  if (preloads.includes(REGISTER)) return unknown(`${quote(loader)} may load files before ${REGISTER} sees them.`);
  return unwoven(`${quote(loader)} runs TypeScript without the weaver.`, `use '--import ${REGISTER}' in its place`);
}
