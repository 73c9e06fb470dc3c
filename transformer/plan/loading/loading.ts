// Decides what each file does to have its aspects loaded in time. Files are left alone wherever that is safe.
import { lazy, memoize } from "../../memo.js";
import type { AspectCode } from "../../model/aspects.js";
import type { ImportForm, ModuleFile, ModuleFormat } from "../../model/program.js";
import type { ModuleId } from "../../model/types.js";
import type { ImportGraph } from "./import-graph.js";
import { type Arrival, Arrivals, Lateness, type Needs } from "./lateness.js";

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

const LOADERS = { required: "require", deferred: "import", imported: undefined } as const;

export class AspectLoading {
  private readonly lateness: Lateness;
  private readonly arrivals: Arrivals;

  constructor(
    private readonly graph: ImportGraph,
    private readonly needs: Needs,
  ) {
    this.lateness = new Lateness(graph, needs);
    this.arrivals = new Arrivals(graph, this.lateness, needs);
  }

  /** The aspects that tell the runtime of themselves, and that woven files look up there. */
  readonly announced = lazy(() => {
    const used = [...this.needs.values()].flatMap((aspects) => [...aspects]);
    const isHidden = ({ kind, exportName }: AspectCode): boolean => kind === "class" && exportName === undefined;
    return new Set(used.filter((aspect) => isHidden(aspect) || this.arrivals.of(aspect)));
  });

  isLate(file: string, aspect: AspectCode): boolean {
    return this.lateness.lateIn(file).has(aspect);
  }

  /** The announced aspects that the file imports. */
  preloadsOf(file: string): ModuleId[] {
    const own = [...(this.needs.get(file) ?? [])].filter((aspect) =>
      this.isLate(file, aspect) ? this.arrivals.of(aspect) === "imported" : this.announced().has(aspect),
    );
    const forOthers = [...this.lateness.timelyIn(file)].filter((aspect) => this.loadsForOthers(file, aspect));
    return [...own, ...forOthers].map(({ module }) => module);
  }

  progressOf(file: ModuleFile): ProgressReport | undefined {
    const { fileName } = file;
    const late = [...this.lateness.lateIn(fileName)].filter(
      (aspect) => this.arrivals.of(aspect) !== "imported" || this.isAdvised(fileName, aspect),
    );
    const own = late.filter(({ module }) => module === fileName).map((aspect) => this.ownAspect(aspect));
    const waiting = [
      ...late
        .filter(({ module }) => module !== fileName)
        .map((aspect) => waitingAspect(aspect, this.arrivals.of(aspect))),
      ...this.calledEarlyFrom()(fileName).map((aspect) => waitingAspect(aspect)),
    ];
    if (own.length + waiting.length === 0) return undefined;
    return { fileKey: file.key(), waiting, own, assignsExports: file.assignsExports() };
  }

  private ownAspect(aspect: AspectCode): OwnAspect {
    const { graph } = this;
    const imported = this.arrivals.of(aspect) === "deferred" ? [...graph.loadedWith(aspect.module)] : [];
    const cycle = imported.filter(
      (file) => file !== aspect.module && this.isLate(file, aspect) && graph.loadedWith(file).has(aspect.module),
    );
    return { key: keyOf(aspect), cycle: cycle.map((file) => graph.file(file).key()) };
  }

  private isAdvised(file: string, aspect: AspectCode): boolean {
    return this.needs.get(file)?.has(aspect) ?? false;
  }

  /** A file that loads a late one only on demand is not made to load the aspect, and with it that file, at once. */
  private loadsForOthers(file: string, aspect: AspectCode): boolean {
    if (this.arrivals.of(aspect) !== "deferred" || this.graph.file(file).format() !== "import") return false;
    const linked = [...(this.needs.get(file) ?? [])].filter((other) => !this.isLate(file, other));
    const loaded = [...this.graph.loads(file), ...linked.map(({ module }) => module)];
    return !loaded.includes(aspect.module) && loaded.some((target) => this.isLate(target, aspect));
  }

  private readonly calledEarlyFrom = lazy(() => {
    const aspectsOf = memoize((_file: string): AspectCode[] => []);
    for (const aspect of this.lateness.lateFiles.keys()) {
      for (const file of this.arrivals.earlyCallersOf(aspect)) aspectsOf(file).push(aspect);
    }
    return aspectsOf;
  });
}

function waitingAspect(aspect: AspectCode, arrival?: Arrival): WaitingAspect {
  return { key: keyOf(aspect), module: aspect.module, loader: arrival && LOADERS[arrival] };
}

export function keyOf({ home, name }: AspectCode): string {
  return home?.key ?? name;
}
