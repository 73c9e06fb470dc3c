import fs from "node:fs";
import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import { applicationsOf } from "../../project/solution.js";
import { configPathOf, type ProjectOption, tsconfigAt } from "../../project/tsconfig.js";
import { Drafts, readSource } from "../../setup/drafts.js";
import { checkManifest, dependsOnWeaver } from "../../setup/manifest.js";
import { Site } from "../../setup/site.js";
import { mendScripts } from "../../setup/verdicts.js";
import { membersOf } from "../../setup/workspace.js";
import { type Change, formatChanges } from "../init/changes.js";
import { nextSteps } from "../init/next-steps.js";
import { type SetUp, setUpProject } from "../init/project.js";
import { NEW_TSCONFIG } from "../init/starter.js";
import { styled, type Terminal } from "../terminal.js";

export function init(
  { project = ".", dryRun = false }: ProjectOption & { readonly dryRun?: boolean },
  terminal: Terminal,
): number {
  // Unlike the other commands it does not look upward: the tsconfig there may belong to another project.
  const tsconfig = tsconfigAt(terminal.resolve(project));
  const packages = packagesToSetUp(tsconfig);
  if (packages.length === 0) initProject(tsconfig, dryRun, terminal);
  for (const [index, folder] of packages.entries()) {
    terminal.print([...(index > 0 ? [""] : []), [styled("bold", `In ${terminal.relative(folder)}:`)]]);
    initProject(`${folder}/tsconfig.json`, dryRun, terminal);
  }
  return 0;
}

/** At the root of a workspace, those that depend on aspect-weaver. */
function packagesToSetUp(tsconfig: string): string[] {
  const root = folderOf(tsconfig);
  const members = tsconfig.endsWith("/tsconfig.json") && fs.existsSync(root) ? membersOf(root) : [];
  const chosen = members.filter(
    (folder) => fs.existsSync(`${folder}/tsconfig.json`) && dependsOnWeaver(readSource(`${folder}/package.json`)),
  );
  if (members.length === 0 || chosen.length > 0 || fs.existsSync(tsconfig)) return chosen;
  throw new Failure(
    "This is the root of a workspace. Add aspect-weaver to the packages that are to be woven, or name one with -p.",
  );
}

function initProject(tsconfig: string, isDry: boolean, terminal: Terminal): void {
  const folder = folderOf(tsconfig);
  const { ts } = findCompiler(folder);
  checkManifest(readSource(`${folder}/package.json`), terminal);
  terminal.progress("Reading the project");
  const setUp = fs.existsSync(tsconfig) ? setUpExisting(ts, tsconfig, terminal) : setUpNew(ts, tsconfig, terminal);
  const { drafts, made, verdicts } = mendScripts(new Site(ts, folder, setUp.drafts));

  const changes: Change[] = [
    ...setUp.changes.map((description) => ({ fileName: String(setUp.parsed.options.configFilePath), description })),
    ...made.map(({ edit, description }) => ({ fileName: edit.fileName, description })),
  ];
  const done = formatChanges(drafts, changes, isDry, terminal);
  if (!isDry) drafts.save();
  terminal.print([...done, ...nextSteps(ts, setUp, verdicts, terminal)]);
}

function setUpNew(ts: Compiler, tsconfig: string, terminal: Terminal): SetUp {
  if (!tsconfig.endsWith("/tsconfig.json") || !fs.existsSync(folderOf(tsconfig))) {
    throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(tsconfig))}.`);
  }
  return setUpProject(ts, tsconfig, new Drafts().with({ fileName: tsconfig, text: NEW_TSCONFIG }));
}

function setUpExisting(ts: Compiler, tsconfig: string, terminal: Terminal): SetUp {
  const [{ parsed, config }] = applicationsOf(ts, tsconfig, terminal);
  // The plugin entry would cut the project off from a config that it borrows.
  if (config === configPathOf(parsed.options))
    return setUpProject(ts, String(parsed.options.configFilePath), new Drafts());
  return { drafts: new Drafts(), changes: [], parsed, example: undefined, unlisted: undefined };
}
