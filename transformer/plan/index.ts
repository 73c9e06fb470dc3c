import type { Config } from "../config/config.js";
import { attempt, type Report } from "../diagnostics/problem.js";
import { lazy } from "../memo.js";
import type { Aspects } from "../model/aspects.js";
import type { ProgramModel } from "../model/program.js";
import { parsePointcut } from "../pointcut/syntax/parse.js";
import { Resolver } from "../pointcut/resolve.js";
import { type Advice, bindAllAdvice } from "./advice.js";
import { candidatesFor } from "./candidates.js";
import { resolveRules } from "./checks/declare.js";
import { planFiles } from "./files.js";
import { type Match, matchAll } from "./matching.js";
import { findMisfits } from "./checks/misfits.js";
import type { FilePlan } from "./plan.js";
import { withoutSpares } from "./serving.js";
import { planSites } from "./site.js";
import { findStrayAnnotations } from "./checks/stray-annotations.js";
import { findUnmatched } from "./checks/unmatched.js";

export type { Match };

export interface Plan {
  /** Outermost first. */
  readonly advice: readonly Advice[];
  readonly matches: readonly Match[];
  /** Only those files whose output changes. */
  readonly files: ReadonlyMap<string, FilePlan>;
  readonly resolver: Resolver;
}

export function makePlan(config: Config, aspects: Aspects, model: ProgramModel, report: Report): Plan {
  const { world } = model;
  const resolver = new Resolver({ named: config.pointcuts, holders: aspects.holders });
  const advice = bindAllAdvice(aspects.definitions, resolver, report);
  const rules = resolveRules(config.declarations, resolver, report);
  checkNamedPointcuts(config, aspects, resolver, report);

  const pointcuts = [...advice, ...rules].map(({ pointcut }) => pointcut);
  const joinPoints = candidatesFor(pointcuts, model, config, aspects.extents, { onlyLikelyCalls: true });
  const matching = matchAll(joinPoints, advice, rules, world, report);
  const { matches } = matching;
  findMisfits(matches, world).forEach(report);
  if (!config.isNarrowed) findStrayAnnotations(pointcuts, joinPoints, config, world).forEach(report);

  const needed = withoutSpares(advice, matching.applied);
  const severity = config.unmatched;
  if (severity !== "ignore" && !config.isNarrowed) {
    const withCallbacks = lazy(() =>
      candidatesFor(pointcuts, model, config, aspects.extents, { onlyLikelyCalls: true, allCallbacks: true }),
    );
    for (const finding of findUnmatched(needed, rules, matching, world, withCallbacks))
      report({ ...finding, severity });
  }
  const files = planFiles(
    model.files,
    planSites(matches, model, report),
    aspects.definitions,
    `${config.runtimePackage}/runtime`,
    report,
  );
  return { advice: needed, matches, resolver, files };
}

/** A mistake in a named pointcut is one even while nothing uses it. */
function checkNamedPointcuts(config: Config, aspects: Aspects, resolver: Resolver, report: Report): void {
  for (const pointcut of config.pointcuts.values()) attempt(report, () => resolver.resolve(pointcut, undefined, []));
  const inUse = aspects.definitions.flatMap(({ holder }) => holder ?? []);
  for (const holder of [...inUse, ...aspects.holders]) {
    for (const pointcut of holder.pointcuts.values()) {
      if (pointcut.written.text.trim() === "") continue;
      // A base class may use a name that only its subclasses define.
      if (inUse.includes(holder)) attempt(report, () => resolver.resolve(pointcut, holder, pointcut.parameters));
      else attempt(report, () => parsePointcut(pointcut.written));
    }
  }
}
