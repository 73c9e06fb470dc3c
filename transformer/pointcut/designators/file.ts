// `file("glob")`
import { quote } from "../../diagnostics/suggest.js";
import type { Whereabouts } from "../../model/join-points.js";
import { relativePath } from "../../paths.js";
import { checkedGlob } from "../../glob.js";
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
  nearMiss: (node, joinPoints) =>
    joinPoints.some((joinPoint) => holdsAt(node, joinPoint))
      ? undefined
      : `No woven file matches ${quote(node.glob)}. Globs start from the config's folder.`,
};
