// Decides how each file gets its aspects, so that weaving never adds an import cycle.
//
// A file imports an aspect unless the aspect, in the end, imports that file. Then the file is *late*: it reaches the
// aspect through the runtime, and the duty to load the aspect passes to the files that import it.
import { groupBy } from "../group-by.js";
import { lazy, memoize } from "../memo.js";
import type { AspectCode } from "../model/aspects.js";
import type { ProjectFile } from "../model/program.js";
import { findCycles } from "./cycles.js";

export class Loading {
  private readonly files: ReadonlyMap<string, ProjectFile>;
  /** The aspects that each file is given an import of. */
  private readonly added = memoize((_file: string) => new Set<AspectCode>());
  private readonly late = memoize((_file: string) => new Set<AspectCode>());
  private readonly announced = new Set<AspectCode>();
  /** The files that loading each aspect loads, its own included. */
  private readonly closures = new Map<AspectCode, Set<string>>();

  private readonly importers = lazy(() =>
    groupBy(
      [...this.files.values()].flatMap((file) =>
        file.imports().map((imported) => ({ from: file.fileName, to: imported.file })),
      ),
      ({ to }) => to,
    ),
  );

  private readonly cycles = lazy(() => findCycles([...this.files.keys()], (file) => this.loadedBy(file)));

  constructor(files: readonly ProjectFile[], needs: ReadonlyMap<string, ReadonlySet<AspectCode>>) {
    this.files = new Map(files.map((file) => [file.fileName, file]));
    const pending = [...needs].flatMap(([file, aspects]) =>
      [...aspects].filter(({ home }) => home).map((aspect) => ({ file, aspect })),
    );
    for (const { file, aspect } of pending) pending.push(...this.supply(file, aspect));
  }

  /** Whether the aspect tells the runtime of itself, and woven files look it up there. */
  isAnnounced(aspect: AspectCode): boolean {
    return this.announced.has(aspect);
  }

  announcedIn(file: string): AspectCode[] {
    return [...this.announced].filter(({ module }) => module === file);
  }

  preloadsOf(file: string): AspectCode[] {
    return [...this.added(file)].filter((aspect) => this.announced.has(aspect));
  }

  /** The aspects that this file is late for. */
  lateFor(file: string): AspectCode[] {
    return [...this.late(file)];
  }

  /** Where the first import starts that may lead back to the file. */
  reentryOf(file: ProjectFile): number | undefined {
    const leadsBack = (target: string | undefined): boolean =>
      target !== undefined && this.cycles().get(target) === this.cycles().get(file.fileName);
    const starts = file
      .imports()
      .flatMap(({ file: target, isOpaque, pos }) => (pos !== undefined && (isOpaque || leadsBack(target)) ? pos : []));
    return starts.length > 0 ? Math.min(...starts) : undefined;
  }

  /** Sees that the aspect is loaded whenever the file is, and gives the duties that follow from that. */
  private supply(file: string, aspect: AspectCode): { file: string; aspect: AspectCode }[] {
    if (this.added(file).has(aspect) || this.late(file).has(aspect)) return [];
    if (aspect.kind === "class" && aspect.exportName === undefined) this.announced.add(aspect);

    if (this.closureOf(aspect).has(file)) {
      this.late(file).add(aspect);
      this.announced.add(aspect);
      return this.importersOf(file)
        .filter(
          (importer) => this.closureOf(aspect).has(importer) || !this.writtenImports(importer).includes(aspect.module),
        )
        .map((importer) => ({ file: importer, aspect }));
    }
    this.added(file).add(aspect);
    for (const closure of this.closures.values()) if (closure.has(file)) this.extend(closure, aspect.module);
    return this.lateFor(aspect.module).map((other) => ({ file, aspect: other }));
  }

  private importersOf(target: string): string[] {
    const isAspect = [...this.closures.keys()].some(({ module }) => module === target);
    const byWeaving = isAspect
      ? [...this.files.keys()].filter((file) => [...this.added(file)].some(({ module }) => module === target))
      : [];
    return [...(this.importers().get(target) ?? []).map(({ from }) => from), ...byWeaving];
  }

  private closureOf(aspect: AspectCode): Set<string> {
    if (!this.closures.has(aspect)) this.closures.set(aspect, this.extend(new Set(), aspect.module));
    return this.closures.get(aspect) as Set<string>;
  }

  private extend(closure: Set<string>, start: string): Set<string> {
    const pending = [start];
    for (const file of pending) {
      if (!closure.has(file)) pending.push(...this.loadedBy(file));
      closure.add(file);
    }
    return closure;
  }

  private loadedBy(file: string): string[] {
    return [...this.writtenImports(file), ...[...this.added(file)].map(({ module }) => module)];
  }

  private writtenImports(file: string): string[] {
    return (this.files.get(file)?.imports() ?? []).flatMap((imported) =>
      imported.pos === undefined ? [] : (imported.file ?? []),
    );
  }
}
