// Every advice and every rule, against every join point.
import { groupBy } from "../collections.js";
import type { Config } from "../config/config.js";
import type { Report } from "../diagnostics/problem.js";
import type { Extent } from "../model/aspects.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import type { ProgramModel, WantedJoinPoints, WantedPlaces } from "../model/program.js";
import type { TypeWorld } from "../model/types.js";
import { designatorOf } from "../pointcut/designators/index.js";
import { Matcher, mayMatchAt } from "../pointcut/match.js";
import { designatorsOf, type Pointcut } from "../pointcut/syntax/tree.js";
import type { Advice } from "./advice.js";
import type { AspectAnnotations } from "./annotations.js";
import { type Application, apply } from "./apply.js";
import { checkRule, type Rule } from "./checks/declare.js";
import { nestInside } from "./nesting.js";
import { isInCharge } from "./serving.js";

/** An advised join point. */
export interface Match {
  readonly joinPoint: StaticJoinPoint;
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
  joinPoints: readonly StaticJoinPoint[],
  allAdvice: readonly Advice[],
  rules: readonly Rule[],
  annotations: AspectAnnotations,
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
      if (advice.aspect.annotation) {
        applications.push(...annotations.apply(advice, joinPoint));
        continue;
      }
      const outcome = matcher.select(advice.pointcut);
      if (outcome.test === false) continue;
      selectingIn.set(file, (selectingIn.get(file) ?? new Set<Advice>()).add(advice));
      const application = apply(advice, joinPoint, outcome, world);
      if (application) applications.push(application);
    }
    if (applications.length > 0) matches.push({ joinPoint, applications: nestInside(annotations.join(applications)) });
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

/**
 * The join points that these pointcuts could select: none in an aspect or an excluded file, and calls, fields,
 * handlers and callbacks only on request. `onlyLikelyCalls` also leaves out the calls and accesses that `within` or
 * `file` rule out.
 */
export function candidatesFor(
  pointcuts: readonly Pointcut[],
  model: Pick<ProgramModel, "files">,
  config: Config,
  extents: readonly Extent[],
  { onlyLikelyCalls = false, allCallbacks = false } = {},
): StaticJoinPoint[] {
  const placesOf = (kind: "call" | "get" | "set"): WantedPlaces => {
    const asking = pointcuts.filter((pointcut) => kindsAskedFor([pointcut])[`${kind}s`]);
    if (asking.length === 0) return false;
    return !onlyLikelyCalls || ((where) => asking.some((pointcut) => mayMatchAt(pointcut, kind, where)));
  };
  const { handlers, callbacks } = kindsAskedFor(pointcuts);
  const wanted = {
    calls: placesOf("call"),
    gets: placesOf("get"),
    sets: placesOf("set"),
    handlers,
    callbacks: callbacks || allCallbacks,
  };
  const extentsByFile = groupBy(extents, ({ file }) => file);
  const isInAspect = ({ file, range }: StaticJoinPoint): boolean =>
    extentsByFile.get(file)?.some((extent) => extent.range.pos <= range.pos && range.end <= extent.range.end) ?? false;
  return model.files
    .filter(({ fileName }) => pointcuts.length > 0 && config.selects(fileName))
    .flatMap((file) => file.joinPoints(wanted))
    .filter((joinPoint) => !isInAspect(joinPoint));
}

export function kindsAskedFor(pointcuts: readonly Pointcut[]): WantedJoinPoints {
  const uses = pointcuts.flatMap(designatorsOf);
  return {
    calls: uses.some((use) => designatorOf(use).selects === "call"),
    gets: uses.some((use) => designatorOf(use).selects === "get"),
    sets: uses.some((use) => designatorOf(use).selects === "set"),
    handlers: uses.some((use) => designatorOf(use).selects === "handler"),
    callbacks: uses.some((use) => designatorOf(use).picks ?? designatorOf(use).namesCallbacks?.(use)),
  };
}
