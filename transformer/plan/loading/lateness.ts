// Decides which files can load an aspect before they run, so that weaving never adds an import cycle.
//
// A file is *late* for an aspect that, in the end, imports it. It reaches the aspect through the runtime, and the duty
// to have the aspect loaded passes to the files that import it, up to those that are not late.
import { lazy, memoize } from "../../memo.js";
import type { AspectCode } from "../../model/aspects.js";
import { type ImportGraph, reachable, reversed } from "./import-graph.js";

/** The aspects of the project whose advice each file calls. */
export type Needs = ReadonlyMap<string, ReadonlySet<AspectCode>>;

interface Duty {
  readonly file: string;
  readonly aspect: AspectCode;
}

export class Lateness {
  /** The aspects that must be loaded before the file runs, and can be. */
  readonly timelyIn = memoize((_file: string) => new Set<AspectCode>());
  readonly lateIn = memoize((_file: string) => new Set<AspectCode>());
  /** The files that are late for each aspect that has any. */
  readonly lateFiles = new Map<AspectCode, Set<string>>();

  private readonly closures = new Map<AspectCode, Set<string>>();
  private readonly importersOf = lazy(() => reversed(this.graph.fileNames(), this.graph.mayLoad));
  private readonly timelyUsersOf = memoize((_module: string): string[] => []);

  constructor(
    private readonly graph: ImportGraph,
    needs: Needs,
  ) {
    const duties = [...needs].flatMap(([file, aspects]) => [...aspects].map((aspect) => ({ file, aspect })));
    // Of two imports that would close a cycle the second is left out. An aspect's own file, which may be the program's
    // entry, goes first, so that it is not the one to run unadvised.
    const homes = new Set(duties.map(({ aspect }) => aspect.module));
    duties.sort((left, right) => Number(homes.has(right.file)) - Number(homes.has(left.file)));
    for (const duty of duties) duties.push(...this.discharge(duty));
  }

  /** The files that loading this one may load once it is woven. */
  readonly mayLoad = (file: string): string[] => [
    ...this.graph.mayLoad(file),
    ...[...this.timelyIn(file)].map(({ module }) => module),
  ];

  /** All that loading the aspect may load, its own file included. */
  closureOf(aspect: AspectCode): ReadonlySet<string> {
    const closure = this.closures.get(aspect) ?? reachable([aspect.module], this.mayLoad);
    this.closures.set(aspect, closure);
    return closure;
  }

  /** Gives the duties that follow. */
  private discharge({ file, aspect }: Duty): Duty[] {
    if (this.timelyIn(file).has(aspect) || this.lateIn(file).has(aspect)) return [];
    return this.closureOf(aspect).has(file) ? this.makeLate(file, aspect) : this.makeTimely(file, aspect);
  }

  private makeLate(file: string, aspect: AspectCode): Duty[] {
    this.lateIn(file).add(aspect);
    this.lateFiles.set(aspect, (this.lateFiles.get(aspect) ?? new Set<string>()).add(file));
    return [...this.importersOf()(file), ...this.timelyUsersOf(file)].map((importer) => ({ file: importer, aspect }));
  }

  private makeTimely(file: string, aspect: AspectCode): Duty[] {
    this.timelyIn(file).add(aspect);
    this.timelyUsersOf(aspect.module).push(file);
    for (const closure of this.closures.values()) {
      if (closure.has(file)) reachable([aspect.module], this.mayLoad, closure);
    }
    return [...this.lateIn(aspect.module)].map((other) => ({ file, aspect: other }));
  }
}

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
  earlyCallersOf(aspect: AspectCode): string[] {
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
