import type { Config } from "../config/config.js";
import { isOn } from "../config/profiles.js";
import { attempt, type Report } from "../diagnostics/problem.js";
import { lazy } from "../memo.js";
import type { AspectDefinition, Aspects } from "../model/aspects.js";
import type { ProgramModel } from "../model/program.js";
import { flowsIn } from "../pointcut/flows.js";
import { parsePointcut } from "../pointcut/syntax/parse.js";
import { Resolver } from "../pointcut/resolve.js";
import type { Pointcut } from "../pointcut/syntax/tree.js";
import { type Advice, bindAllAdvice } from "./advice.js";
import { candidatesFor } from "./candidates.js";
import { resolveRules } from "./checks/declare.js";
import { checkEntries, findIdleFlows } from "./checks/flows.js";
import { planFiles } from "./files.js";
import { findEntries, type FlowEntry, withEntries } from "./flows.js";
import { Links } from "./links.js";
import { type Match, matchAll, narrowed } from "./matching.js";
import { findMisfits } from "./checks/misfits.js";
import type { FilePlan } from "./plan.js";
import { withoutSpares } from "./serving.js";
import { planSites } from "./site.js";
import { findStrayAnnotations } from "./checks/stray-annotations.js";
import { findTypos, findUnmatched } from "./checks/unmatched.js";

export type { Match };

export interface Plan {
  /** Outermost first. */
  readonly advice: readonly Advice[];
  readonly matches: readonly Match[];
  readonly flowEntries: readonly FlowEntry[];
  /** The aspects that their profiles leave out. They have been checked, and have no other part in the plan. */
  readonly off: readonly AspectDefinition[];
  /** Only those files whose output changes. */
  readonly files: ReadonlyMap<string, FilePlan>;
  readonly resolver: Resolver;
}

export function makePlan(config: Config, aspects: Aspects, model: ProgramModel, report: Report): Plan {
  const { world } = model;
  const runtime = `${config.runtimePackage}/runtime`;
  const links = new Links(aspects, runtime);
  const resolver = new Resolver({
    named: config.pointcuts,
    holders: aspects.holders,
    numberOf: links.numberOf.bind(links),
  });
  const advice = bindAllAdvice(aspects.definitions, resolver, report);
  const rules = resolveRules(config.declarations, resolver, report);
  checkNamedPointcuts(config, aspects, resolver, report);

  const flows = flowsIn(pointcutsOf(advice), world);
  const pointcuts = [...pointcutsOf([...advice, ...rules]), ...flows.map(({ entry }) => entry)];
  const joinPoints = candidatesFor(pointcuts, model, config, aspects.extents, { onlyLikelyCalls: true });
  const matching = matchAll(joinPoints, advice, rules, world, report);
  const entries = findEntries(flows, joinPoints, links.all, world);
  [...findMisfits(matching.matches, world), ...checkEntries(entries, world)].forEach(report);
  if (!config.isNarrowed) findStrayAnnotations(pointcuts, joinPoints, config, world).forEach(report);

  const off = aspects.definitions.filter((aspect) => !isOn(aspect, config.profiles));
  const needed = withoutSpares(advice, matching.applied);
  const woven = needed.filter(({ aspect }) => !off.includes(aspect));
  const wovenFlows = flowsIn(pointcutsOf(woven), world);
  const severity = config.unmatched;
  if (severity !== "ignore" && !config.isNarrowed) {
    const withCallbacks = lazy(() =>
      candidatesFor(pointcuts, model, config, aspects.extents, { onlyLikelyCalls: true, allCallbacks: true }),
    );
    const findings = [
      ...findTypos(needed, [...pointcutsOf(rules), ...flows.map(({ entry }) => entry)], matching, world),
      ...findUnmatched(woven, matching, world, withCallbacks),
      ...findIdleFlows(wovenFlows, entries, joinPoints, world),
    ];
    for (const finding of findings) report({ ...finding, severity });
  }
  const matches = narrowed(matching.matches, new Set(woven));
  const flowEntries = entries.filter(({ flow }) => wovenFlows.includes(flow));
  const sites = planSites(withEntries(matches, flowEntries), model, report);
  const files = planFiles(model.files, sites, links.all, runtime, report);
  return { advice: woven, matches, flowEntries, off, resolver, files };
}

function pointcutsOf(users: readonly { readonly pointcut: Pointcut }[]): Pointcut[] {
  return users.map(({ pointcut }) => pointcut);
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
