// How the compiled files load each other.
import type { ModuleId } from "./types.js";

/** How a file's output loads other modules. A `script` cannot. */
export type ModuleFormat = "require" | "import" | "script";

/** An import that survives compilation. */
export interface ModuleImport {
  /** Undefined for a package. */
  readonly file: string | undefined;
  /** A local module that this build does not compile, so that its own imports are unknown. */
  readonly isOpaque: boolean;
  /** Where its statement starts. Undefined for `import()`, which loads nothing at first. */
  readonly pos: number | undefined;
}

/** How one file writes its import of a module. */
export interface ImportForm {
  readonly specifier: string;
  /** An ES module imports CommonJS, and finds `module.exports` under `default`. */
  readonly isInterop: boolean;
}

/** A compiled file, as a module. */
export interface ModuleFile {
  readonly fileName: string;
  format(): ModuleFormat;
  imports(): readonly ModuleImport[];
  /** Refuses a module that this file's format cannot load. */
  importForm(module: ModuleId): ImportForm;
}
