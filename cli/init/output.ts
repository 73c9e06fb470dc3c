// What `init` prints: what it has done to each file or would do, and what is left to do.
import type { Compiler } from "../../transformer/compiler.js";
import { installedPackage } from "../../transformer/package-json.js";
import { folderOf } from "../../transformer/paths.js";
import { isJavaScriptProject, tsconfigOf } from "../../project/tsconfig.js";
import type { PendingEdits } from "../../setup/pending-edits.js";
import type { ScriptResult } from "../../setup/scripts.js";
import { REGISTER } from "../../integrations/node/setup.js";
import { runsTsPatch } from "../../integrations/tsc/setup.js";
import { formatScripts } from "../commands/doctor.js";
import { formatDiff } from "../diff.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import type { SetUp } from "./project.js";

const OWN_BUILD = "npx aspect-weaver build";

export interface Change {
  readonly fileName: string;
  readonly description: string;
}

/** What `edits` has beyond `earlier`. To be called before they are saved. A dry run shows the text too. */
export function formatChanges(
  earlier: PendingEdits,
  edits: PendingEdits,
  changes: readonly Change[],
  isDry: boolean,
  terminal: Terminal,
): Line[] {
  const edited = [...edits.edited].filter(([fileName, text]) => earlier.read(fileName)?.text !== text);
  if (edited.length === 0) return ["Nothing was changed."];
  const [created, changed] = isDry ? ["Would create", "Would change"] : ["Created", "Changed"];
  return edited.flatMap(([fileName, text]) => {
    const name = terminal.relative(fileName);
    const old = earlier.read(fileName);
    const descriptions = changes.filter((change) => change.fileName === fileName).map(({ description }) => description);
    const heading = old?.text
      ? [...new Set(descriptions)].map((description) => [styled("green", changed), ` ${name}: ${description}`])
      : [[styled("green", created), ` ${name}`]];
    return isDry ? [...heading, ...formatDiff(old?.text ?? "", text), ""] : heading;
  });
}

/** The scripts that `init` could not fix, and how to see advice at work. */
export function nextSteps(ts: Compiler, setUp: SetUp, results: readonly ScriptResult[], terminal: Terminal): Line[] {
  const folder = folderOf(tsconfigOf(setUp.parsed.options));
  const install = installedPackage("aspect-weaver", folder) ? [] : ["npm install aspect-weaver"];
  const weaves = results.some(({ status }) => status === "weaves");
  const paragraphs = [
    setUp.unlisted === undefined ? [] : [notListed(terminal.relative(setUp.unlisted))],
    linkedTsconfig(setUp, terminal),
    sourceMapHint(setUp, terminal),
    formatScripts(results),
    weaves ? withScripts(setUp, install) : withoutScripts(ts, setUp, install, terminal),
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? ["", ...lines] : []));
}

function linkedTsconfig({ parsed, linesToAdd = [] }: SetUp, terminal: Terminal): Line[] {
  if (linesToAdd.length === 0) return [];
  return [
    `${terminal.relative(tsconfigOf(parsed.options))} is a link to a file outside the project, so it is left alone. ` +
      "Only tspc needs these lines. Put them into a tsconfig of the project's own, which extends that file:",
    ...linesToAdd.map((line) => `  ${line}`),
  ];
}

function sourceMapHint({ parsed, isCompiled }: SetUp, terminal: Terminal): Line[] {
  const { options } = parsed;
  if (!isCompiled || options.emitDeclarationOnly || options.sourceMap || options.inlineSourceMap) return [];
  return [
    "Woven output is longer than its source. For true lines in stack traces, " +
      `set "sourceMap": true in ${terminal.relative(tsconfigOf(options))}, and run node with --enable-source-maps.`,
  ];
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
  const tsconfig = tsconfigOf(parsed.options);
  const argument = (fileName: string): string => terminal.relative(fileName).replace(/^.*[^\w./-].*$/, '"$&"');
  if (example !== undefined && isJavaScriptProject(parsed)) {
    const run = `node --import ${REGISTER} ${argument(example)}`;
    return ["Plain node does not weave. Next:", "", ...[...install, run].map(commandLine)];
  }
  if (parsed.options.noEmit || parsed.options.emitDeclarationOnly) {
    const builds = "node_modules/aspect-weaver/docs/reference/builds.md";
    return [
      `This tsconfig emits no JavaScript, so add the plugin for your bundler or test runner: see ${builds}.`,
      ...install.map(commandLine),
    ];
  }

  const { command, reason } = chooseBuild(folderOf(tsconfig));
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
