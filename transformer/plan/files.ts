import { groupBy } from "../collections.js";
import { attempt, error, type Report } from "../diagnostics/problem.js";
import { memoize } from "../memo.js";
import type { KeptAnnotation, MarkerDeclaration } from "../model/annotations.js";
import type { AspectCode, Linked, SplitAdvice } from "../model/aspects.js";
import type { ProjectFile } from "../model/program.js";
import type { ClassAnnouncement, ModuleId } from "../model/types.js";
import { type Test, type Value, walk } from "../pointcut/test.js";
import { EarlyCalls } from "./loading/early-calls.js";
import { ImportGraph } from "./loading/import-graph.js";
import { AspectLoading, keyOf } from "./loading/loading.js";
import { type AspectAnnouncement, type AspectLinkPlan, type FilePlan, partsOfSite, type SitePlan } from "./plan.js";

type SitesByFile = ReadonlyMap<string, readonly SitePlan[]>;

const IS_SCRIPT =
  "This file has no import or export, so it is a script and cannot import its aspects. Add 'export {};' to it, or exclude it.";

/** The plans of those files whose output changes. */
export function planFiles(
  files: readonly ProjectFile[],
  sitesByFile: SitesByFile,
  aspects: readonly Linked[],
  runtime: ModuleId,
  report: Report,
): Map<string, FilePlan> {
  const planner = new FilePlanner(files, sitesByFile, aspects, runtime);
  const plans = new Map<string, FilePlan>();
  for (const file of files) {
    const plan = attempt(report, () => planner.plan(file));
    if (!plan || !(needsImports(plan) || plan.assertions.length + plan.decorators.removed.length > 0)) continue;
    if (plan.format === "script" && needsImports(plan)) report(error("unweavable", file.start, IS_SCRIPT));
    plans.set(file.fileName, plan);
  }
  return plans;
}

function needsImports(plan: FilePlan): boolean {
  const announcements = [plan.announcedAspects, plan.announcedClasses, plan.announcedMarkers, plan.annotations];
  const lists = [plan.sites, plan.splitAdvice, plan.preloads, plan.decorators.disarmed, ...announcements];
  return plan.progress !== undefined || lists.some(({ length }) => length > 0);
}

function splitAdviceByFile(sitesByFile: SitesByFile): Map<string, SplitAdvice[]> {
  const calls = [...sitesByFile.values()].flat().flatMap(({ layers }) => layers.flatMap((layer) => layer.calls));
  const splits = calls.flatMap(({ inPlace }) => (inPlace?.kind === "split" ? inPlace.split : []));
  return groupBy(new Set(splits), ({ file }) => file);
}

class FilePlanner {
  private readonly loading: AspectLoading;
  private readonly earlyCalls: EarlyCalls;
  private readonly supportIn: (file: string) => Support;
  private readonly splitAdvice: ReadonlyMap<string, SplitAdvice[]>;
  /** What the hoisted functions need that each file may call before their own file has loaded anything. */
  private readonly neededAhead = memoize((_caller: string) => new Set<ModuleId>());

  constructor(
    files: readonly ProjectFile[],
    private readonly sitesByFile: SitesByFile,
    private readonly aspects: readonly Linked[],
    private readonly runtime: ModuleId,
  ) {
    const graph = new ImportGraph(files);
    const woven = [...sitesByFile.keys()];
    const needsOf = (file: string): Set<AspectCode> => new Set(this.codeUsedIn(file).filter(({ home }) => home));
    this.loading = new AspectLoading(graph, new Map(woven.map((file) => [file, needsOf(file)])));
    this.earlyCalls = new EarlyCalls(graph);
    this.supportIn = collectSupport(
      sitesByFile,
      files.flatMap((file) => file.ownDecorators().kept),
    );
    this.splitAdvice = splitAdviceByFile(sitesByFile);
    for (const file of woven.filter((name) => this.hasHoistedSites(name))) this.prepareCallersOf(file);
  }

  plan(file: ProjectFile): FilePlan {
    const { fileName } = file;
    const support = this.supportIn(fileName);
    const { removed, disarmed } = file.ownDecorators();
    const links = this.entriesUsedIn(fileName).map(([index, aspect]) => [index, this.link(index, aspect)] as const);
    const preloads = [...new Set([...this.loading.preloadsOf(fileName), ...this.neededAhead(fileName)])];
    const progress = this.loading.progressOf(file);
    const announcedAspects = this.announcementsIn(fileName);
    const modules = [
      ...links.flatMap(([, link]) => (link.key === undefined ? link.module : [])),
      ...preloads,
      ...(progress?.waiting ?? []).flatMap(({ module, loader }) => (loader ? module : [])),
      ...announcedAspects.flatMap(({ module, binding }) => (binding ? [] : module)),
      ...support.modules,
    ];
    return {
      format: file.format(),
      runtime: this.runtime,
      imports: Object.fromEntries(modules.map((module) => [module, file.importForm(module)])),
      preloads,
      reenteredAt: this.hasHoistedSites(fileName) ? this.earlyCalls.reentryOf(fileName) : undefined,
      progress,
      sites: this.sitesIn(fileName),
      aspects: Object.fromEntries(links),
      announcedAspects,
      announcedClasses: [...support.classes.values()],
      announcedMarkers: [...support.markers.values()],
      annotations: [...support.annotations.values()],
      assertions: file.assertions(),
      decorators: { removed, disarmed },
      splitAdvice: this.splitAdvice.get(fileName) ?? [],
    };
  }

