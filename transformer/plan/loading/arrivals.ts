// How an aspect gets loaded when a program starts from a file that is late for it.
import type { AspectCode } from "../../model/aspects.js";
import { type ImportGraph, reachable } from "./import-graph.js";
import type { Lateness, Needs } from "./lateness.js";

/**
 * - `required`: the last late file to finish requires it. That takes CommonJS throughout.
 * - `imported`: its advised files import it after all, since nothing in the cycle that this closes cares for order.
 * - `deferred`: the files that import late ones import it too. Failing that, the runtime loads it as soon as it can.
 */
export type Arrival = "required" | "imported" | "deferred";

export class Arrivals {
  private readonly arrivals = new Map<AspectCode, Arrival>();

  constructor(
    private readonly graph: ImportGraph,
    private readonly lateness: Lateness,
    private readonly needs: Needs,
  ) {
    for (const [aspect, files] of lateness.lateFiles) this.arrivals.set(aspect, this.choose(aspect, [...files]));
  }

  /** Undefined if no file is late for the aspect. */
  of(aspect: AspectCode): Arrival | undefined {
    return this.arrivals.get(aspect);
  }

  /**
   * The files of a deferred aspect that are not late, but may call a late one back while the aspect's other imports
   * are half loaded. The runtime must not load the aspect then.
   */
  bystandersOf(aspect: AspectCode): string[] {
    const { graph, lateness } = this;
    if (this.of(aspect) !== "deferred") return [];
    const advised = this.advisedLateFiles(aspect).filter((file) => file !== aspect.module);
    const imports = [...lateness.closureOf(aspect)].filter((file) => file !== aspect.module);
    return [...new Set(imports.flatMap(lateness.mayLoad))].filter(
      (file) =>
        !lateness.lateIn(file).has(aspect) &&
        graph.file(file).format() !== "script" &&
        graph.file(file).loadTimeUse() === "calls" &&
        !advised.every((late) => graph.loadedWith(late).has(file)),
    );
  }

  private choose(aspect: AspectCode, lateFiles: readonly string[]): Arrival {
    if (lateFiles.every((file) => this.graph.file(file).format() === "require")) return "required";
    return this.advisedLateFiles(aspect).every((file) => this.canImport(file, aspect)) ? "imported" : "deferred";
  }

  private advisedLateFiles(aspect: AspectCode): string[] {
    return [...(this.lateness.lateFiles.get(aspect) ?? [])].filter((file) => this.needs.get(file)?.has(aspect));
  }

  /** Whether all that the import would move ahead of the file can run at any time. */
  private canImport(file: string, aspect: AspectCode): boolean {
    const { graph } = this;
    if (file === aspect.module || graph.file(file).format() !== "import" || !this.runsAnyTime(aspect.module)) {
      return false;
    }
    const isInCycle = reachable(graph.mayLoad(file), graph.mayLoad).has(file);
    const loaded = reachable([aspect.module], this.mayLoadAtMost);
    return !isInCycle && [...loaded].every((other) => graph.loadedWith(file).has(other) || this.runsAnyTime(other));
  }

  /** Any other aspect may come to be imported by its late files too. */
  private readonly mayLoadAtMost = (file: string): string[] => [
    ...this.lateness.mayLoad(file),
    ...[...this.lateness.lateIn(file)].map(({ module }) => module),
  ];

  /** A woven file takes its timely aspects from their modules while it loads, and an aspect may advise its own. */
  private runsAnyTime(name: string): boolean {
    const file = this.graph.file(name);
    const isLate = (aspect: AspectCode): boolean => this.lateness.lateIn(name).has(aspect);
    const needs = [...(this.needs.get(name) ?? [])];
    return (
      file.format() === "import" &&
      file.loadTimeUse() === "nothing" &&
      needs.every((aspect) => isLate(aspect) && aspect.module !== name)
    );
  }
}
