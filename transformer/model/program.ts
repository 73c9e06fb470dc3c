import type { Place } from "../diagnostics/problem.js";
import type { JoinPoint, Whereabouts } from "./join-points.js";
import type { ModuleFile } from "./modules.js";
import type { Range, TypeWorld } from "./types.js";

export type { ImportForm, ModuleFormat } from "./modules.js";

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
  joinPoints(wanted: WantedJoinPoints): readonly JoinPoint[];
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
