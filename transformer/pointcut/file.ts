import { braceExpand } from "minimatch";
import { compileGlob } from "../config/glob.js";
import { type Place, refuse } from "../diagnostics/problem.js";

/** Each pair of braces multiplies the number of patterns that minimatch makes. */
const MAX_ALTERNATIVES = 1000;

/** Like `compileGlob`, but refuses a glob that minimatch would choke on. */
export function checkedGlob(glob: string, folder: string, place: Place): (fileName: string) => boolean {
  if (braceExpand(glob, { braceExpandMax: MAX_ALTERNATIVES + 1 }).length > MAX_ALTERNATIVES) {
    refuse("limit", place, `The braces in this glob make more than ${MAX_ALTERNATIVES} patterns, which is the limit.`);
  }
  try {
    return compileGlob(glob, folder);
  } catch (cause) {
    return refuse("limit", place, `This glob is too complex: ${(cause as Error).message}.`);
  }
}
