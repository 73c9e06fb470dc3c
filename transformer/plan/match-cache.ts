// What one plan leaves to the next, so that after an edit in a function only its file is planned again. Plain data.
import { groupBy } from "../collections.js";
import type { LoadTimeUse, ModuleImport, ProgramModel } from "../model/program.js";
import type { Advice } from "./advice.js";
import type { FlowEntry } from "./flows.js";
import type { Matching } from "./matching.js";
import type { SitePlan } from "./plan.js";
import { collectSupport } from "./files.js";

interface ModuleFacts {
  imports?: readonly ModuleImport[];
  loadTimeUse?: LoadTimeUse;
}

export class MatchCache {
  constructor(
    /** What matching has made of each file. */
    readonly files = new Map<string, FileMatches>(),
    /** The files whose functions have had a part in the plans of other files. */
    readonly crossFileReads = new Set<string>(),
    private readonly modules = new Map<string, ModuleFacts>(),
    private annotations = "",
  ) {}

  /** Plans name aspects by their places in a list, which changes with the first and the last use of an annotation. */
  useAnnotations(names: readonly string[]): void {
    if (this.annotations !== names.join()) this.files.clear();
    this.annotations = names.join();
  }

  /** Whether the rest holds after an edit in the file's functions. */
  canForget(fileName: string): boolean {
    return this.files.size > 0 && !this.crossFileReads.has(fileName);
  }

  without(edited: readonly string[]): MatchCache {
    const isLeft = ([fileName]: [string, unknown]): boolean => !edited.includes(fileName);
    const files = [...this.files].filter(isLeft).filter(([, matches]) => !dependsOn(matches, edited));
    return new MatchCache(
      new Map(files),
      this.crossFileReads,
      new Map([...this.modules].filter(isLeft)),
      this.annotations,
    );
  }

  /** The model, with what is cached of how each file loads. */
  wrap(model: ProgramModel): ProgramModel {
    const files = model.files.map((file): typeof file => {
      const facts = this.modules.get(file.fileName) ?? {};
      this.modules.set(file.fileName, facts);
      return {
        ...file,
        imports: () => (facts.imports ??= file.imports()),
        loadTimeUse: () => (facts.loadTimeUse ??= file.loadTimeUse()),
      };
    });
    return { ...model, files };
  }
}

export interface FileMatches {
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

export type FileReach = Omit<FileMatches, "sites">;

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
function dependsOn({ sites }: FileMatches, fileNames: readonly string[]): boolean {
  const supportIn = collectSupport(new Map([["", sites]]));
  return fileNames
    .map(supportIn)
    .some(({ classes, markers, annotations }) => classes.size + markers.size + annotations.size > 0);
}
