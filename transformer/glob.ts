import path from "node:path";
import { braceExpand, escape, Minimatch } from "minimatch";
import { type Place, refuse } from "./diagnostics/problem.js";
import { memoize } from "./memo.js";

/** Tests absolute paths against a glob that starts from `folder`. As in a tsconfig, a folder stands for all in it. */
function compileGlob(glob: string, folder: string): (fileName: string) => boolean {
  const pattern = path.posix.normalize(glob.replaceAll("\\", "/")).replace(/\/$/, "");
  const start = path.parse(pattern).root || (/^(?:\.\.\/)*/.exec(pattern)?.[0] ?? "");
  const [base, rest] = [path.resolve(folder, start), pattern.slice(start.length).normalize()];
  // Brackets are a class of characters to a glob, and part of the name in a route such as `orders/[id]`.
  const readings = new Set([rest, rest.replace(/[[\]]/g, "\\$&"), escape(rest)]);
  const matchers = (rest === "." ? ["**"] : [...readings].flatMap((text) => [text, `${text}/**`])).map(
    (text) => new Minimatch(text, { dot: true, nocomment: true, nonegate: true }),
  );
  return memoize((fileName) => {
    const relative = path.relative(base, fileName).replaceAll("\\", "/").normalize();
    // `**` does not match `..`, yet a config in a subfolder means every file by it.
    const subject = rest.startsWith("**") ? relative.replace(/^(\.\.\/)+/, "") : relative;
    return matchers.some((matcher) => matcher.match(subject));
  });
}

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
