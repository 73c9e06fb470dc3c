import type { Declaration } from "../../config/config.js";
import { attempt, error, type Problem, type Report } from "../../diagnostics/problem.js";
import { type StaticJoinPoint, labelOf } from "../../model/join-points.js";
import type { Matcher } from "../../pointcut/match.js";
import type { Resolver } from "../../pointcut/resolve.js";
import type { Pointcut } from "../../pointcut/syntax/tree.js";

/** An entry of `declare`, with its pointcut resolved. */
export interface Rule {
  readonly declaration: Declaration;
  readonly pointcut: Pointcut;
}

export function resolveRules(declarations: readonly Declaration[], resolver: Resolver, report: Report): Rule[] {
  return declarations.flatMap((declaration) => {
    const pointcut = attempt(report, () => resolver.resolve(declaration.pointcut, undefined, []));
    return pointcut ? { declaration, pointcut } : [];
  });
}

export function checkRule(
  { declaration, pointcut }: Rule,
  joinPoint: StaticJoinPoint,
  matcher: Matcher,
): Problem | undefined {
  const { test } = matcher.select(pointcut);
  if (test === false) return undefined;
  if (test === true) {
    const message = declaration.message.replace(/\p{Cc}+/gu, " ");
    return { kind: "declared", severity: declaration.severity, place: joinPoint.place(), message };
  }
  const fix =
    "Use within, withincode or a signature in place of this, target, args, bean, cflow, if or a handler's type.";
  const message = `A 'declare' must be decided at build time, and at ${labelOf(joinPoint)} this one needs a run-time test. ${fix}`;
  return error("undecidable", declaration.pointcut.written.place, message);
}
