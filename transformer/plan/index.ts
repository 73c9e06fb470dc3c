import type { Config } from "../config/config.js";
import { isOn } from "../config/profiles.js";
import { attempt, type Report } from "../diagnostics/problem.js";
import { lazy } from "../memo.js";
import type { WrittenAnnotation } from "../model/annotations.js";
import type { AspectDefinition, Aspects } from "../model/aspects.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import type { ProgramModel, ProjectFile } from "../model/program.js";
import { flowsIn } from "../pointcut/flows.js";
import { parsePointcut } from "../pointcut/syntax/parse.js";
import { Resolver } from "../pointcut/resolve.js";
import type { Pointcut } from "../pointcut/syntax/tree.js";
import { type Advice, bindAllAdvice } from "./advice.js";
import { AspectAnnotations, type PassedOver } from "./annotations.js";
import { checkAnnotatedMatches, checkAnnotations, checkReadyMade } from "./checks/annotations.js";
import { resolveRules } from "./checks/declare.js";
import { planFiles } from "./files.js";
import { findEntries, type FlowEntry, withEntries } from "./flows.js";
import { Links } from "./links.js";
import { candidatesFor, type Match, matchAll, narrowed } from "./matching.js";
import { findUnsuitableAdvice, findUnsuitableFlows } from "./checks/unsuitable-advice.js";
import { type FileMatches, reachByFile, reachOf } from "./match-cache.js";
import { checkInside } from "./nesting.js";
import type { FilePlan, SitePlan } from "./plan.js";
import { withoutSpares } from "./serving.js";
import { planSites } from "./site.js";
import { findStrayAnnotations } from "./checks/stray-annotations.js";
import { findIdleFlows, findShadowed, findTypos, findUnmatched } from "./checks/unmatched.js";

export type { Match };

export interface Plan {
  /** Outermost first. */
  readonly advice: readonly Advice[];
  readonly matches: readonly Match[];
  /** The methods of annotated classes that an aspect cannot serve. */
  readonly passedOver: readonly PassedOver[];
  readonly flowEntries: readonly FlowEntry[];
  /** The aspects that their profiles leave out. They have been checked, and have no other part in the plan. */
  readonly off: readonly AspectDefinition[];
  /** Only those files whose output changes. */
  readonly files: ReadonlyMap<string, FilePlan>;
  readonly resolver: Resolver;
}

/**
 * `cached` has what still holds of an earlier plan, and is given the rest. Its files are not matched again,
 * and have no part in `matches` and `flowEntries`.
 */
export function makePlan(
  config: Config,
  aspects: Aspects,
  written: readonly WrittenAnnotation[],
  model: ProgramModel,
  report: Report,
  cached: Map<string, FileMatches>,
): Plan {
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
  checkInside(aspects.definitions, config.aspects).forEach(report);
  const annotations = new AspectAnnotations(config, written, advice, rules, world);

  const flows = flowsIn(pointcutsOf(advice), world);
  const pointcuts = [...pointcutsOf([...advice, ...rules]), ...flows.map(({ entry }) => entry)];
  const candidatesIn = (files: readonly ProjectFile[], allCallbacks = false): StaticJoinPoint[] =>
    candidatesFor(pointcuts, { files }, config, aspects.extents, { onlyLikelyCalls: true, allCallbacks });
  const open = model.files.filter(({ fileName }) => !cached.has(fileName));
  const joinPoints = candidatesIn(open);
  const everywhere = lazy(() => (open.length === model.files.length ? joinPoints : candidatesIn(model.files)));
  const matching = matchAll(joinPoints, advice, rules, annotations, world, report);
  const entries = findEntries(flows, joinPoints, links.all, world);
  [...findUnsuitableAdvice(matching.matches, world), ...findUnsuitableFlows(entries, world)].forEach(report);
  const ofAnnotations = pointcutsOf(advice.filter(({ aspect }) => aspect.annotation));
  const ownPointcuts = pointcuts.filter((pointcut) => !ofAnnotations.includes(pointcut));
  if (!config.isNarrowed) findStrayAnnotations(ownPointcuts, everywhere, config, world).forEach(report);
  const inMatches = checkAnnotatedMatches(matching.matches, annotations.passedOver, world);
  inMatches.forEach(({ problem }) => report(problem));
  checkAnnotations(annotations, everywhere, config, world).forEach(report);
  checkReadyMade(aspects.definitions, annotations, config).forEach(report);

  const reachIn = reachByFile(advice, matching, entries);
  const reach = reachOf(
    advice,
    model.files.map(({ fileName }) => cached.get(fileName) ?? reachIn(fileName)),
  );
  const off = aspects.definitions.filter((aspect) => !isOn(aspect, config.profiles));
  const needed = withoutSpares(advice, reach.applied);
  const woven = needed.filter(({ aspect }) => !off.includes(aspect));
  const wovenFlows = flowsIn(pointcutsOf(woven), world);
  const matches = narrowed(matching.matches, new Set(woven));
  const shadowed = matches.filter((match) => findShadowed(match, world).length > 0);
  const severity = config.unmatched;
  if (severity !== "ignore" && !config.isNarrowed) {
    const search = {
      world,
      fileNames: model.files.map(({ fileName }) => fileName),
      joinPoints: everywhere,
      withCallbacks: lazy(() => candidatesIn(model.files, true)),
    };
    const others = [...pointcutsOf(rules), ...flows.map(({ entry }) => entry)];
    const problems = [
      ...findTypos(
        needed.filter(({ aspect }) => !aspect.annotation),
        others,
        reach,
        search,
      ),
      ...findUnmatched(woven, reach, search),
      ...findIdleFlows(wovenFlows, reach, search),
    ];
    for (const problem of problems) report(problem.kind === "deadDesignator" ? problem : { ...problem, severity });
    for (const match of shadowed) findShadowed(match, world).forEach(report);
  }

  const flowEntries = entries.filter(({ flow }) => wovenFlows.includes(flow));
  const planned = planSites(withEntries(matches, flowEntries), model, report);
  for (const { fileName } of open) cached.set(fileName, { ...reachIn(fileName), sites: planned.get(fileName) ?? [] });
  const files = planFiles(model.files, sitesIn(model.files, cached), links.all, runtime, report);
  // So that the next plan says it again.
  const warned = [...shadowed, ...inMatches].map(({ joinPoint }) => joinPoint.file);
  for (const fileName of [...matching.faulted, ...warned]) cached.delete(fileName);
  return { advice: woven, matches, passedOver: annotations.passedOver, flowEntries, off, resolver, files };
}

function sitesIn(
  files: readonly ProjectFile[],
  cached: ReadonlyMap<string, FileMatches>,
): Map<string, readonly SitePlan[]> {
  const all = files.map(({ fileName }) => [fileName, cached.get(fileName)?.sites ?? []] as const);
  return new Map(all.filter(([, sites]) => sites.length > 0));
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
