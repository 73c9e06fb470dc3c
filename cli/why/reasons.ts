// Why an advice does not apply at a join point. The matcher decides; this only finds the parts that made it say no.
import type { Place } from "../../transformer/diagnostics/problem.js";
import type { StaticJoinPoint } from "../../transformer/model/join-points.js";
import { type TypeWorld, VOID } from "../../transformer/model/types.js";
import { isInPreset } from "../../transformer/paths.js";
import type { Advice } from "../../transformer/plan/advice.js";
import { designatorOf, printPointcut } from "../../transformer/pointcut/designators/index.js";
import { Matcher } from "../../transformer/pointcut/match.js";
import { kindOf, type Mismatch, mismatch, wrongKind } from "../../transformer/pointcut/mismatch.js";
import { isDesignatorUse, operandsOf, type Pointcut } from "../../transformer/pointcut/syntax/tree.js";

export interface Reason extends Mismatch {
  readonly designator: string | null;
  readonly via: readonly string[];
  readonly place: Place;
}

export function reasonsAgainst(advice: Advice, joinPoint: StaticJoinPoint, world: TypeWorld): Reason[] {
  const { pointcut } = advice;
  const plain = new Matcher(joinPoint, world);
  const matcher = plain.picking(pointcut) ?? plain;
  const general = (cause: Mismatch): Reason[] => [{ ...cause, designator: null, via: [], place: pointcut.place }];
  if (plain.select(pointcut).test !== false) return general(filterMismatch(advice, joinPoint, world));
  if (matcher.match(pointcut).test !== false) return general(wrongKind(kindOf(joinPoint), "function"));
  return failingParts(pointcut, matcher).flatMap(({ part, via }) =>
    mismatchesOf(part, matcher).map((cause) => ({
      ...cause,
      designator: printPointcut(part),
      via,
      place: part.place,
    })),
  );
}

/** The smallest parts that do not match, each once however many named pointcuts lead to it. */
function failingParts(root: Pointcut, matcher: Matcher): { part: Pointcut; via: readonly string[] }[] {
  const seen = new Set<Pointcut>();
  const fails = (pointcut: Pointcut): boolean => matcher.match(pointcut).test === false;
  const visit = (part: Pointcut, via: readonly string[]): { part: Pointcut; via: readonly string[] }[] => {
    if (seen.has(part)) return [];
    seen.add(part);
    if (part.kind === "named" && part.target && !isInPreset(part.target.place))
      return visit(part.target, [...via, part.name]);
    const failing = "operands" in part ? part.operands.filter(fails) : [];
    return failing.length > 0 ? failing.flatMap((operand) => visit(operand, via)) : [{ part, via }];
  };
  return visit(root, []);
}

function mismatchesOf(part: Pointcut, matcher: Matcher): Mismatch[] {
  if (isDesignatorUse(part)) return designatorOf(part).explain(part, matcher);
  if (part.kind !== "not") {
    const isEmpty = operandsOf(part).length === 0;
    const cause = isEmpty ? "this @Pointcut is empty, and matches nothing" : "it is not among what this preset selects";
    return [mismatch("designator", printPointcut(part), "", cause)];
  }
  const excluded = printPointcut(part.operand);
  return [mismatch("negation", printPointcut(part), excluded, `it matches ${excluded}, which the '!' rules out`)];
}

/** The pointcut matches, and the type of the `returning` or `throwing` parameter rules the join point out. */
function filterMismatch({ parameters }: Advice, joinPoint: StaticJoinPoint, world: TypeWorld): Mismatch {
  const filter = parameters.find(({ source }) => source === "result" || source === "error");
  if (!filter) return mismatch("kind", "", kindOf(joinPoint), "the pointcut matches, but the plan leaves it out");
  const wanted = world.display(filter.type());
  if (filter.source === "error") {
    const message = `the advice takes '${filter.name}: ${wanted}', and no class is known to be one`;
    return mismatch("throwing", wanted, "unknown", message);
  }
  const result = world.display(joinPoint.member?.resultType() ?? VOID);
  return mismatch(
    "returning",
    wanted,
    result,
    `it returns ${result}, and the advice takes '${filter.name}: ${wanted}'`,
  );
}
