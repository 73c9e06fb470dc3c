// A package, as the tools see it. It takes each command of a script to the tool that knows its program.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { loadConfig } from "../transformer/config/load.js";
import { error, isError, type Problem, type SourceText } from "../transformer/diagnostics/problem.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { memoize } from "../transformer/memo.js";
import { folderOf, isPath, relativePath, resolvePath } from "../transformer/paths.js";
import { CONFIG_NAME } from "../transformer/weaver.js";
import { nearestTsconfig } from "../project/files.js";
import { configPathOf, followReferences, parseTsconfig, tsconfigAt } from "../project/tsconfig.js";
import { splitScript, type Word } from "./command-line.js";
import { dependsOnWeaver, scriptsOf } from "./manifest.js";
import { PendingEdits, readSource } from "./pending-edits.js";
import { type Command, type ShellState, type Tool, type ToolFinding, unknown, unwoven } from "./tool.js";

const ASSIGNMENT = /^(\w+)=([^]*)$/;

export class ScriptContext {
  /** Where the commands examined so far have had `aspect-weaver weave` write. */
  readonly wovenFolders = new Set<string>();

  constructor(
    readonly ts: Compiler,
    readonly tools: readonly Tool[],
    readonly folder: string,
    readonly edits = new PendingEdits(),
  ) {}

  /** `forwarded` are the arguments that the caller adds, as after `npm run test --`. */
  examineScript(name: string, shell: ShellState, forwarded: readonly Word[] = []): readonly ToolFinding[] {
    const script = scriptsOf(this.manifestOf(shell.folder)).get(name);
    const caller = `${shell.folder} ${name}`;
    if (!script) return [unknown(`There is no script ${quote(name)}.`)];
    if (shell.callers.includes(caller)) return [unknown(`The script ${quote(name)} runs itself.`)];
    return this.examineLine(script, { ...shell, callers: [...shell.callers, caller] }, forwarded);
  }

  examineLine(line: Word, outer: ShellState, forwarded: readonly Word[] = []): readonly ToolFinding[] {
    const enclosing: ShellState[] = [];
    let shell = outer;
    return splitScript(line).flatMap(({ words, operator }, index, links) => {
      const added = operator === "" ? forwarded : [];
      const isLink = added.length === 0 && [links[index - 1]?.operator ?? "", operator].every(isSequence);
      const changed = afterBuiltIn(words, shell);
      const findings = changed ? [] : this.examine([...words, ...added], shell, isLink);
      if (operator === "(") enclosing.push(shell);
      shell = (operator === ")" ? enclosing.pop() : changed) ?? shell;
      return findings;
    });
  }

  examine([program, ...args]: readonly Word[], shell: ShellState, isLink = false): readonly ToolFinding[] {
    if (!program) return [];
    if (ASSIGNMENT.test(program.value)) return this.examine(args, withAssignment(shell, program));
    const name = program.value.replace(/^.*node_modules[\\/]\.bin[\\/]|(?<=.)@[^/]*$|\.(?:cmd|exe)$/g, "");
    const command: Command = { ...shell, name, program, args, isLink };
    const tool = this.tools.find(({ programs }) => programs.includes(name));
    if (!tool) return [unknown(`${quote(name)} is not a program that aspect-weaver knows.`)];
    const findings = tool.examine(command, this);
    return tool.isRunner ? findings : this.givenAspects(findings, command);
  }

  manifestOf(folder: string): SourceText | undefined {
    return this.read(resolvePath(folder, "package.json"));
  }

  readonly read = memoize((fileName: string) => this.edits.read(fileName));

  /** The first of these files that exists. */
  find(folder: string, names: readonly string[]): SourceText | undefined {
    return names.map((name) => this.read(resolvePath(folder, name))).find(Boolean);
  }

  /** A path, for a message. */
  shown(fileName: string): string {
    return relativePath(this.folder, fileName) || ".";
  }

