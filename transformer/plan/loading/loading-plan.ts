import type { ImportForm, ModuleFormat } from "../../model/modules.js";
import type { ModuleId } from "../../model/types.js";

/** The part of a file's plan that says what it loads, and when. */
export interface LoadingPlan {
  readonly format: ModuleFormat;
  readonly runtime: ModuleId;
  /** How to import each module that the rest of the plan mentions. */
  readonly imports: Readonly<Record<ModuleId, ImportForm>>;
  /** Modules to load although this file takes nothing from them. */
  readonly preloads: readonly ModuleId[];
  /**
   * Set if an import may call one of the file's advised functions before the file has run: where that import starts.
   * The aspects must be within reach before it.
   */
  readonly reenteredAt: number | undefined;
  /** Set if the file must tell the runtime when its top level starts and ends. */
  readonly progress: ProgressReport | undefined;
}

export interface ProgressReport {
  readonly fileKey: string;
  /** The aspects that import this file, and cannot give advice before it has run. */
  readonly waiting: readonly WaitingAspect[];
  /** The aspects in this file that import files which they advise. */
  readonly own: readonly OwnAspect[];
  /** The file has an `export =`, which must take effect before an aspect is loaded. */
  readonly assignsExports: boolean;
}

export interface OwnAspect {
  readonly key: string;
  /** The keys of the files that it imports, and that may yet run after it. */
  readonly cycle: readonly string[];
}

export interface WaitingAspect {
  readonly key: string;
  readonly module: ModuleId;
  /** How this file has the aspect loaded, should nothing else have. */
  readonly loader: "require" | "import" | undefined;
}
