import { groupBy } from "../group-by.js";
import type { CompilableAdvice } from "../model/aspects.js";
import type { SitePlan } from "./plan.js";

/** The around advice that some site calls by its twin, by the file that must hold the twin. */
export function compiledAdviceByFile(sites: Iterable<readonly SitePlan[]>): Map<string, CompilableAdvice[]> {
  const calls = [...sites].flat().flatMap(({ layers }) => layers.flatMap((layer) => layer.calls));
  return groupBy(new Set(calls.flatMap(({ compiled }) => compiled ?? [])), ({ file }) => file);
}
