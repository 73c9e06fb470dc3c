// A package, as the hosts see it. It takes each command of a script to the host that knows its program.
import type * as TS from "typescript";
import type { Compiler } from "../transformer/compiler.js";
import { quote } from "../transformer/diagnostics/suggest.js";
import { memoize } from "../transformer/memo.js";
import { relativePath, resolvePath } from "../transformer/paths.js";
import { CONFIG_NAME } from "../transformer/weaver.js";
import { configPathOf, parseTsconfig, referencesOf, tsconfigAt } from "../project/tsconfig.js";
import { HOSTS, RUNNERS } from "../integrations/tools.js";
import type { Drafts, Source } from "./drafts.js";
import { type Command, type Finding, type Setting, unknown, unwoven } from "./host.js";
import { dependsOnWeaver, scriptsOf } from "./manifest.js";
import { splitScript } from "./shell.js";
import type { Word } from "./words.js";

const ASSIGNMENT = /^(\w+)=([^]*)$/;

export class Site {
  /** Where the commands examined so far have had `aspect-weaver weave` write. */
  readonly wovenFolders = new Set<string>();

  constructor(
    readonly ts: Compiler,
    readonly folder: string,
    readonly drafts: Drafts,
  ) {}

  /** `forwarded` are the arguments that the caller adds, as after `npm run test --`. */
  examineScript(name: string, setting: Setting, forwarded: readonly Word[] = []): readonly Finding[] {
    const script = scriptsOf(this.manifestOf(setting.folder)).get(name);
    const caller = `${setting.folder} ${name}`;
    if (!script) return [unknown(`There is no script ${quote(name)}.`)];
    if (setting.callers.includes(caller)) return [unknown(`The script ${quote(name)} runs itself.`)];
    return this.examineLine(script, { ...setting, callers: [...setting.callers, caller] }, forwarded);
  }

  examineLine(line: Word, outer: Setting, forwarded: readonly Word[] = []): readonly Finding[] {
    const enclosing: Setting[] = [];
    let setting = outer;
    return splitScript(line).flatMap(({ words, operator }, index, links) => {
      const added = operator === "" ? forwarded : [];
      const isLink = added.length === 0 && [links[index - 1]?.operator ?? "", operator].every(isSequence);
      const changed = afterBuiltIn(words, setting);
      const findings = changed ? [] : this.examine([...words, ...added], setting, isLink);
      if (operator === "(") enclosing.push(setting);
      setting = (operator === ")" ? enclosing.pop() : changed) ?? setting;
      return findings;
    });
  }

  examine([program, ...args]: readonly Word[], setting: Setting, isLink = false): readonly Finding[] {
    if (!program) return [];
    if (ASSIGNMENT.test(program.value)) return this.examine(args, withAssignment(setting, program));
    const name = program.value.replace(/^.*node_modules[\\/]\.bin[\\/]|(?<=.)@[^/]*$|\.(?:cmd|exe)$/g, "");
    const command: Command = { ...setting, name, program, args, isLink };
    const [runner, host] = [RUNNERS, HOSTS].map((list) => list.find(({ programs }) => programs.includes(name)));
    if (runner) return runner.examine(command, this);
    if (!host) return [unknown(`${quote(name)} is not a program that aspect-weaver knows.`)];
    return this.givenAspects(host.examine(command, this), command);
  }

  manifestOf(folder: string): Source | undefined {
    return this.read(resolvePath(folder, "package.json"));
  }

  readonly read = memoize((fileName: string) => this.drafts.read(fileName));

  /** The first of these files that exists. */
  find(folder: string, names: readonly string[]): Source | undefined {
    return names.map((name) => this.read(resolvePath(folder, name))).find(Boolean);
  }

  /** A path, for a message. */
  shown(fileName: string): string {
    return relativePath(this.folder, fileName) || ".";
  }

  /** That of the tsconfig at `path`, or else of the nearest, then all that it refers to. None if there is none. */
  projectsAt(folder: string, path?: string): TS.ParsedCommandLine[] {
    const nearest = (): string | undefined => this.ts.findConfigFile(folder, (fileName) => this.drafts.has(fileName));
    const tsconfig = path === undefined ? nearest() : tsconfigAt(resolvePath(folder, path));
    const found = new Set(tsconfig === undefined ? [] : [tsconfig]);
    for (const fileName of found) {
      for (const reference of referencesOf(this.ts, this.#parsed(fileName)?.projectReferences)) found.add(reference);
    }
    return [...found].flatMap((fileName) => this.#parsed(fileName) ?? []);
  }

  hasAspects(projects: readonly TS.ParsedCommandLine[]): boolean {
    return projects.some(({ options }) => this.drafts.has(configPathOf(options)));
  }

  readonly #parsed = memoize((tsconfig: string) =>
    this.drafts.has(tsconfig) ? parseTsconfig(this.ts, tsconfig, this.drafts.system(this.ts)) : undefined,
  );

  /** With no config a host weaves nothing, and to wire it would only break it. */
  givenAspects(findings: readonly Finding[], { folder }: Setting, tsconfig?: string): readonly Finding[] {
    if (findings.length === 0 || this.hasAspects(this.projectsAt(folder, tsconfig))) return findings;
    const lack =
      (folder === this.folder || dependsOnWeaver(this.manifestOf(folder))) && tsconfig === undefined
        ? unwoven(`There is no ${CONFIG_NAME} beside a tsconfig.`, "run 'aspect-weaver init'")
        : unknown(`There is no ${CONFIG_NAME} for ${this.shown(resolvePath(folder, tsconfig ?? "."))}.`);
    return findings.map((finding) =>
      ["weaves", "unwoven"].includes(finding.status) ? { ...lack, builds: finding.builds } : finding,
    );
  }
}

function isSequence(operator: string): boolean {
  return ["", "&&", ";", "\n"].includes(operator);
}

/** The setting of the commands that follow a `cd` or an `export`. Undefined after any other. */
function afterBuiltIn([program, ...args]: readonly Word[], setting: Setting): Setting | undefined {
  if (program?.value === "cd") return { ...setting, folder: resolvePath(setting.folder, args[0]?.value ?? ".") };
  return program?.value === (process.platform === "win32" ? "set" : "export")
    ? args.reduce(withAssignment, setting)
    : undefined;
}

function withAssignment(setting: Setting, { value: assignment }: Word): Setting {
  const [, name, value = ""] = ASSIGNMENT.exec(assignment) ?? [];
  if (name === undefined) return setting;
  return { ...setting, env: { ...setting.env, [name]: value.replaceAll(`$${name}`, () => setting.env[name] ?? "") } };
}
