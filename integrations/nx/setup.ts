// Nx keeps its tasks in targets, and often has no scripts at all.
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { resolvePath } from "../../transformer/paths.js";
import { Arguments, implied, wordOfJson } from "../../setup/command-line.js";
import { nodeIn, valueIn } from "../../setup/json.js";
import { scriptsOf } from "../../setup/manifest.js";
import type { ScriptContext } from "../../setup/script-context.js";
import {
  building,
  runsOutput,
  type ShellState,
  type Tool,
  type ToolFinding,
  unknown,
  unwoven,
  weaves,
} from "../../setup/tool.js";
import { REGISTER } from "../node/setup.js";
import { examineEsbuildTarget } from "./esbuild.js";
import { type NxProject, nxRootOf, type NxTarget, projectIn, projectsUnder, targetsOf } from "./projects.js";

const VALUED = "-t --target --targets -p --project --projects -c --configuration --exclude --parallel --base --head";
const OWN_COMMANDS =
  /^(?:g|generate|add|graph|show|list|report|reset|sync.*|format.*|migrate|release|repair|init|connect)$/;
/** Executors that neither compile the project's code nor run it. */
const UNRELATED = /^nx:noop$|:(?:lint|prune-lockfile|copy-workspace-modules|release-publish|verdaccio)$/;

export const nx: Tool = {
  programs: ["nx"],
  isRunner: true,
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const [verb = "", ...operands] = args.operands.map(({ value }) => value);
    const root = nxRootOf(command.folder, context);
    if (verb === "" || OWN_COMMANDS.test(verb)) return [];
    if (root === undefined) return [unknown("nx finds no nx.json.")];

    const isMany = verb === "run-many" || verb === "affected";
    const [name, target = ""] =
      verb === "run" ? (operands[0] ?? "").split(":") : [operands[0] ?? args.value("--project"), verb];
    const targets = isMany
      ? [...args.values("-t --target --targets").flatMap((list) => list.split(",")), ...operands]
      : [target];
    const own = isMany ? undefined : projectIn(command.folder, root, context);
    const named = isMany ? undefined : name;
    const projects = own && (named ?? own.name) === own.name ? [own] : selected(root, named, context);
    const found = projects.flatMap((project) => targets.map((one) => examineNamed(project, one, command, context)));
    if (found.some(Boolean)) return found.flatMap((findings) => findings ?? []);
    return targets.every((one) => /lint|typecheck/.test(one))
      ? []
      : [unknown(`Cannot find Nx's target ${quote(targets.join())}.`)];
  },
  tasksOf(context) {
    const root = nxRootOf(context.folder, context);
    if (root === undefined) return [];
    const projects =
      root === context.folder
        ? selected(root, undefined, context)
        : [projectIn(context.folder, root, context) ?? []].flat();
    return projects.flatMap((project) =>
      [...targetsOf(project, context).keys()].map((target) => `nx run ${project.name}:${target}`),
    );
  },
  applicationsOf(context) {
    const { folder: root } = context;
    const projects = nxRootOf(root, context) === root ? projectsUnder(root, context) : [];
    const applications = projects.filter((project) => project.folder !== root && isApplication(project, context));
    return applications.map(({ folder }) => folder);
  },
};

/** The one of that name. With no name, those that use the weaver, or else the applications. */
function selected(root: string, name: string | undefined, context: ScriptContext): NxProject[] {
  const all = projectsUnder(root, context);
  if (name !== undefined) return all.filter((project) => project.name === name || project.name.endsWith(`/${name}`));
  const woven = all.filter(({ folder }) => context.hasAspects(context.projectsAt(folder, ".")));
  return woven.length > 0 ? woven : all.filter((project) => isApplication(project, context));
}

/** A library is woven by the config of the application that compiles it. */
function isApplication({ name, folder, source, path }: NxProject, context: ScriptContext): boolean {
  const type = valueIn(source, ...path, "projectType");
  const isOne = type === undefined ? context.find(folder, ["tsconfig.app.json"]) : type === "application";
  return !!isOne && !name.endsWith("e2e") && !!context.find(folder, ["tsconfig.json"]);
}

/** Undefined where the project has no such target. */
function examineNamed(
  project: NxProject,
  name: string,
  outer: ShellState,
  context: ScriptContext,
): readonly ToolFinding[] | undefined {
  const caller = `${project.folder} nx ${name}`;
  if (outer.callers.includes(caller)) return [unknown(`The target ${quote(name)} runs itself.`)];
  const shell = { folder: project.folder, env: outer.env, callers: [...outer.callers, caller] };
  const target = targetsOf(project, context).get(name);
  if (target) return examineTarget(project, target, shell, context);
  return scriptsOf(context.manifestOf(project.folder)).has(name) ? context.examineScript(name, shell) : undefined;
}

function examineTarget(
  project: NxProject,
  target: NxTarget,
  shell: ShellState,
  context: ScriptContext,
): readonly ToolFinding[] {
  if (target.kind === "inferred") return context.examineLine(implied(target.command), shell);
  if (target.kind === "script") return context.givenAspects([examineShebang(target.source)], shell);

  const { source, root } = project;
  const option = (key: string): unknown => valueIn(source, ...target.path, "options", key);
  const executor = String(valueIn(source, ...target.path, "executor") ?? "nx:run-commands").replace("@nrwl/", "@nx/");
  switch (executor) {
    case "@nx/esbuild:esbuild":
      return context.givenAspects(examineEsbuildTarget(project, target.path, context).map(building), shell);
    case "@nx/js:node":
      return [runsOutput("what Nx has built")];
    case "@nx/jest:jest":
      return context.examine(["jest", "--config", resolvePath(root, String(option("jestConfig")))].map(implied), shell);
    case "nx:run-commands": {
      const listed = nodeIn(source, ...target.path, "options", "commands")?.children ?? [];
      const lines = [
        nodeIn(source, ...target.path, "command"),
        nodeIn(source, ...target.path, "options", "command"),
        ...listed,
      ];
      const folder = resolvePath(root, String(option("cwd") ?? ".").replace("{projectRoot}", project.folder));
      return lines.flatMap((line) => {
        if (line?.type === "string") return context.examineLine(wordOfJson(source, line), { ...shell, folder });
        return line ? [unknown("Nx runs a command that has options of its own.")] : [];
      });
    }
    default:
      return UNRELATED.test(executor)
        ? []
        : [unknown(`${quote(executor)} is not an executor that aspect-weaver knows.`)];
  }
}

/** Nx gives tsx the options that the file's first line has. */
function examineShebang(source: SourceText): ToolFinding {
  const [line = ""] = source.text.split(/\r?\n/);
  if (line.includes(REGISTER)) return weaves(`The first line of the script loads ${REGISTER}.`);
  const wanted = line.replace(/^#!\/usr\/bin\/env (?:-S )?tsx\b/, `#!/usr/bin/env -S tsx --import ${REGISTER}`);
  const edit = wanted === line ? undefined : { ...source, text: wanted + source.text.slice(line.length) };
  return unwoven(
    "Nx runs tsx without the weaver.",
    `give tsx the option '--import ${REGISTER}' in the line with #!`,
    edit,
  );
}
