// What advised sites need from files other than their own, and from the top level of their own.
import { memoize } from "../memo.js";
import type { KeptAnnotation, MarkerDeclaration } from "../model/annotations.js";
import type { ClassAnnouncement, ModuleId } from "../model/types.js";
import { type Test, type Value, walk } from "../pointcut/test.js";
import { partsOfSite, type SitePlan } from "./plan.js";

/** By key, so that each is there once. */
export interface Support {
  readonly classes: Map<string, ClassAnnouncement>;
  readonly markers: Map<string, MarkerDeclaration>;
  readonly annotations: Map<string, KeptAnnotation & { isPublished: boolean }>;
  /** Libraries whose classes this file tests for. */
  readonly modules: Set<ModuleId>;
}

export function collectSupport(sitesByFile: ReadonlyMap<string, readonly SitePlan[]>): (file: string) => Support {
  const supportIn = memoize((_file: string): Support => ({
    classes: new Map(),
    markers: new Map(),
    annotations: new Map(),
    modules: new Set(),
  }));

  const keep = (source: KeptAnnotation, isRemote: boolean): void => {
    const { annotations } = supportIn(source.file);
    annotations.set(source.key, { ...source, isPublished: isRemote || !!annotations.get(source.key)?.isPublished });
    if (source.kind === "carried") for (const call of source.calls) keep(call, false);
  };

  const note = (file: string, part: Exclude<Test, boolean> | Value): void => {
    if (part.kind === "instance" && part.of.via === "announcement")
      supportIn(part.of.file).classes.set(part.of.key, part.of);
    if (part.kind === "instance" && part.of.via === "import") supportIn(file).modules.add(part.of.module);
    if (part.kind !== "annotation") return;
    const { source, isRemote } = part;
    if (source.kind !== "constant") keep(source, isRemote);
    else if (source.marker) supportIn(source.marker.file).markers.set(source.marker.key, source.marker);
  };

  for (const [file, sites] of sitesByFile) {
    for (const root of sites.flatMap(partsOfSite)) walk(root, (part) => note(file, part));
  }
  return supportIn;
}
