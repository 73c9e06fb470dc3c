// A function declaration is hoisted, so in an import cycle it can be called before its file has run.
import { groupBy } from "../../collections.js";
import { lazy, memoize } from "../../memo.js";
import type { ModuleImport } from "../../model/program.js";
import { findCycles, type ImportGraph, reachable, reversed } from "./import-graph.js";

/** Stands for the place of an import, in a file that can be entered early though not through one of its own. */
const PAST_ALL_IMPORTS = Number.MAX_SAFE_INTEGER;

export class EarlyCalls {
  /** Of the files that have been explored. */
  private readonly cycles = new Map<string, readonly string[]>();
  private readonly leadingOutside = new Set<string>();

  constructor(private readonly graph: ImportGraph) {}

  /** If the file can be called before it has run: where the first import starts that may lead back to it. */
  reentryOf(name: string): number | undefined {
    const leadsBack = (target: string | undefined): boolean =>
      target === undefined || this.isSameCycle(name, target) || this.leadsOutside(target);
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
    return this.cycleOf(left) === this.cycleOf(right);
  }

  private cycleOf(file: string): readonly string[] {
    if (!this.cycles.has(file)) this.explore(file);
    return this.cycles.get(file) as readonly string[];
  }

  /** Whether it may load code which this build does not compile, and which may import anything. */
  private leadsOutside(file: string): boolean {
    if (!this.cycles.has(file)) this.explore(file);
    return this.leadingOutside.has(file);
  }

  /** Only what the file leads to, so that the imports of the rest of the project need not be read. */
  private explore(start: string): void {
    const { graph, cycles, leadingOutside } = this;
    const unexplored = (file: string): string[] => graph.mayLoad(file).filter((next) => !cycles.has(next));
    const files = [...reachable([start], unexplored)].sort();
    const leaders = findCycles(files, unexplored);
    for (const cycle of groupBy(files, (file) => leaders.get(file)).values())
      for (const member of cycle) cycles.set(member, cycle);

    const isWayOut = ({ file }: ModuleImport): boolean => file === undefined || leadingOutside.has(file);
    const exits = files.filter((name) => graph.file(name).imports().some(isWayOut));
    reachable(exits, reversed(files, graph.mayLoad), leadingOutside);
  }
}