  private sitesIn(file: string): readonly SitePlan[] {
    return this.sitesByFile.get(file) ?? [];
  }

  private hasHoistedSites(file: string): boolean {
    return this.sitesIn(file).some(({ isHoisted }) => isHoisted);
  }

  private readonly entriesUsedIn = memoize((file: string): [number, Linked][] => {
    const sites = this.sitesIn(file);
    const used = new Set(sites.flatMap(({ layers }) => layers.map(({ calls: [call] }) => call.aspect)));
    for (const root of sites.flatMap(partsOfSite))
      walk(root, (part) => part.kind === "condition" && used.add(part.aspect));
    return [...this.aspects.entries()].filter(([index]) => used.has(index));
  });

  private codeUsedIn(file: string): AspectCode[] {
    return this.entriesUsedIn(file).map(([, { code }]) => code);
  }

  private prepareCallersOf(file: string): void {
    for (const caller of this.earlyCalls.callersAheadOf(file)) {
      const aspects = this.codeUsedIn(file).filter((code) => !this.loading.isLate(caller, code));
      const modules = [this.runtime, ...aspects.map(({ module }) => module), ...this.supportIn(file).modules];
      for (const module of modules) this.neededAhead(caller).add(module);
    }
  }

  /** An aspect with nothing to advise in its own file waits for the end of it, when all that it may use is there. */
  private announcementsIn(file: string): AspectAnnouncement[] {
    const here = [...this.loading.announced()].filter(({ module }) => module === file);
    return here.map((code) => {
      const { module, exportName, home } = code;
      const followsClass = exportName === undefined || this.codeUsedIn(file).includes(code);
      return { key: keyOf(code), module, exportName, binding: followsClass ? home?.binding : undefined };
    });
  }

  private link(entry: number, { code, options, reentrant, isStatic }: Linked): AspectLinkPlan {
    return {
      name: code.name,
      module: code.module,
      exportName: code.exportName,
      key: this.loading.announced().has(code) ? keyOf(code) : undefined,
      use: {
        ...((options !== undefined || reentrant) && { entry }),
        ...(options !== undefined && { options }),
        ...(reentrant && { reentrant }),
        ...(isStatic && { isStatic }),
        ...(code.needsArguments && !isStatic && options === undefined && { needsArguments: true }),
      },
    };
  }
}

/** By key, so that each is there once. */
export interface Support {
  readonly classes: Map<string, ClassAnnouncement>;
  readonly markers: Map<string, MarkerDeclaration>;
  readonly annotations: Map<string, KeptAnnotation & { isPublished: boolean }>;
  /** Libraries whose classes this file tests for. */
  readonly modules: Set<ModuleId>;
}

/** `kept` are the annotations whose arguments are kept whether or not a site reads them. */
export function collectSupport(
  sitesByFile: SitesByFile,
  kept: readonly KeptAnnotation[] = [],
): (file: string) => Support {
  const supportIn = memoize((_file: string): Support => ({
    classes: new Map(),
    markers: new Map(),
    annotations: new Map(),
    modules: new Set(),
  }));

  const keep = (source: KeptAnnotation, isRemote: boolean): void => {
    const { annotations } = supportIn(source.file);
    annotations.set(source.key, { ...source, isPublished: isRemote || !!annotations.get(source.key)?.isPublished });
    if (source.kind === "carried") for (const call of source.calls) keep(call, false);
  };

  const note = (file: string, part: Exclude<Test, boolean> | Value): void => {
    if (part.kind === "instance" && part.of.via === "announcement")
      supportIn(part.of.file).classes.set(part.of.key, part.of);
    if (part.kind === "instance" && part.of.via === "import") supportIn(file).modules.add(part.of.module);
    if (part.kind !== "annotation") return;
    const { source, isRemote } = part;
    if (source.kind !== "constant") keep(source, isRemote);
    else if (source.marker) supportIn(source.marker.file).markers.set(source.marker.key, source.marker);
  };

  for (const source of kept) keep(source, false);
  for (const [file, sites] of sitesByFile) {
    for (const root of sites.flatMap(partsOfSite)) walk(root, (part) => note(file, part));
  }
  return supportIn;
}