  /** That of the tsconfig at `path`, or else of the nearest, then all that it refers to. None if there is none. */
  projectsAt(folder: string, path?: string): TS.ParsedCommandLine[] {
    const nearest = (): string | undefined => nearestTsconfig(folder, (fileName) => this.edits.has(fileName));
    const tsconfig = path === undefined ? nearest() : tsconfigAt(resolvePath(folder, path));
    return tsconfig !== undefined && this.edits.has(tsconfig) ? this.#projectsUnder(tsconfig) : [];
  }

  hasAspects(projects: readonly TS.ParsedCommandLine[]): boolean {
    return projects.some(({ options }) => this.edits.has(configPathOf(options)));
  }

  readonly #projectsUnder = memoize((tsconfig: string) => {
    const system = this.edits.system(this.ts);
    const { all } = followReferences(this.ts, parseTsconfig(this.ts, tsconfig, system), system);
    return all.map(({ commandLine }) => commandLine);
  });

  /** With no config a tool weaves nothing, and with a broken one it fails. To set it up would only do harm. */
  givenAspects(findings: readonly ToolFinding[], { folder }: ShellState, tsconfig?: string): readonly ToolFinding[] {
    if (findings.length === 0) return findings;
    const projects = this.projectsAt(folder, tsconfig);
    const fault = this.hasAspects(projects) ? this.#faultIn(projects) : this.#lackOfConfig(folder, tsconfig);
    if (!fault) return findings;
    // The config decides on built code only through the build.
    return findings.map((finding) => (finding.status === "output" ? finding : { ...fault, builds: finding.builds }));
  }

  #lackOfConfig(folder: string, tsconfig: string | undefined): ToolFinding {
    return (folder === this.folder || dependsOnWeaver(this.manifestOf(folder))) && tsconfig === undefined
      ? unwoven(`There is no ${CONFIG_NAME} beside a tsconfig.`, "run 'aspect-weaver init'")
      : unknown(`There is no ${CONFIG_NAME} for ${this.shown(resolvePath(folder, tsconfig ?? "."))}.`);
  }

  #faultIn(projects: readonly TS.ParsedCommandLine[]): ToolFinding | undefined {
    const config = projects.map(({ options }) => configPathOf(options)).find((name) => this.mistakesIn(name)[0]);
    if (config === undefined) return undefined;
    const message = `${this.shown(config)} has an error: ${this.mistakesIn(config)[0]?.message}`;
    return unwoven(message, this.edits.hasText(config) ? `correct ${this.shown(config)}` : "run 'aspect-weaver init'");
  }

  /** The errors in an aspect config that show without a program. One that `init` is writing has none. */
  readonly mistakesIn = memoize((config: string): readonly Problem[] =>
    this.edits.edited.has(config) || !this.edits.has(config) ? [] : errorsInConfig(config),
  );
}

function errorsInConfig(fileName: string): Problem[] {
  const { config, problems } = loadConfig(fileName);
  const missing = (config?.aspects ?? []).flatMap(({ module: { text, place } }) => {
    // Any other specifier takes a compiler to resolve.
    const isSource = isPath(text) && /\.[cm]?tsx?$/.test(text);
    const isMissing = isSource && !readSource(resolvePath(folderOf(place.source.fileName), text))?.text;
    return isMissing ? error("unknownModule", place, `The module ${quote(text)} is missing or empty.`) : [];
  });
  return [...problems.filter(isError), ...missing];
}

function isSequence(operator: string): boolean {
  return ["", "&&", ";", "\n"].includes(operator);
}

/** For the commands that follow a `cd` or an `export`. Undefined after any other. */
function afterBuiltIn([program, ...args]: readonly Word[], shell: ShellState): ShellState | undefined {
  if (program?.value === "cd") return { ...shell, folder: resolvePath(shell.folder, args[0]?.value ?? ".") };
  return program?.value === (process.platform === "win32" ? "set" : "export")
    ? args.reduce(withAssignment, shell)
    : undefined;
}

function withAssignment(shell: ShellState, { value: assignment }: Word): ShellState {
  const [, name, value = ""] = ASSIGNMENT.exec(assignment) ?? [];
  if (name === undefined) return shell;
  return { ...shell, env: { ...shell.env, [name]: value.replaceAll(`$${name}`, () => shell.env[name] ?? "") } };
}
