import type { Place, Written } from "../diagnostics/problem.js";
import type {
  AdviceDefinition,
  AspectSettings,
  NamedPointcut,
  PointcutText,
  ReadyMadeSettings,
} from "../model/aspects.js";

/** `aspects.config.json`, with all that it extends merged in. */
export interface Config {
  readonly folder: string;
  /** The package that woven code imports the runtime and the bundled aspects from. */
  readonly runtimePackage: string;
  /** Absolute. */
  readonly root: string | undefined;
  /** Whether `include` and `exclude` let this file be advised. */
  readonly selects: (fileName: string) => boolean;
  /** An editor has narrowed `selects` to one file, so the checks that search the whole project are left out. */
  readonly isNarrowed?: boolean;
  readonly pointcuts: ReadonlyMap<string, NamedPointcut>;
  readonly aspects: readonly AspectEntry[];
  /** Those that were active when it was read. */
  readonly profiles: readonly string[];
  readonly declarations: readonly Declaration[];
  readonly unmatched: "warning" | "error" | "ignore";
}

export interface AspectEntry extends AspectSettings, ReadyMadeSettings {
  readonly module: Written;
  readonly className: Written | undefined;
  /** Undefined where the class's decorators are to say. */
  readonly advice: readonly AdviceDefinition[] | undefined;
  readonly place: Place;
}

/** An entry of `declare`. */
export interface Declaration {
  readonly severity: "error" | "warning";
  readonly pointcut: PointcutText;
  readonly message: string;
}
