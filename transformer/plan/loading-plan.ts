import type { ImportForm, ModuleFormat } from "../model/modules.js";
import type { ModuleId } from "../model/types.js";

/** The part of a file's plan that says what it loads, and when. */
export interface LoadingPlan {
  readonly format: ModuleFormat;
  /** How to import each module that the rest of this plan mentions. */
  readonly imports: Readonly<Record<ModuleId, ImportForm>>;
  /** Aspects to load although this file takes nothing from them. */
  readonly preloads: readonly ModuleId[];
  /**
   * Set if an import may call one of the file's advised functions before the file has run: where that import starts.
   * The aspects must be imported before it.
   */
  readonly reenteredAt: number | undefined;
  /** The aspects that import this file and advise it, or something that it imports. */
  readonly loadedBy: readonly { readonly key: string; readonly module: ModuleId | undefined }[];
}
