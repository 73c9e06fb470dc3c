import type { Place } from "../diagnostics/problem.js";
import type { JoinPoint } from "./join-points.js";
import type { ModuleId, Range, TypeWorld } from "./types.js";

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

export interface ProjectFile {
  readonly fileName: string;
  readonly start: Place;
  format(): ModuleFormat;
  imports(): readonly ModuleImport[];
  /** Refuses a module that this file's format cannot load. */
  importForm(module: ModuleId): ImportForm;
  joinPoints(wanted: { readonly calls: boolean; readonly handlers: boolean }): readonly JoinPoint[];
  /** Whether the range lies in a function declaration, which other modules can call before this one has run. */
  isHoisted(range: Range): boolean;
  /** The calls of `assertWoven`. */
  assertions(): readonly Range[];
}

export interface ProgramModel {
  /** Every file that this build compiles to JavaScript. */
  readonly files: readonly ProjectFile[];
  readonly world: TypeWorld;
}
