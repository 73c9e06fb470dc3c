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
import { newTsconfig } from "../init/new-tsconfig.js";
import { type Change, formatChanges, nextSteps } from "../init/output.js";
import { type SetUp, setUpProject } from "../init/project.js";
import type { ProjectOption } from "../projects.js";
import { type Line, styled, type Terminal } from "../terminal.js";
import { checkManifest } from "./doctor.js";

export function init(
  { project = ".", dryRun = false }: ProjectOption & { readonly dryRun?: boolean },
  terminal: Terminal,
): number {
  // Unlike the other commands it does not look upward: the tsconfig there may belong to another project.
  const tsconfig = tsconfigAt(terminal.resolve(project));
  const packages = packagesToSetUp(tsconfig);
  const report: Line[] = [];
  // The packages of a workspace are written together, so that a failure in one leaves them all as they were.
  let edits = new PendingEdits();
  for (const one of packages.length > 0 ? packages.map(tsconfigAt) : [tsconfig]) {
    if (report.length > 0) report.push("");
    if (packages.length > 0) report.push([styled("bold", `In ${terminal.relative(folderOf(one))}:`)]);
    const planned = planEdits(one, edits, dryRun, terminal);
    report.push(...planned.report);
    edits = planned.edits;
  }
  if (!dryRun) edits.save();
  terminal.print(report);
  return 0;
}

/** At the root of a workspace, those that depend on aspect-weaver, or else the applications that its tool knows. */
function packagesToSetUp(tsconfig: string): string[] {
  const root = folderOf(tsconfig);
  if (!isDefault(tsconfig) || !fs.existsSync(root)) return [];
  const members = membersOf(root);
  const dependents = members.filter((folder) => dependsOnWeaver(readSource(`${folder}/package.json`)));
  const context = new ScriptContext(findCompiler(root).ts, TOOLS, root);
  const chosen = dependents.length > 0 ? dependents : TOOLS.flatMap((tool) => tool.applicationsOf?.(context) ?? []);
  if (members.length === 0 || chosen.length > 0 || fs.existsSync(tsconfig)) return chosen;
  throw new Failure(
    "This is the root of a workspace. Add aspect-weaver to the packages that are to be woven, or name one with -p.",
  );
}

function isDefault(tsconfig: string): boolean {
  return /\/[jt]sconfig\.json$/.test(tsconfig);
}

/** Adds one project's edits to the earlier ones. */
function planEdits(
  tsconfig: string,
  earlier: PendingEdits,
  isDry: boolean,
  terminal: Terminal,
): { edits: PendingEdits; report: Line[] } {
  const folder = folderOf(tsconfig);
  const { ts } = findCompiler(folder);
  checkManifest(folder, terminal);
  terminal.progress("Reading the project");
  const isNew = isDefault(tsconfig) && fs.existsSync(folder) && !earlier.hasText(tsconfig);
  if (!isNew && !earlier.has(tsconfig)) {
    throw new Failure(`Cannot find the tsconfig ${quote(terminal.relative(tsconfig))}.`);
  }
  const setUp = isNew ? setUpNew(ts, tsconfig, earlier) : setUpExisting(ts, tsconfig, earlier);
  const { edits, made, results } = fixScripts(new ScriptContext(ts, TOOLS, folder, setUp.edits));

  const changes: Change[] = [
    ...setUp.changes.map((description) => ({ fileName: tsconfigOf(setUp.parsed.options), description })),
    ...made.flatMap(({ edits, description }) => edits.map(({ fileName }) => ({ fileName, description }))),
  ];
  const done = formatChanges(earlier, edits, changes, isDry, terminal);
  return { edits, report: [...done, ...nextSteps(ts, setUp, results, terminal)] };
}

/** An empty one keeps its name, since a tsconfig.json would hide a jsconfig.json beside it. */
function setUpNew(ts: Compiler, tsconfig: string, earlier: PendingEdits): SetUp {
  const made = newTsconfig(ts, folderOf(tsconfig));
  const fileName = earlier.has(tsconfig) ? tsconfig : made.fileName;
  return setUpProject(ts, fileName, earlier.with({ ...made, fileName }));
}

function setUpExisting(ts: Compiler, tsconfig: string, edits: PendingEdits): SetUp {
  const [project] = mainProjects(ts, tsconfig);
  const parsed = project.commandLine;
  // The plugin entry would cut the project off from the config of its solution.
  const sharesConfig = hasConfig(project) && !hasAspects(parsed.options);
  return sharesConfig ? { edits, changes: [], parsed } : setUpProject(ts, tsconfigOf(parsed.options), edits);
}
