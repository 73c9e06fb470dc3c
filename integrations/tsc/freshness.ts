// An incremental build emits a file again only if its version has changed. So the version must cover its weaving.
import { randomUUID } from "node:crypto";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { Weaving } from "../../transformer/weaver.js";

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
  // The builder takes a file for emitted although an error kept it back. This has it emitted after the mend.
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
