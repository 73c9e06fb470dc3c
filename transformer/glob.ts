import fs from "node:fs";
import path from "node:path";
import { braceExpand, escape, Minimatch } from "minimatch";
import { type Place, refuse } from "./diagnostics/problem.js";
import { memoize } from "./memo.js";

/** The folder that a glob leads to with its `../` or its root, and what follows that. */
function splitGlob(glob: string, folder: string): [base: string, rest: string] {
  const pattern = path.posix.normalize(glob.replaceAll("\\", "/")).replace(/\/$/, "");
  const start = path.parse(pattern).root || (/^(?:\.\.\/)*/.exec(pattern)?.[0] ?? "");
  return [path.resolve(folder, start), pattern.slice(start.length).normalize()];
}

/** Tests absolute paths against a glob that starts from `folder`. As in a tsconfig, a folder stands for all in it. */
function compileGlob(glob: string, folder: string): (fileName: string) => boolean {
  const [base, rest] = splitGlob(glob, folder);
  // Brackets are a class of characters to a glob, and part of the name in a route such as `orders/[id]`.
  const spellings = new Set([rest, rest.replace(/[[\]]/g, "\\$&"), escape(rest)]);
  const matchers = (rest === "." ? ["**"] : [...spellings].flatMap((text) => [text, `${text}/**`])).map(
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

/** So that a search from a folder high above the project ends soon. */
const MAX_FOLDERS = 2000;

/** False only if no file matches. Installed packages and hidden folders count only where the glob starts in them. */
export function mayMatchOnDisk(glob: string, folder: string): boolean {
  const matches = compileGlob(glob, folder);
  const [base, rest] = splitGlob(glob, folder);
  const folders = [path.join(base, /^(?:[\w.@-]+\/)*/.exec(rest)?.[0] ?? "")];
  for (const current of folders) {
    if (folders.length > MAX_FOLDERS) return true;
    for (const entry of entriesOf(current)) {
      const fileName = path.join(current, entry.name);
      if (!entry.isDirectory() && matches(fileName)) return true;
      if (entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name)) folders.push(fileName);
    }
  }
  return false;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
