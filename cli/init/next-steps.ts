// What is left to do after `init`: the scripts that it could not mend, and how to see advice at work.
import type { Compiler } from "../../transformer/compiler.js";
import { installedPackage } from "../../transformer/package-json.js";
import { folderOf } from "../../transformer/paths.js";
import { describeVerdict, formatScripts } from "../../setup/describe.js";
import type { Verdict } from "../../setup/verdicts.js";
import { runsTsPatch } from "../../integrations/tsc/setup.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import type { SetUp } from "./project.js";

const OWN_BUILD = "npx aspect-weaver build";

export function nextSteps(ts: Compiler, setUp: SetUp, verdicts: readonly Verdict[], terminal: Terminal): Line[] {
  const folder = folderOf(String(setUp.parsed.options.configFilePath));
  const install = installedPackage("aspect-weaver", folder) ? [] : ["npm install aspect-weaver"];
  const weaves = verdicts.some(({ status }) => status === "weaves");
  const paragraphs = [
    setUp.unlisted === undefined ? [] : [notListed(terminal.relative(setUp.unlisted))],
    formatScripts(verdicts.map(describeVerdict)),
    weaves ? withScripts(setUp, install) : withoutScripts(ts, setUp, install, terminal),
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? ["", ...lines] : []));
}

function notListed(config: string): string {
  return (
    `${config} is not among the tsconfig's inputs: listing it would move the output or be an error. ` +
    "So 'tspc -b' will not see it change. Every other way to build does."
  );
}

function withScripts({ example }: SetUp, install: readonly string[]): Line[] {
  return [
    ...install.map((command) => `The scripts need the package: ${command}`),
    ...(example ? ["Next, put /** @Logged */ above a function, and run a script as usual. Each call is logged."] : []),
  ];
}

function withoutScripts(
  ts: Compiler,
  { parsed, example }: SetUp,
  install: readonly string[],
  terminal: Terminal,
): Line[] {
  const tsconfig = String(parsed.options.configFilePath);
  if (parsed.options.noEmit || parsed.options.emitDeclarationOnly) {
    const builds = "node_modules/aspect-weaver/docs/builds.md";
    return [
      `This tsconfig emits no JavaScript, so add the plugin for your bundler or test runner: see ${builds}.`,
      ...install.map(commandLine),
    ];
  }

  const { command, reason } = chooseBuild(folderOf(tsconfig));
  const argument = (fileName: string): string => terminal.relative(fileName).replace(/^.*[^\w./-].*$/, '"$&"');
  const build = argument(tsconfig) === "tsconfig.json" ? command : `${command} -p ${argument(tsconfig)}`;
  const [output] = example === undefined ? [] : ts.getOutputFileNames(parsed, example, false);
  const run = output === undefined ? [] : [`node ${argument(output)}`];
  return [`${reason} Plain tsc does not weave. Next:`, "", ...[...install, build, ...run].map(commandLine)];
}

function commandLine(command: string): Line {
  return [styled("bold", `  ${command}`)];
}

function chooseBuild(folder: string): { command: string; reason: string } {
  const version = installedPackage("typescript", folder)?.version;
  if (version === undefined) {
    return { command: OWN_BUILD, reason: "No TypeScript is installed, so aspect-weaver builds with its own." };
  }
  const major = parseInt(version);
  if (major >= 7) {
    return { command: OWN_BUILD, reason: `TypeScript ${version} runs no plugins, so aspect-weaver runs the build.` };
  }
  if (runsTsPatch(folder)) {
    const patch = installedPackage("ts-patch", folder)?.version;
    return { command: "npx tspc", reason: `TypeScript ${version} and ts-patch ${patch} are installed.` };
  }
  const alternative = major >= 5 ? "; with ts-patch@3.3, 'npx tspc' would work too" : "";
  return { command: OWN_BUILD, reason: `TypeScript ${version} is installed${alternative}.` };
}
