// An aspect may import a file that it advises. That file cannot import the aspect in turn, so it reaches the aspect
// here, by a key, and the aspect announces itself once it is loaded.
import { AspectLink } from "./aspect-link.js";
import { type AspectUse, instanceOf, keyOf, recordOf, register } from "./instances.js";
import { remember, shared } from "./state.js";

/** How a file that the aspect imports can have it loaded. */
interface Loader {
  /** In CommonJS. */
  readonly require?: () => unknown;
  /** Among ES modules. */
  readonly import?: () => Promise<unknown>;
  /** The importing file and the specifier, where Node can load the aspect by itself. */
  readonly native?: readonly [from: string, specifier: string];
}

interface LateAspect {
  type?: object;
  /** The files that the aspect waits for and that have yet to finish. Its own goes by the aspect's key. */
  readonly loading: Set<string>;
  readonly finished: Set<string>;
  loader?: Loader | undefined;
  warned?: boolean;
  readonly links: Map<string, AspectLink>;
}

interface NodeProcess {
  getBuiltinModule?(name: "module"): { createRequire(from: string): (specifier: string) => unknown };
}

const lateAspects = /* @__PURE__ */ shared("late aspects", () => new Map<string, LateAspect>());

function lateAspectOf(key: string): LateAspect {
  return remember(lateAspects(), key, (): LateAspect => ({
    loading: new Set(),
    finished: new Set(),
    links: new Map(),
  }));
}

export function lateAspect(key: string, use: AspectUse = {}): AspectLink {
  const late = lateAspectOf(key);
  return remember(late.links, keyOf(use), () => {
    const link = new AspectLink(() => {
      const type = readyType(key, late);
      if (!type) return undefined;
      recordOf(type).needsArguments ||= use.needsArguments;
      return instanceOf(type, use);
    }, use.reentrant);
    return late.type ? register(recordOf(late.type), key + keyOf(use), link) : link;
  });
}

/** Even an aspect that is loaded must wait for its imports: in a cycle, it can run before them. */
function readyType(key: string, late: LateAspect): object | undefined {
  if (late.loading.size > 0) return undefined;
  if (!late.type) loadNow(key, late);
  if (!late.type && !late.warned) {
    late.warned = true;
    console.warn(`aspect-weaver: a call ran unadvised because ${key} is not loaded yet. Import that module first.`);
  }
  return late.type;
}

function loadNow(key: string, late: LateAspect): void {
  const { loader } = late;
  late.loader = undefined;
  late.loading.add(key);
  try {
    loader?.require?.();
    if (loader?.native) requireModule(...loader.native);
  } finally {
    late.loading.delete(key);
  }
}

/** Node loads an ES module at once from 20.19 and 22.12 on, unless it awaits at its top level. */
function requireModule(from: string, specifier: string): void {
  const { process } = globalThis as { process?: NodeProcess };
  try {
    process?.getBuiltinModule?.("module").createRequire(from)(specifier);
  } catch {
    // The `import()` that follows succeeds, or reports the error.
  }
}

export function announceAspect(key: string, type: object): void {
  const late = lateAspectOf(key);
  late.type = type;
  late.loading.delete(key);
  for (const [use, link] of late.links) register(recordOf(type), key + use, link).refresh();
}

/** The aspect's own file starts to run. An ES module may do so ahead of the files that it is in a cycle with. */
export function loadingAspect(key: string, ...cycle: readonly string[]): void {
  const late = lateAspectOf(key);
  for (const file of [key, ...cycle]) if (!late.finished.has(file)) late.loading.add(file);
}

/** A file that the aspect waits for starts to run. */
export function loading(key: string, file: string): void {
  lateAspectOf(key).loading.add(file);
}

/** When the last of an aspect's imports has run, loading the aspect can no longer meet a half-loaded module. */
export function loaded(file: string, loaders: Readonly<Record<string, Loader>>): void {
  const waiting = Object.entries(loaders).map(([key, loader]) => ({ key, loader, late: lateAspectOf(key) }));
  // One aspect may call the advice of the next while it loads.
  for (const { late, loader } of waiting) {
    late.loading.delete(file);
    late.finished.add(file);
    if (loader.require ?? loader.import) late.loader = loader;
  }
  for (const { key, loader, late } of waiting) {
    if (loader.require && late.loading.size === 0) loadNow(key, late);
    if (loader.import) void Promise.resolve().then(() => loadIfMissing(key, late, loader));
  }
}

/** An ES module cannot tell whether the aspect is about to run anyway, until the modules that wait for it have run. */
function loadIfMissing(key: string, late: LateAspect, loader: Loader): Promise<unknown> | undefined {
  if (late.type || late.loading.size > 0) return undefined;
  loadNow(key, late);
  return late.type ? undefined : loader.import?.();
}

/**
 * `module.exports`, if an ES module's import turns out to be CommonJS. Node finds only some of such a module's names,
 * and gives them all under `default`.
 */
export function commonJsExports(namespace: Record<string, unknown>): object {
  const whole = namespace.default as Record<string, unknown> | null | undefined;
  if (typeof whole !== "object" || whole === null) return namespace;
  const isCopied = (name: string): boolean =>
    ["default", "module.exports"].includes(name) || namespace[name] === whole[name];
  return Object.keys(namespace).every(isCopied) ? whole : namespace;
}
