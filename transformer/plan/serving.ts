// Which advice of a ready-made aspect goes to which join point.
import type { Sort } from "../model/aspects.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import type { Advice } from "./advice.js";

/** No manifest can name `field`, so no ready-made aspect serves one. */
export function sortOf({ kind, member }: StaticJoinPoint): Sort | "field" {
  if (!member) return "handler";
  if (member.isField) return "field";
  if (kind === "execution" && member.isConstructor) return "constructor";
  const flavor = member.flavor();
  if (flavor === "promise") return "async";
  return flavor === "open" ? "sync" : flavor;
}

/** False where only other advice of the same aspect serves the join point. What none serves goes to the first. */
export function isInCharge({ definition, aspect }: Advice, joinPoint: StaticJoinPoint): boolean {
  if (!definition.serves || aspect.advice.length === 1) return true;
  const sort = sortOf(joinPoint);
  const serving = aspect.advice.filter(({ serves }) => serves?.some((one) => one === sort));
  return serving.length > 0 ? serving.includes(definition) : definition === aspect.advice[0];
}

/** Drops the advice of ready-made aspects that was not needed. An entry whose pointcut matches nothing keeps its first. */
export function withoutSpares(allAdvice: readonly Advice[], applied: ReadonlySet<Advice>): Advice[] {
  const busy = new Set([...applied].map(({ aspect }) => aspect));
  return allAdvice.filter((advice) => {
    const { definition, aspect } = advice;
    if (!definition.serves || applied.has(advice)) return true;
    return !aspect.annotation && !busy.has(aspect) && definition === aspect.advice[0];
  });
}
