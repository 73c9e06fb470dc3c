import { memoize } from "../../memo.js";
import type { ModuleFile } from "../../model/program.js";

export type Successors = (file: string) => Iterable<string>;

/** Which files load which, by the imports that are written in them. */
export class ImportGraph {
  private readonly files: ReadonlyMap<string, ModuleFile>;

  constructor(files: readonly ModuleFile[]) {
    this.files = new Map(files.map((file) => [file.fileName, file]));
  }

  fileNames(): string[] {
    return [...this.files.keys()];
  }

  file(name: string): ModuleFile {
    return this.files.get(name) as ModuleFile;
  }

  /** The files that loading this one may load. */
  readonly mayLoad = memoize((name: string) =>
    this.file(name)
      .imports()
      .flatMap(({ file }) => file ?? []),
  );

  /** The files that it loads for certain. */
  readonly loads = memoize((name: string) =>
    this.file(name)
      .imports()
      .flatMap(({ file, pos }) => (pos === undefined ? [] : (file ?? []))),
  );

  /** All that has been loaded, or is being loaded, when the file has run. */
  readonly loadedWith = memoize((name: string) => reachable([name], this.loads));
}

/** Adds all that can be reached from `starts` to `found`, which must hold all that its own members reach. */
export function reachable(starts: Iterable<string>, successors: Successors, found = new Set<string>()): Set<string> {
  const pending = [...starts];
  for (const file of pending) {
    if (found.has(file)) continue;
    found.add(file);
    pending.push(...successors(file));
  }
  return found;
}

export function reversed(files: readonly string[], successors: Successors): (file: string) => readonly string[] {
  const predecessors = memoize((_file: string): string[] => []);
  for (const file of files) for (const next of successors(file)) predecessors(next).push(file);
  return predecessors;
}

/** Gives nodes the same group exactly if each leads to the other (Kosaraju's method, without recursion). */
export function findCycles(
  nodes: readonly string[],
  successors: (node: string) => readonly string[],
): Map<string, string> {
  const predecessors = reversed(nodes, successors);
  const groups = new Map<string, string>();
  for (const leader of inFinishingOrder(nodes, successors).reverse()) {
    const pending = groups.has(leader) ? [] : [leader];
    for (const node of pending) {
      if (groups.has(node)) continue;
      groups.set(node, leader);
      pending.push(...predecessors(node));
    }
  }
  return groups;
}

function inFinishingOrder<T>(nodes: readonly T[], successors: (node: T) => readonly T[]): T[] {
  const finished: T[] = [];
  const entered = new Set<T>();
  const stack = nodes.map((node) => ({ node, isLeaving: false }));
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { node, isLeaving } = step;
    if (isLeaving) finished.push(node);
    if (entered.has(node)) continue;
    entered.add(node);
    stack.push({ node, isLeaving: true }, ...successors(node).map((next) => ({ node: next, isLeaving: false })));
  }
  return finished;
}
