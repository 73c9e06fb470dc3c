// An incremental build emits a file again only if its version has changed. So the version must cover its weaving.
import type * as TS from "typescript";
import type { Weaver } from "../weaver.js";

interface Versioned {
  version?: string;
  scriptSnapshot?: unknown;
}

/** Under `--incremental`, `-b` and `--watch`. A language service keeps versions too, but emits whatever it is asked. */
export function isIncremental(program: TS.Program): boolean {
  return program
    .getSourceFiles()
    .some((file) => (file as Versioned).version !== undefined && !(file as Versioned).scriptSnapshot);
}

export function stampVersions(program: TS.Program, weaver: Weaver): void {
  for (const file of program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile)) {
    // The builder takes a file for emitted although an error kept it back. This stamp has it emitted after the mend.
    const stamp = weaver.hasErrors ? "failed" : weaver.fingerprint(file.fileName);
    const versioned = file as Versioned;
    versioned.version = versioned.version?.replace(/(?:\+woven:\w+)?$/, stamp && `+woven:${stamp}`);
  }
}
