// `file("glob")`
import { type Hint, warning } from "../../diagnostics/problem.js";
import { quote, suggest } from "../../diagnostics/suggest.js";
import type { Whereabouts } from "../../model/join-points.js";
import { isInPreset, relativePath } from "../../paths.js";
import { checkedGlob, mayMatchOnDisk } from "../../glob.js";
import { differs } from "../mismatch.js";
import { resultOf } from "../test.js";
import { printQuoted } from "../syntax/print.js";
import { COST, type Designator } from "./designator.js";

/** All but `glob` is filled in by `resolve`. */
export interface OfGlob {
  readonly glob: string;
  readonly folder?: string;
  readonly matches?: (fileName: string) => boolean;
}

const START = "Globs start from the config's folder.";

function holdsAt({ matches }: OfGlob, where: Whereabouts): boolean {
  return matches?.(where.file) ?? false;
}

export const file: Designator<OfGlob> = {
  cost: COST.place,
  parse: (scanner) => ({ glob: scanner.takeQuoted() ?? scanner.expected("a glob in quotes, as in file('src/**')") }),
  print: ({ glob }) => printQuoted(glob),
  resolve: ({ glob, place }, { folder }) => ({ folder, matches: checkedGlob(glob, folder, place) }),
  holdsAt,
  match: (node, { joinPoint }) => resultOf(holdsAt(node, joinPoint)),
  explain: ({ glob, folder = "." }, { joinPoint }) =>
    differs("its file is", relativePath(folder, joinPoint.file), glob),
  nearMiss: (node, { joinPoints }) =>
    joinPoints().some((joinPoint) => holdsAt(node, joinPoint))
      ? undefined
      : `No woven file matches ${quote(node.glob)}. ${START}`,
  mistakes({ glob, folder = ".", matches = () => true, place }, { fileNames }) {
    // Projects share configs, and a tsconfig may leave out the tests that a glob is about.
    if (isInPreset(place) || fileNames.some(matches) || mayMatchOnDisk(glob, folder)) return [];
    const names = fileNames.map((fileName) => relativePath(folder, fileName));
    return [
      warning("deadDesignator", place, `The glob ${quote(glob)} matches no file.`, misspeltPart(glob, names) ?? START),
    ];
  },
};

/** The first folder or file name in the glob that no path has, if one that is close to it exists. */
function misspeltPart(glob: string, paths: readonly string[]): Hint | undefined {
  const known = new Set(paths.flatMap((path) => path.split("/")));
  const unknown = glob.split("/").find((part) => /^[\w-][\w.-]*$/.test(part) && !known.has(part));
  return unknown === undefined ? undefined : suggest(unknown, known);
}
