// A function declaration is hoisted, so in an import cycle it can be called before its file has run.
import { groupBy } from "../../group-by.js";
import { lazy, memoize } from "../../memo.js";
import { findCycles } from "./cycles.js";
import { type ImportGraph, reachable, reversed } from "./import-graph.js";

/** Stands for the place of an import, in a file that can be entered early though not through one of its own. */
const PAST_ALL_IMPORTS = Number.MAX_SAFE_INTEGER;

export class EarlyCalls {
  constructor(private readonly graph: ImportGraph) {}

  /** If the file can be called before it has run: where the first import starts that may lead back to it. */
  reentryOf(name: string): number | undefined {
    const leadsBack = (target: string | undefined): boolean =>
      target === undefined || this.isSameCycle(name, target) || this.leadsOutside().has(target);
    const starts = this.graph
      .file(name)
      .imports()
      .flatMap(({ file, pos }) => (leadsBack(file) ? (pos ?? []) : []));
    return starts.length > 0 || this.callersAheadOf(name).length > 0
      ? Math.min(...starts, PAST_ALL_IMPORTS)
      : undefined;
  }

  /** The files that may call an ES module before even its imports have run. All are linked before any runs. */
  callersAheadOf(name: string): readonly string[] {
    return this.graph.file(name).format() === "import" ? this.callers()(name) : [];
  }

  private readonly callers = lazy(() => reversed(this.graph.fileNames(), (file) => this.calledAheadBy(file)));

  private calledAheadBy(caller: string): string[] {
    const { graph } = this;
    const cycle = this.cycleOf(caller);
    const file = graph.file(caller);
    if (cycle.length < 2 || file.format() !== "import" || file.loadTimeUse() !== "calls") return [];

    // Where a file has two ways into the cycle, as a barrel has, the caller may lie down the first.
    const started = new Set(this.forks(cycle) ? [caller, ...this.importsInCycle(caller)] : cycle);
    const finished = [
      ...graph.loads(caller).filter((target) => !this.isSameCycle(caller, target)),
      ...[...started].flatMap((member) => this.importsBeforeCycle(member)),
    ];
    const safe = reachable(finished, graph.loads);
    return [...this.loadedWithCycle(cycle)].filter((target) => !started.has(target) && !safe.has(target));
  }

  private readonly forks = memoize((cycle: readonly string[]) =>
    cycle.some((member) => new Set(this.importsInCycle(member)).size > 1),
  );

  private readonly loadedWithCycle = memoize((cycle: readonly string[]) => reachable(cycle, this.graph.loads));

  private importsInCycle(file: string): string[] {
    return this.graph.loads(file).filter((target) => this.isSameCycle(file, target));
  }

  private importsBeforeCycle(file: string): string[] {
    const imports = this.graph.loads(file);
    const first = imports.findIndex((target) => this.isSameCycle(file, target));
    return imports.slice(0, Math.max(first, 0));
  }

  private isSameCycle(left: string, right: string): boolean {
    return this.leaders().get(left) === this.leaders().get(right);
  }

  private cycleOf(file: string): readonly string[] {
    return this.members().get(this.leaders().get(file)) ?? [];
  }

  private readonly leaders = lazy(() => findCycles(this.graph.fileNames(), this.graph.mayLoad));

  private readonly members = lazy(() => groupBy(this.graph.fileNames(), (file) => this.leaders().get(file)));

  /** The files that may load code which this build does not compile, and which may import anything. */
  private readonly leadsOutside = lazy(() => {
    const { graph } = this;
    const exits = graph.fileNames().filter((name) =>
      graph
        .file(name)
        .imports()
        .some(({ file }) => file === undefined),
    );
    return reachable(exits, reversed(graph.fileNames(), graph.mayLoad));
  });
}
