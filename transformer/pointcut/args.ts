import type { JoinPoint } from "../model/join-points.js";
import { elementOf, type Type, type TypeWorld, UNKNOWN } from "../model/types.js";
import type { Subject } from "./match-value.js";
import { allOf, NO, type Outcome, outcomeOf } from "./outcome.js";
import { GAP, type TypePattern } from "./tree.js";

/**
 * Pairs the items of `args(...)` with the declared parameters, from both ends. Only a rest parameter leaves the
 * number of arguments to be seen at run time.
 */
export function matchArguments(
  items: readonly (TypePattern | typeof GAP)[],
  joinPoint: JoinPoint,
  world: TypeWorld,
  matchItem: (item: TypePattern, argument: Subject) => Outcome,
): Outcome {
  const parameters = joinPoint.member?.signatures()[0].parameters() ?? [{ isRest: false, type: () => UNKNOWN }];
  const rest = parameters.find((parameter) => parameter.isRest);
  const fixed = parameters.length - (rest ? 1 : 0);
  const gap = items.indexOf(GAP);
  const orMore = gap >= 0;
  const count = items.length - (orMore ? 1 : 0);
  if ((count < fixed && !orMore) || (count > fixed && !rest)) return NO;

  const restType = (): Type => (rest && elementOf(rest.type())) ?? UNKNOWN;
  const subjectAt = (position: number): Subject => {
    const fromEnd = orMore && position > gap;
    const index = fromEnd ? position - items.length + (rest ? 0 : fixed) : position;
    const fromRest = (): Type => (fixed === 0 ? restType() : UNKNOWN);
    const type = index < 0 ? fromRest() : index < fixed ? (parameters[index]?.type() ?? UNKNOWN) : restType();
    return { value: { kind: "argument", index }, type, world };
  };

  const countIsOpen = rest !== undefined && (!orMore || count > fixed);
  const enough = outcomeOf(!countIsOpen || { kind: "argumentCount", count, orMore });
  return allOf([GAP, ...items] as const, (item, index) => {
    if (index === 0) return enough;
    return item === GAP ? outcomeOf(true) : matchItem(item, subjectAt(index - 1));
  });
}
