import fs from "node:fs";
import type { Compiler } from "../../transformer/compiler.js";
import { loadConfig } from "../../transformer/config/load.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { findCompiler } from "../../transformer/hosts/find-compiler.js";
import { folderOf, resolvePath } from "../../transformer/paths.js";
import { Failure } from "../failure.js";
import { type Draft, type EditContext, withConfigListed, withInput, withPlugin } from "../init/edit-tsconfig.js";
import { heirsOf, type Layout, layoutOf, sourceFolderOf } from "../init/layout.js";
import { nextSteps } from "../init/next-steps.js";
import { NEW_TSCONFIG, planStarter, type Starter } from "../init/starter.js";
import { openTextFile } from "../init/text-file.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import { configPathOf, type ProjectOption, readTsconfig, refuseSolution, tsconfigAt } from "../tsconfig.js";

export function init({ project = "." }: ProjectOption, terminal: Terminal): number {
  // Unlike the other commands it does not look upward: the tsconfig there may belong to another project.
  const tsconfig = tsconfigAt(terminal.resolve(project));
  const { ts } = findCompiler(folderOf(tsconfig));
  const created = fs.existsSync(tsconfig) ? [] : [createTsconfig(tsconfig, terminal)];
  refuseSolution(ts, readTsconfig(ts, tsconfig), terminal);
  fs.accessSync(tsconfig, fs.constants.W_OK);

  terminal.progress("Reading the project");
  const before = layoutOf(ts, tsconfig);
  const config = configPathOf(before.parsed.options);
  const sourceFolder = sourceFolderOf(before, tsconfig);
  const starter = fs.existsSync(config) ? undefined : planStarter(ts, before.parsed.options, sourceFolder, config);
  const context = editContext(ts, tsconfig, before, starter);
  for (const [fileName, text] of starter?.files ?? []) created.push(createFile(fileName, text));
  const { changes, isListed } = editTsconfig(context, config);

  const shown = (fileName: string): string => terminal.relative(fileName);
  const done: Line[] = [
    ...created.map((fileName) => [styled("green", "Created"), ` ${shown(fileName)}`]),
    ...(created.includes(tsconfig) ? [] : changes).map((change) => [
      styled("green", "Changed"),
      ` ${shown(tsconfig)}: ${change}`,
    ]),
  ];
  terminal.print([
    ...(done.length > 0 ? done : ["The project is set up already. Nothing was changed."]),
    ...(isListed ? [] : ["", notListed(shown(config))]),
    "",
    ...nextSteps(ts, readTsconfig(ts, tsconfig), starter?.example, terminal),
  ]);
  return 0;
}

function createTsconfig(tsconfig: string, terminal: Terminal): string {
  if (tsconfig.endsWith("/tsconfig.json") && fs.existsSync(folderOf(tsconfig)))
    return createFile(tsconfig, NEW_TSCONFIG);
  throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(tsconfig))}.`);
}

function createFile(fileName: string, text: string): string {
  fs.mkdirSync(folderOf(fileName), { recursive: true });
  fs.writeFileSync(fileName, text, { flag: "wx" });
  return fileName;
}

function editContext(ts: Compiler, tsconfig: string, before: Layout, starter: Starter | undefined): EditContext {
  const { options } = before.parsed;
  const rootDir = before.sourceRoot ?? options.rootDir ?? sourceFolderOf(before, tsconfig);
  // A project with no sources has no layout to keep yet, and gets the usual one.
  const own = options.outDir === undefined ? before : { ...before, sourceRoot: rootDir };
  const heirs = heirsOf(ts, tsconfig).map((heir) => [heir, layoutOf(ts, heir)] as const);
  return {
    ts,
    tsconfig,
    layouts: new Map([[tsconfig, own], ...heirs]),
    added: starter ? [starter.aspect, starter.example] : [],
    rootDir: starter || keepsQualifiedNames(configPathOf(options), rootDir) ? rootDir : undefined,
  };
}

/** Without a `root` in the config, qualified names start at `rootDir`. */
function keepsQualifiedNames(config: string, rootDir: string): boolean {
  const sources = resolvePath(folderOf(config), "src");
  return (
    loadConfig(config).config?.root !== undefined || rootDir === (fs.existsSync(sources) ? sources : folderOf(config))
  );
}

function editTsconfig(context: EditContext, config: string): { changes: readonly string[]; isListed: boolean } {
  const file = openTextFile(context.tsconfig);
  const needed = context.added.reduce<Draft>(
    (draft, fileName) => withInput(draft, fileName, context),
    withPlugin({ text: file.text, changes: [] }, context),
  );
  const listed = withConfigListed(needed, config, context);
  const { text, changes } = listed ?? needed;
  if (text !== file.text) file.write(text);
  return { changes, isListed: listed !== undefined };
}

function notListed(config: string): string {
  return (
    `${config} is not among the tsconfig's inputs: listing it would move the output or be an error. ` +
    "So 'tspc -b' will not see it change. Every other way to build does."
  );
}
