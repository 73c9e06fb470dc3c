// An edit stays within its file if it is made in the bodies of functions, and leaves the types that they give.
import type { MatchCache } from "../../transformer/plan/match-cache.js";
import { isCompiled } from "../../transformer/program/compiler-api/program.js";
import { outlineOf, typedOutlineOf } from "../../transformer/program/outline.js";
import type { Compilation } from "../compilers/compilation.js";

/** `matchCache` is that of the plan of `before`. */
export function areLocal(
  edited: readonly string[],
  before: Compilation,
  after: Compilation,
  matchCache: MatchCache,
): boolean {
  const namesIn = ({ program }: Compilation): string => program.files.map(({ fileName }) => fileName).join("\n");
  const staysWithin = (fileName: string): boolean => {
    const [old, now] = [before.program.file(fileName), after.program.file(fileName)];
    if (!old || !now || !isCompiled(now) || !matchCache.canForget(now.fileName)) return false;
    const [was, is] = [old.tree(), now.tree()];
    if (outlineOf(before.program, was) !== outlineOf(after.program, is)) return false;
    if (typedOutlineOf(before.program, was) === typedOutlineOf(after.program, is)) return true;
    const declarations = after.declarationsOf(is);
    return declarations !== undefined && declarations === before.declarationsOf(was);
  };
  return namesIn(before) === namesIn(after) && edited.every(staysWithin);
}
