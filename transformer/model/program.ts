// The compiled files of a program: their join points, and how they load each other.
import type { Place } from "../diagnostics/problem.js";
import type { OwnDecorators } from "./annotations.js";
import type { StaticJoinPoint, Whereabouts } from "./join-points.js";
import type { ModuleId, Range, TypeWorld } from "./types.js";

/** All of a kind, none, or those that are written in certain places. */
export type WantedPlaces = boolean | ((where: Whereabouts) => boolean);

/** The executions of named functions are always wanted. */
export interface WantedJoinPoints {
  readonly calls?: WantedPlaces;
  readonly gets?: WantedPlaces;
  readonly sets?: WantedPlaces;
  readonly handlers?: boolean;
  readonly callbacks?: boolean;
}

export interface ProjectFile extends ModuleFile {
  readonly start: Place;
  joinPoints(wanted: WantedJoinPoints): readonly StaticJoinPoint[];
  /** Whether the range lies in a function declaration, which other modules can call before this one has run. */
  isHoisted(range: Range): boolean;
  /** The calls of `assertWoven`. */
  assertions(): readonly Range[];
  ownDecorators(): OwnDecorators;
}

export interface ProgramModel {
  /** Every file that this build compiles to JavaScript. */
  readonly files: readonly ProjectFile[];
  readonly world: TypeWorld;
}

/** How a file's output loads other modules. A `script` cannot. */
export type ModuleFormat = "require" | "import" | "script";

/** An import of a local module that survives compilation, and may be carried out while its file loads. */
export interface ModuleImport {
  /** Undefined for a module that this build does not compile, so that its own imports are unknown. */
  readonly file: string | undefined;
  /** Where its statement starts. Undefined for a call that may as well be made later, or never. */
  readonly pos: number | undefined;
}

/** How one file writes its import of a module. */
export interface ImportForm {
  readonly specifier: string;
  /** An ES module imports CommonJS, and finds `module.exports` under `default`. */
  readonly isInterop: boolean;
  /** Node could load the module as it is written, without the host that runs the importing file. */
  readonly isNative: boolean;
}

/** The most that a file's top level may do with the rest of the project, through its imports or through globals. */
export type LoadTimeUse = "nothing" | "reads" | "calls";

/** A compiled file, as a module. */
export interface ModuleFile {
  readonly fileName: string;
  /** Names the file in the runtime. */
  key(): string;
  format(): ModuleFormat;
  imports(): readonly ModuleImport[];
  loadTimeUse(): LoadTimeUse;
  /** Whether it has an `export =` that survives compilation. */
  assignsExports(): boolean;
  /** Refuses a module that this file's format cannot load. */
  importForm(module: ModuleId): ImportForm;
}
