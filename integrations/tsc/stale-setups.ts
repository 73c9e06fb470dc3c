// Warnings for the set-ups in which the weaver is not asked, although its output should change.
import { type Problem, warning } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { relativePath, resolvePath } from "../../transformer/paths.js";
import type { Program } from "../../transformer/program/compiler-api/program.js";
import { projectFolderOf } from "../../transformer/program/modules/resolve-module.js";

/** `-b` judges by a tsconfig's own list of files whether a project is up to date, before it loads any plugin. */
export function warnOfUnlistedInputs(program: Program, inputs: readonly string[]): Problem[] {
  if (!isSolutionBuild(program)) return [];
  const folder = projectFolderOf(program);
  const listed = new Set(program.rootNames.map((name) => resolvePath(program.currentDirectory, name)));
  return inputs
    .filter((fileName) => !listed.has(fileName))
    .map((fileName) => {
      const name = relativePath(folder, fileName);
      const tsconfig = relativePath(program.currentDirectory, String(program.options.configFilePath));
      const cause = `A build with -b will not notice a change of ${quote(name)}, and will keep stale output.`;
      return warning("staleOutput", undefined, `${cause} ${howToList(name, tsconfig)}`);
    });
}

export function warnOfProfiles(program: Program): Problem[] {
  const cause = "A build with -b will not notice a change of ASPECT_PROFILES or NODE_ENV, and will keep stale output.";
  const isAtRisk = isSolutionBuild(program) && !program.ts.sys.args.some((flag) => /^--?(?:f|force)$/i.test(flag));
  return isAtRisk ? [warning("staleOutput", undefined, `${cause} Use \`aspect-weaver build\`, or add --force.`)] : [];
}

function isSolutionBuild(program: Program): boolean {
  return program.options.tscBuild === true || /^--?(?:b|build)$/i.test(program.ts.sys.args[0] ?? "");
}

function howToList(name: string, tsconfig: string): string {
  const listing = `to "include" in ${tsconfig}`;
  if (/\.[cm]?tsx?$/.test(name)) return `Add it ${listing}.`;
  const action = name.endsWith(".json") ? "Add it" : "Give it the ending .json and add it";
  return `${action} ${listing}, and set "resolveJsonModule" and "rootDir" there.`;
}

/** A source transformer is asked only about the files that the compiler has already chosen to emit. */
export const SOURCE_TRANSFORMER_WARNING = warning(
  "staleOutput",
  undefined,
  "With --incremental, -b or --watch, a file is not woven again when only the config, an aspect or a type in another " +
    'file changes. Add "transformProgram": true to the plugin entry. ttsc does not have that: use `aspect-weaver build`.',
);
