import type * as TS from "typescript";
import { installedPackage } from "../../transformer/package-json.js";
import { hasSources, weaverEntryOf } from "../../project/tsconfig.js";
import { Arguments, reworded } from "../../setup/command-line.js";
import { scriptsOf } from "../../setup/manifest.js";
import type { ScriptContext } from "../../setup/script-context.js";
import { building, type Command, type Tool, type ToolFinding, unknown, unwoven, weaves } from "../../setup/tool.js";

const VALUED = "-p --project --outDir --rootDir --module -m --target -t --noEmit --emitDeclarationOnly --pretty";
/** Those that `aspect-weaver build` has too. */
const SHARED = "-p --project -w --watch";

export const tsc: Tool = {
  programs: ["tsc", "tsgo", "tspc", "ttsc"],
  examine(command, context) {
    const args = new Arguments(command.args, VALUED);
    const isOn = (name: string): boolean => args.has(name) && args.value(name) !== "false";
    if (["--noEmit", "--emitDeclarationOnly", "--clean --init -v --version --showConfig"].some(isOn)) return [];

    const isBuildMode = args.has("-b --build");
    if (!isBuildMode && args.operands.length > 0) {
      return [
        building(unwoven(`${command.name} compiles files with no tsconfig.`, "build with 'aspect-weaver build'")),
      ];
    }
    const paths = args.operands.length > 0 ? args.operands.map(({ value }) => value) : [args.value("-p --project")];
    const projects = paths.flatMap((path) =>
      context.projectsAt(command.folder, path).slice(0, isBuildMode ? undefined : 1),
    );
    if (projects.length === 0) return [building(unknown(`${command.name} finds no tsconfig.`))];
    const writing = projects.filter((project) => args.has("--noEmit") || writesJavaScript(project));
    if (writing.length === 0) return [];
    const woven = writing.filter((project) => context.hasAspects([project]));
    return context.givenAspects([building(examineCompiler(command, args, woven, context))], command, paths[0]);
  },
};

export function writesJavaScript(project: TS.ParsedCommandLine): boolean {
  const { options, projectReferences } = project;
  return !options.noEmit && !options.emitDeclarationOnly && (hasSources(project) || !projectReferences);
}

function examineCompiler(
  command: Command,
  args: Arguments,
  woven: readonly TS.ParsedCommandLine[],
  context: ScriptContext,
): ToolFinding {
  const { name, program, folder } = command;
  const hasEntry = woven.length > 0 && woven.every(({ options }) => weaverEntryOf(options));
  const canPatch = runsTsPatch(folder);
  if (name === "tspc" || name === "ttsc" || (name === "tsc" && canPatch && patchesOnInstall(command, context))) {
    if (parseInt(installedPackage("typescript", folder)?.version ?? "") >= 7) {
      return unwoven("TypeScript 7 runs no plugins.", `use 'aspect-weaver build' in place of ${name}`);
    }
    if (hasEntry) return weaves(`${name} runs the plugin in the tsconfig.`);
    return unwoven(`The tsconfig that ${name} reads has no entry for the weaver.`, "run 'aspect-weaver init' on it");
  }
  const message = `${name} never loads the weaver.`;
  if (canPatch && hasEntry)
    return unwoven(message, `use tspc for ${name}`, reworded([{ word: program, instead: "tspc" }]));
  return withOwnBuild(message, command, args);
}

function patchesOnInstall({ folder }: Command, context: ScriptContext): boolean {
  const scripts = scriptsOf(context.manifestOf(folder));
  return ["prepare", "postinstall"].some((name) => scripts.get(name)?.value.includes("ts-patch install"));
}

/** The project's compiler goes on checking the types, unless nothing can follow it, as under `--watch`. */
function withOwnBuild(message: string, { name, program, args: words, isLink }: Command, args: Arguments): ToolFinding {
  const isBuildMode = args.has("-b --build");
  const fits = args.named(`${SHARED} -b --build --preserveWatchOutput`).length === args.options.length;
  if (!fits || args.operands.length > 1) {
    return unwoven(message, `use 'aspect-weaver build' for ${name}, and move the options into a tsconfig; or use tspc`);
  }
  const project = args.value("-p --project");
  if (isLink && !isBuildMode && !args.has("-w --watch") && /^[\w./-]*$/.test(project ?? "")) {
    const build = `aspect-weaver build${project ? ` -p ${project}` : ""}`;
    const edit = reworded([{ word: words.at(-1) ?? program, after: ` --noEmit && ${build}` }]);
    return unwoven(message, `give ${name} '--noEmit', and run '${build}' after it`, edit);
  }
  const dropped = args.named("-b --build --preserveWatchOutput").map(({ word }) => ({ word, instead: "" }));
  const projects = args.operands.map((word) => ({ word, before: "-p " }));
  const edit = reworded([{ word: program, instead: "aspect-weaver build" }, ...dropped, ...projects]);
  return unwoven(message, `use 'aspect-weaver build' for ${name}`, edit);
}

/** Whether `tspc` works there. ts-patch 3 starts at TypeScript 5, and ts-patch 4 at TypeScript 6. */
export function runsTsPatch(folder: string): boolean {
  const [compiler = NaN, patch = NaN] = ["typescript", "ts-patch"].map((name) =>
    parseInt(installedPackage(name, folder)?.version ?? ""),
  );
  return patch >= 3 && compiler >= patch + 2 && compiler < 7;
}
