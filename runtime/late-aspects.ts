// An aspect may import a file that it advises. That file cannot import the aspect in turn, so it reaches the aspect
// here, by a key, and the aspect announces itself once it is loaded.
import { AspectLink } from "./aspect-link.js";
import { type AspectUse, instanceOf, keyOf, recordOf } from "./instances.js";
import { remember, shared } from "./state.js";

interface LateAspect {
  type?: object;
  /** How many of the files between the aspect and what it advises are running their top level. */
  loading: number;
  warned?: boolean;
  readonly links: Map<string, AspectLink>;
}

function lateAspectOf(key: string): LateAspect {
  const aspects = shared("late aspects", () => new Map<string, LateAspect>());
  return remember(aspects, key, (): LateAspect => ({ loading: 0, links: new Map() }));
}

export function lateAspect(key: string, use: AspectUse = {}): AspectLink {
  const late = lateAspectOf(key);
  return remember(late.links, keyOf(use), () => {
    const link: AspectLink = new AspectLink(() => {
      if (!late.type) return warnUnlessLoading(key, late);
      recordOf(late.type).links.set(key + keyOf(use), link);
      return instanceOf(late.type, use);
    }, use.reentrant);
    return link;
  });
}

function warnUnlessLoading(key: string, late: LateAspect): undefined {
  if (late.loading > 0 || late.warned) return;
  late.warned = true;
  console.warn(`aspect-weaver: a call ran unadvised because ${key} is not loaded yet. Import that module first.`);
}

export function announceAspect(key: string, type: object): void {
  const late = lateAspectOf(key);
  late.type = type;
  for (const link of late.links.values()) link.refresh();
}

export function loading(key: string): void {
  lateAspectOf(key).loading++;
}

/** When the last of the aspect's imports has run, loading the aspect can no longer meet a half-loaded module. */
export function loaded(key: string, loadAspect?: () => unknown): void {
  if (--lateAspectOf(key).loading === 0) loadAspect?.();
}
