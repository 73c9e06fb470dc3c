// What matching has made of one file. While the file and the types that it sees stay the same, so does this.
import { groupBy } from "../group-by.js";
import type { Advice } from "./advice.js";
import type { FlowEntry } from "./flows.js";
import type { Matching } from "./matching.js";
import type { SitePlan } from "./plan.js";
import { collectSupport } from "./support.js";

export interface FileOutcome {
  readonly sites: readonly SitePlan[];
  /** As in `Matching`, by their places in the list of all advice. */
  readonly selecting: readonly number[];
  readonly applied: readonly number[];
  /** The keys of the flows that start in the file. */
  readonly flows: readonly string[];
}

/** The advice and the flows that have a part in some file. */
export interface Reach {
  readonly selecting: ReadonlySet<Advice>;
  readonly applied: ReadonlySet<Advice>;
  readonly flows: ReadonlySet<string>;
}

export type FileReach = Omit<FileOutcome, "sites">;

export function reachByFile(
  advice: readonly Advice[],
  { matches, selectingIn }: Matching,
  entries: readonly FlowEntry[],
): (fileName: string) => FileReach {
  const [matchesIn, entriesIn] = [groupBy(matches, fileOf), groupBy(entries, fileOf)];
  const places = (some: Iterable<Advice> = []): number[] => [...new Set(some)].map((one) => advice.indexOf(one));
  return (fileName) => ({
    selecting: places(selectingIn.get(fileName)),
    applied: places(matchesIn.get(fileName)?.flatMap(({ applications }) => applications.map((one) => one.advice))),
    flows: [...new Set(entriesIn.get(fileName)?.map(({ flow }) => flow.key))],
  });
}

function fileOf({ joinPoint }: Pick<FlowEntry, "joinPoint">): string {
  return joinPoint.file;
}

export function reachOf(advice: readonly Advice[], files: readonly FileReach[]): Reach {
  const at = (key: "selecting" | "applied"): Set<Advice> =>
    new Set(files.flatMap((file) => file[key]).map((place) => advice[place] as Advice));
  return { selecting: at("selecting"), applied: at("applied"), flows: new Set(files.flatMap(({ flows }) => flows)) };
}

/** Whether its sites name a place in one of these files, which an edit there moves. */
export function dependsOn({ sites }: FileOutcome, fileNames: readonly string[]): boolean {
  const supportIn = collectSupport(new Map([["", sites]]));
  return fileNames
    .map(supportIn)
    .some(({ classes, markers, annotations }) => classes.size + markers.size + annotations.size > 0);
}
