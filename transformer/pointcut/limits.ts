// Named pointcuts let a short text stand for a huge one. These limits hold for a pointcut with its names written out.
import { type Place, refuse } from "../diagnostics/problem.js";
import { memoizeWeakly } from "../memo.js";
import { MAX_DEPTH } from "./syntax/scanner.js";
import { operandsOf, type Pointcut } from "./syntax/tree.js";

const MAX_LEVELS = 1000;
const MAX_USES = 1000;

interface Nesting {
  /** Named pointcuts inside each other. */
  readonly names: number;
  /** Those, and the operators between them. */
  readonly levels: number;
}

const nestingOf: (pointcut: Pointcut) => Nesting = memoizeWeakly((pointcut) => {
  const inner = ("inner" in pointcut && pointcut.inner ? [pointcut.inner] : operandsOf(pointcut)).map(nestingOf);
  return {
    names: Math.max(0, ...inner.map(({ names }) => names)) + (pointcut.kind === "named" ? 1 : 0),
    levels: Math.max(0, ...inner.map(({ levels }) => levels)) + 1,
  };
});

/** Gives the pointcut back, unless it is too deep for its place inside `outerNames` and `outerLevels`. */
export function checkNesting(pointcut: Pointcut, outerNames: number, outerLevels: number): Pointcut {
  const { names, levels } = nestingOf(pointcut);
  const tooDeep = (what: string, limit: number): never =>
    refuse("limit", pointcut.place, `${what} are nested more than ${limit} levels deep here, which is the limit.`);
  if (outerNames + names > MAX_DEPTH) tooDeep("Named pointcuts", MAX_DEPTH);
  if (outerLevels + levels > MAX_LEVELS) tooDeep("Named pointcuts and their operators", MAX_LEVELS);
  return pointcut;
}

/** `count`: the different lists of arguments that one named pointcut has been given so far. */
export function checkUses(count: number, place: Place): void {
  if (count < MAX_USES) return;
  refuse("limit", place, `This pointcut is given more than ${MAX_USES} different arguments, which is the limit.`);
}
