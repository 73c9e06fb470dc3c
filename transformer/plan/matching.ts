// Every advice and every rule, against every join point.
import type { Report } from "../diagnostics/problem.js";
import type { JoinPoint } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import { Matcher } from "../pointcut/match.js";
import type { Advice } from "./advice.js";
import { type Application, apply } from "./apply.js";
import { checkRule, type Rule } from "./checks/declare.js";
import { isInCharge } from "./serving.js";

/** An advised join point. */
export interface Match {
  readonly joinPoint: JoinPoint;
  /** Outermost first. */
  readonly applications: readonly Application[];
}

export interface Matching {
  readonly matches: readonly Match[];
  /** By file: the advice whose pointcut selects something, whatever the types of its parameters then leave of that. */
  readonly selectingIn: ReadonlyMap<string, ReadonlySet<Advice>>;
  /** The files in which a rule has found fault. */
  readonly faulted: ReadonlySet<string>;
}

export function matchAll(
  joinPoints: readonly JoinPoint[],
  allAdvice: readonly Advice[],
  rules: readonly Rule[],
  world: TypeWorld,
  report: Report,
): Matching {
  const matches: Match[] = [];
  const selectingIn = new Map<string, Set<Advice>>();
  const faulted = new Set<string>();
  for (const joinPoint of joinPoints) {
    const { file } = joinPoint;
    const matcher = new Matcher(joinPoint, world);
    const applications: Application[] = [];
    for (const advice of allAdvice) {
      if (!isInCharge(advice, joinPoint)) continue;
      const outcome = matcher.select(advice.pointcut);
      if (outcome.test === false) continue;
      selectingIn.set(file, (selectingIn.get(file) ?? new Set<Advice>()).add(advice));
      const application = apply(advice, joinPoint, outcome, world);
      if (application) applications.push(application);
    }
    if (applications.length > 0) matches.push({ joinPoint, applications });
    for (const rule of rules) {
      const problem = checkRule(rule, joinPoint, matcher);
      if (!problem) continue;
      report(problem);
      faulted.add(file);
    }
  }
  return { matches, selectingIn, faulted };
}

/** What is left of the matches with only this advice. */
export function narrowed(matches: readonly Match[], kept: ReadonlySet<Advice>): Match[] {
  return matches
    .map(({ joinPoint, applications }) => ({
      joinPoint,
      applications: applications.filter(({ advice }) => kept.has(advice)),
    }))
    .filter(({ applications }) => applications.length > 0);
}
