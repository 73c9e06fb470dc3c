// Says how to build, which depends on the TypeScript that is installed.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { folderOf } from "../../transformer/paths.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import { installedPackage, installedVersion } from "./packages.js";

const OWN_BUILD = "npx aspect-weaver build";

export function nextSteps(
  ts: Compiler,
  parsed: TS.ParsedCommandLine,
  example: string | undefined,
  terminal: Terminal,
): Line[] {
  const tsconfig = String(parsed.options.configFilePath);
  const folder = folderOf(tsconfig);
  const install = installedPackage("aspect-weaver", folder) ? [] : ["npm install aspect-weaver"];
  if (parsed.options.noEmit || parsed.options.emitDeclarationOnly) {
    const builds = "node_modules/aspect-weaver/docs/builds.md";
    return [
      `This tsconfig emits no JavaScript, so add the plugin for your bundler or test runner: see ${builds}.`,
      ...install.map(commandLine),
    ];
  }

  const { command, reason } = chooseBuild(folder);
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
  const version = installedVersion("typescript", folder);
  if (version === undefined) {
    return { command: OWN_BUILD, reason: "No TypeScript is installed, so aspect-weaver builds with its own." };
  }
  const major = parseInt(version);
  if (major >= 7) {
    return {
      command: OWN_BUILD,
      reason: `TypeScript ${version} runs no plugins, so aspect-weaver builds with its own.`,
    };
  }
  const patch = installedVersion("ts-patch", folder);
  // ts-patch 3 starts at TypeScript 5, and ts-patch 4 at TypeScript 6.
  if (patch !== undefined && parseInt(patch) >= 3 && major >= parseInt(patch) + 2) {
    return { command: "npx tspc", reason: `TypeScript ${version} and ts-patch ${patch} are installed.` };
  }
  const alternative = major >= 5 ? "; with ts-patch@3.3, 'npx tspc' would work too" : "";
  return { command: OWN_BUILD, reason: `TypeScript ${version} is installed${alternative}.` };
}
