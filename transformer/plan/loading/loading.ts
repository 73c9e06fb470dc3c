// Decides what each file does to have its aspects loaded in time. Files are left alone wherever that is safe.
import { lazy, memoize } from "../../memo.js";
import type { AspectCode } from "../../model/aspects.js";
import type { ModuleFile } from "../../model/modules.js";
import type { ModuleId } from "../../model/types.js";
import { type Arrival, Arrivals } from "./arrivals.js";
import type { ImportGraph } from "./import-graph.js";
import { Lateness, type Needs } from "./lateness.js";
import type { OwnAspect, ProgressReport, WaitingAspect } from "./loading-plan.js";

const LOADERS = { required: "require", deferred: "import", imported: undefined } as const;

export class Loading {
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
      ...this.bystanding()(fileName).map((aspect) => waitingAspect(aspect)),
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

  private readonly bystanding = lazy(() => {
    const aspectsOf = memoize((_file: string): AspectCode[] => []);
    for (const aspect of this.lateness.lateFiles.keys()) {
      for (const file of this.arrivals.bystandersOf(aspect)) aspectsOf(file).push(aspect);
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
