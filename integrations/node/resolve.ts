// Finds what an import means to the compiler, where Node finds nothing.
import { normalize } from "node:path";
import { folderOf, isFile, isPath, resolvePath } from "../../transformer/paths.js";
import { isInPackage, realPath } from "../../project/files.js";
import type { ProjectPlan } from "../../project/plans/plan-cache.js";

const ENDINGS = [".ts", ".tsx", ".js", ".jsx"];

/** Tries the source of a `.js` file, the endings that were left out, and the tsconfig's `paths`. */
export function findSource(specifier: string, from: string, { aliases }: ProjectPlan): string | undefined {
  if (isInPackage(from)) return undefined;
  const paths = isPath(specifier) ? [resolvePath(folderOf(from), specifier)] : expand(specifier, aliases);
  const found = paths.flatMap(guessesFor).find(isFile);
  return found && normalize(realPath(found));
}

function guessesFor(path: string): string[] {
  const sources = [path.replace(/\.([cm]?)js$/, ".$1ts"), path.replace(/\.jsx?$/, ".tsx")];
  return [...sources, ...[path, `${path}/index`].flatMap((stem) => ENDINGS.map((ending) => stem + ending))];
}

/** Of the patterns that match, the one with the longest start comes first. */
function expand(specifier: string, aliases: ProjectPlan["aliases"]): string[] {
  const matches = Object.entries(aliases).flatMap(([pattern, places]) => {
    const [start = "", end] = pattern.split("*");
    const fits = end === undefined ? specifier === start : specifier.startsWith(start) && specifier.endsWith(end);
    const middle = specifier.slice(start.length, specifier.length - (end ?? "").length);
    return fits ? [{ start, paths: places.map((place) => place.replace("*", () => middle)) }] : [];
  });
  return matches.sort((left, right) => right.start.length - left.start.length).flatMap(({ paths }) => paths);
}

/** The file that Node looked for in vain, where `imports` or `exports` led it there. */
export function missingFileOf(thrown: unknown): string | undefined {
  return /^Cannot find module '(.+\.[cm]?jsx?)'/.exec(String((thrown as Error | undefined)?.message))?.[1];
}
