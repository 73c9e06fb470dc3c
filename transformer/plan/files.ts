import { attempt, error, type Report } from "../diagnostics/problem.js";
import type { AspectCode, AspectDefinition } from "../model/aspects.js";
import type { ProjectFile } from "../model/program.js";
import { compiledAdviceByFile } from "./compiled-advice.js";
import { Loading } from "./loading.js";
import type { AspectLinkPlan, FilePlan, SitePlan } from "./plan.js";
import { collectSupport, type Support } from "./support.js";

/** The plans of those files whose output changes. */
export function planFiles(
  files: readonly ProjectFile[],
  sitesByFile: ReadonlyMap<string, readonly SitePlan[]>,
  aspects: readonly AspectDefinition[],
  report: Report,
): Map<string, FilePlan> {
  const aspectsAt = (sites: readonly SitePlan[]): [number, AspectDefinition][] => {
    const used = new Set(sites.flatMap(({ layers }) => layers.map(({ calls: [call] }) => call.aspect)));
    return [...aspects.entries()].filter(([index]) => used.has(index));
  };
  const needs = new Map(
    [...sitesByFile].map(([file, sites]) => [file, new Set(aspectsAt(sites).map(([, { code }]) => code))]),
  );
  const loading = new Loading(files, needs);
  const supportIn = collectSupport(sitesByFile);

  const compiledAdvice = compiledAdviceByFile(sitesByFile.values());

  const plans = new Map<string, FilePlan>();
  for (const file of files) {
    const sites = sitesByFile.get(file.fileName) ?? [];
    const plan = attempt(report, () => ({
      ...planFile(file, sites, aspectsAt(sites), supportIn(file.fileName), loading),
      compiledAdvice: compiledAdvice.get(file.fileName) ?? [],
    }));
    if (!plan || !(needsRuntime(plan) || plan.preloads.length > 0 || plan.assertions.length > 0)) continue;
    if (plan.format === "script" && needsRuntime(plan)) report(error("unweavable", file.start, IS_SCRIPT));
    plans.set(file.fileName, plan);
  }
  return plans;
}

const IS_SCRIPT =
  "This file has no import or export, so it is a script and cannot import its aspects. Add 'export {};' to it, or exclude it.";

function needsRuntime(plan: FilePlan): boolean {
  const {
    sites,
    loadedBy,
    announcedAspects,
    announcedClasses,
    announcedMarkers,
    annotations,
    compiledAdvice = [],
  } = plan;
  return [sites, loadedBy, announcedAspects, announcedClasses, announcedMarkers, annotations, compiledAdvice].some(
    ({ length }) => length > 0,
  );
}

function planFile(
  file: ProjectFile,
  sites: readonly SitePlan[],
  aspects: readonly [number, AspectDefinition][],
  support: Support,
  loading: Loading,
): FilePlan {
  const { fileName } = file;
  const links = aspects.map(([index, aspect]) => [index, planLink(index, aspect, loading)] as const);
  const preloads = loading.preloadsOf(fileName).map(({ module }) => module);
  const loadedBy = loading
    .lateFor(fileName)
    .map((code) => ({ key: keyOf(code), module: code.module === fileName ? undefined : code.module }));
  const announcedAspects = loading.announcedIn(fileName).map((code) => ({
    key: keyOf(code),
    module: code.module,
    exportName: code.exportName,
    binding:
      code.exportName === undefined || aspects.some(([, aspect]) => aspect.code === code)
        ? code.home?.binding
        : undefined,
  }));
  const modules = [
    ...links.flatMap(([, link]) => (link.key === undefined ? link.module : [])),
    ...preloads,
    ...loadedBy.flatMap(({ module }) => module ?? []),
    ...announcedAspects.flatMap(({ module, binding }) => (binding ? [] : module)),
    ...support.modules,
  ];
  return {
    format: file.format(),
    sites,
    aspects: Object.fromEntries(links),
    imports: Object.fromEntries(modules.map((module) => [module, file.importForm(module)])),
    preloads,
    reenteredAt: sites.some(({ isHoisted }) => isHoisted) ? loading.reentryOf(file) : undefined,
    loadedBy,
    announcedAspects,
    announcedClasses: [...support.classes.values()],
    announcedMarkers: [...support.markers.values()],
    annotations: [...support.annotations.values()],
    assertions: file.assertions(),
  };
}

function keyOf({ home, name }: AspectCode): string {
  return home?.key ?? name;
}

function planLink(entry: number, { code, options, reentrant }: AspectDefinition, loading: Loading): AspectLinkPlan {
  return {
    name: code.name,
    module: code.module,
    exportName: code.exportName,
    key: loading.isAnnounced(code) ? keyOf(code) : undefined,
    use: {
      ...((options !== undefined || reentrant) && { entry }),
      ...(options !== undefined && { options }),
      ...(reentrant && { reentrant }),
      ...(code.needsArguments && options === undefined && { needsArguments: true }),
    },
  };
}
