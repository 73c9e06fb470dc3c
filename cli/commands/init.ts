import fs from "node:fs";
import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { folderOf } from "../../transformer/paths.js";
import { findCompiler } from "../../project/compilers/find.js";
import { Failure } from "../../project/diagnostics.js";
import { hasAspects, hasConfig, mainProjects, tsconfigAt, tsconfigOf } from "../../project/tsconfig.js";
import { dependsOnWeaver, membersOf } from "../../setup/manifest.js";
import { PendingEdits, readSource } from "../../setup/pending-edits.js";
import { ScriptContext } from "../../setup/script-context.js";
import { fixScripts } from "../../setup/scripts.js";
import { TOOLS } from "../../integrations/tools.js";
import { type Change, formatChanges, nextSteps } from "../init/output.js";
import { type SetUp, setUpProject } from "../init/project.js";
import { NEW_TSCONFIG } from "../init/starter.js";
import type { ProjectOption } from "../projects.js";
import { styled, type Terminal } from "../terminal.js";
import { checkManifest } from "./doctor.js";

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
  checkManifest(folder, terminal);
  terminal.progress("Reading the project");
  const setUp = fs.existsSync(tsconfig) ? setUpExisting(ts, tsconfig) : setUpNew(ts, tsconfig, terminal);
  const { edits, made, results } = fixScripts(new ScriptContext(ts, TOOLS, folder, setUp.edits));

  const changes: Change[] = [
    ...setUp.changes.map((description) => ({ fileName: tsconfigOf(setUp.parsed.options), description })),
    ...made.map(({ edit, description }) => ({ fileName: edit.fileName, description })),
  ];
  const done = formatChanges(edits, changes, isDry, terminal);
  if (!isDry) edits.save();
  terminal.print([...done, ...nextSteps(ts, setUp, results, terminal)]);
}

function setUpNew(ts: Compiler, tsconfig: string, terminal: Terminal): SetUp {
  if (!tsconfig.endsWith("/tsconfig.json") || !fs.existsSync(folderOf(tsconfig))) {
    throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(tsconfig))}.`);
  }
  return setUpProject(ts, tsconfig, new PendingEdits().with({ fileName: tsconfig, text: NEW_TSCONFIG }));
}

function setUpExisting(ts: Compiler, tsconfig: string): SetUp {
  const [project] = mainProjects(ts, tsconfig);
  const parsed = project.commandLine;
  // The plugin entry would cut the project off from the config of its solution.
  const sharesConfig = hasConfig(project) && !hasAspects(parsed.options);
  if (!sharesConfig) return setUpProject(ts, tsconfigOf(parsed.options), new PendingEdits());
  return { edits: new PendingEdits(), changes: [], parsed, example: undefined, unlisted: undefined };
}
