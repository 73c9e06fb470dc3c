import type { Config } from "../config/config.js";
import { attempt, type Problem, type Report } from "../diagnostics/problem.js";
import { groupBy } from "../group-by.js";
import type { Aspects } from "../model/aspects.js";
import type { JoinPoint } from "../model/join-points.js";
import type { ProgramModel } from "../model/program.js";
import type { TypeWorld } from "../model/types.js";
import { Matcher } from "../pointcut/match.js";
import { parsePointcut } from "../pointcut/parse.js";
import { Resolver } from "../pointcut/resolve.js";
import { unknownNames } from "../pointcut/unknown-names.js";
import { type Advice, bindAllAdvice } from "./advice.js";
import { type Application, apply } from "./apply.js";
import { candidatesFor } from "./candidates.js";
import { checkRule, type Rule } from "./declare.js";
import { planFiles } from "./files.js";
import { findMisfit, reportMisfits } from "./misfits.js";
import type { FilePlan, SitePlan } from "./plan.js";
import { planSite } from "./site.js";
import { explainUnmatched } from "./unmatched.js";

export interface Plan {
  /** Outermost first. */
  readonly advice: readonly Advice[];
  readonly matches: readonly Match[];
  /** Only those files whose output changes. */
  readonly files: ReadonlyMap<string, FilePlan>;
  readonly resolver: Resolver;
}

/** An advised join point. */
export interface Match {
  readonly joinPoint: JoinPoint;
  /** Outermost first. */
  readonly applications: readonly Application[];
}

export function makePlan(config: Config, aspects: Aspects, model: ProgramModel, report: Report): Plan {
  const { world } = model;
  const resolver = new Resolver({ named: config.pointcuts, holders: aspects.holders });
  const advice = bindAllAdvice(aspects.definitions, resolver, report);
  const rules = config.declarations.flatMap(
    (declaration) =>
      attempt(report, () => ({ declaration, pointcut: resolver.resolve(declaration.pointcut, undefined, []) })) ?? [],
  );
  checkNamedPointcuts(config, aspects, resolver, report);

  const pointcuts = [...advice, ...rules].map(({ pointcut }) => pointcut);
  const joinPoints = candidatesFor(pointcuts, model, config, aspects.extents);
  const { matches, selecting } = matchAll(joinPoints, advice, rules, world, report);
  const misfits = matches.flatMap(({ joinPoint, applications }) =>
    applications.flatMap((application) => findMisfit(application, joinPoint, world) ?? []),
  );
  reportMisfits(misfits).forEach(report);

  const severity = config.unmatched;
  if (severity !== "ignore") {
    for (const unknown of pointcuts.flatMap((pointcut) => unknownNames(pointcut, world)))
      report({ ...unknown, severity, kind: "unknownType" });
    const applied = new Set(
      matches.flatMap(({ applications }) => applications.map((application) => application.advice)),
    );
    for (const idle of advice.filter((one) => !applied.has(one))) {
      const message = explainUnmatched(idle, selecting.has(idle), joinPoints, world);
      report({ severity, kind: "unmatched", place: idle.definition.pointcut.written.place, message });
    }
  }
  return {
    advice,
    matches,
    resolver,
    files: planFiles(model.files, planSites(matches, model), aspects.definitions, report),
  };
}

/** A mistake in a named pointcut is one even while nothing uses it. */
function checkNamedPointcuts(config: Config, { holders }: Aspects, resolver: Resolver, report: Report): void {
  for (const pointcut of config.pointcuts.values()) attempt(report, () => resolver.resolve(pointcut, undefined, []));
  for (const { written } of holders.flatMap(({ pointcuts }) => [...pointcuts.values()])) {
    if (written.text.trim() !== "") attempt(report, () => parsePointcut(written));
  }
}

function matchAll(
  joinPoints: readonly JoinPoint[],
  allAdvice: readonly Advice[],
  rules: readonly Rule[],
  world: TypeWorld,
  report: (problem: Problem) => void,
): { matches: Match[]; selecting: Set<Advice> } {
  const matches: Match[] = [];
  const selecting = new Set<Advice>();
  for (const joinPoint of joinPoints) {
    const matcher = new Matcher(joinPoint, world);
    const applications: Application[] = [];
    for (const advice of allAdvice) {
      const outcome = matcher.select(advice.pointcut);
      if (outcome.test === false) continue;
      selecting.add(advice);
      const application = apply(advice, joinPoint, outcome, world);
      if (application) applications.push(application);
    }
    if (applications.length > 0) matches.push({ joinPoint, applications });
    for (const rule of rules) {
      const problem = checkRule(rule, joinPoint, matcher);
      if (problem) report(problem);
    }
  }
  return { matches, selecting };
}

function planSites(matches: readonly Match[], { files, world }: ProgramModel): Map<string, SitePlan[]> {
  const byFile = groupBy(matches, ({ joinPoint }) => joinPoint.file);
  return new Map(
    files.flatMap((file) => {
      const sites = byFile
        .get(file.fileName)
        ?.map(({ joinPoint, applications }) => planSite(joinPoint, applications, file, world));
      return sites ? [[file.fileName, sites] as const] : [];
    }),
  );
}
