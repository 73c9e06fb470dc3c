// An incremental build emits a file again only if its version has changed. So the version must cover its weaving.
// The set-ups in which the weaver is not asked at all get a warning.
import { randomUUID } from "node:crypto";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { type Problem, warning } from "../../transformer/diagnostics/problem.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { relativePath, resolvePath } from "../../transformer/paths.js";
import type { Program } from "../../transformer/program/compiler-api/program.js";
import { projectFolderOf } from "../../transformer/program/modules/resolve-module.js";
import type { Weaving } from "../../transformer/weaver.js";
import { tsconfigOf } from "../../project/tsconfig.js";

interface Versioned {
  version?: string;
}

export function versionOf(file: TS.SourceFile): string | undefined {
  return (file as Versioned).version;
}

/** Under `--incremental`, `-b` and `--watch`. */
export function isIncremental(program: TS.Program): boolean {
  return program.getSourceFiles().some((file) => versionOf(file) !== undefined);
}

export function emittedFiles(program: TS.Program): TS.SourceFile[] {
  return program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile);
}

/** To be called before a builder has seen the program. */
export function stampVersions(program: TS.Program, weaver: Weaving): void {
  for (const file of emittedFiles(program)) setStamp(file, stampOf(file, weaver));
}

function stampOf(file: TS.SourceFile, weaver: Weaving): string {
  // The builder takes a file for emitted although an error kept it back. This has it emitted after the fix.
  if (weaver.hasErrors) return "failed";
  // A watcher passes over a change of the config unless some version differs from the one that it remembers.
  if (weaver.isIdle) return "idle";
  return weaver.fingerprint(file.fileName);
}

/** Has a watcher emit these files in its next round. */
export function markForNextRound(files: readonly TS.SourceFile[]): void {
  const stamp = randomUUID();
  for (const file of files) setStamp(file, stamp);
}

function setStamp(file: TS.SourceFile, stamp: string): void {
  (file as Versioned).version = versionOf(file)?.replace(/(?:\+woven:.*)?$/, stamp && `+woven:${stamp}`);
}

/** A watcher watches the files that its host is asked for, and waits for those that its program misses. */
export function watchFiles(ts: Compiler, program: TS.Program, host: TS.CompilerHost, names: readonly string[]): void {
  const missing = (program as unknown as WithMissingFiles).getMissingFilePaths();
  for (const fileName of names.filter((name) => !host.getSourceFile(name, ts.ScriptTarget.JSON))) {
    const path = host.getCanonicalFileName(fileName);
    if (missing instanceof Map) missing.set(path, fileName);
    else if (!missing.includes(path)) missing.push(path);
  }
}

interface WithMissingFiles {
  /** A list in older versions. */
  getMissingFilePaths(): Map<string, string> | string[];
}

/** `-b` judges by a tsconfig's own list of files whether a project is up to date, before it loads any plugin. */
export function warnOfUnlistedInputs(program: Program, inputs: readonly string[]): Problem[] {
  if (!isSolutionBuild(program)) return [];
  const folder = projectFolderOf(program);
  const listed = new Set(program.rootNames.map((name) => resolvePath(program.currentDirectory, name)));
  return inputs
    .filter((fileName) => !listed.has(fileName))
    .map((fileName) => {
      const name = relativePath(folder, fileName);
      const tsconfig = relativePath(program.currentDirectory, tsconfigOf(program.options));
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
