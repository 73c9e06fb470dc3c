import { AspectLink, switchLink } from "./aspect-link.js";
import { remember, shared } from "./state.js";

export type AspectClass<T = object> = new (...args: any[]) => T;

/** How one entry of the config uses an aspect. */
export interface AspectUse {
  /** Set for an entry that has `options` or is `reentrant`, to tell it from the others. */
  readonly entry?: number;
  readonly options?: unknown;
  readonly reentrant?: boolean;
  /** The class stands in for its instance, for a static `@Pointcut` method. */
  readonly isStatic?: boolean;
  /** Set if the constructor does. It is a function so that its message is bundled only where it can be needed. */
  readonly needsArguments?: typeof needsArguments;
}

/** What is known of one aspect class or module of advice functions. */
export interface AspectRecord {
  make?: (options: unknown) => object;
  needsArguments?: typeof needsArguments;
  /** `null` marks an instance whose constructor is running. */
  readonly instances: Map<string, object | null>;
  readonly links: Map<string, AspectLink>;
  /** Those of the same class in every copy of its package, this one included. */
  copies?: readonly AspectRecord[];
  /** Set by `disableAspect`. */
  isOff?: boolean;
}

const records = /* @__PURE__ */ shared("aspects", () => new WeakMap<object, AspectRecord>());

export function recordOf(type: object): AspectRecord {
  return remember(records(), type, (): AspectRecord => ({ instances: new Map(), links: new Map() }));
}

export function keyOf(use: AspectUse): string {
  return use.isStatic ? "static" : JSON.stringify([use.entry, use.options]);
}

/** The link to an aspect class, or to a module of advice functions, that is already loaded. */
export function aspect(type: object, use: AspectUse = {}): AspectLink {
  const record = recordOf(type);
  record.needsArguments ||= use.needsArguments;
  const key = keyOf(use);
  return record.links.get(key) ?? register(record, key, new AspectLink(() => instanceOf(type, use), use.reentrant));
}

/** Lets `provideAspect` and `disableAspect` reach the link. */
export function register(record: AspectRecord, key: string, link: AspectLink): AspectLink {
  record.links.set(key, link);
  switchLink(link, !!record.isOff);
  return link;
}

export function instanceOf(type: object, use: AspectUse): object | undefined {
  if (typeof type !== "function" || use.isStatic) return type;
  const record = recordOf(type);
  const key = use.options === undefined ? "" : keyOf(use);
  if (!record.instances.has(key)) {
    record.instances.set(key, null);
    try {
      record.instances.set(key, construct(type as AspectClass, record, use.options));
    } catch (error) {
      record.instances.delete(key);
      throw error;
    }
  }
  return record.instances.get(key) ?? undefined;
}

/** The options of the entry whose aspect is being made. */
export const construction = /* @__PURE__ */ shared<{ options?: unknown }>("construction", () => ({}));

function construct(type: AspectClass, record: AspectRecord, options: unknown): object {
  const state = construction();
  const outer = state.options;
  state.options = options;
  try {
    if (record.make) return record.make(options);
    return options === undefined ? (record.needsArguments?.(type) ?? new type()) : new type(options);
  } finally {
    state.options = outer;
  }
}

export function needsArguments({ name }: AspectClass): never {
  throw new Error(
    `aspect-weaver: the constructor of ${name} needs arguments. Call provideAspect(new ${name}(...)) ` +
      `before the first advised call, or give it "options" in aspects.config.json.`,
  );
}

/** The instance that all uses of this class without `options` share. It is made on first use. */
export function aspectOf<T>(type: AspectClass<T>): T {
  const instance = instanceOf(type, {});
  if (!instance)
    throw new Error(
      `aspect-weaver: aspectOf(${type.name}) was called while it was being constructed. Call it after the constructor.`,
    );
  return instance as T;
}

/** Has this instance serve every use of its class. */
export function provideAspect(instance: object): void;
/** Has `make` build the instances of this class. It is called once for each that is needed, with its `options`. */
export function provideAspect<T>(type: AspectClass<T>, make: (options: any) => T): void;
export function provideAspect(subject: object, make?: (options: unknown) => object): void {
  if (typeof subject !== (make ? "function" : "object") || !subject) {
    throw new TypeError("aspect-weaver: provideAspect takes an instance, or a class and a function that makes one.");
  }
  const own = recordOf(make ? subject : subject.constructor);
  for (const record of own.copies ?? [own]) {
    record.make = make ?? (() => subject);
    record.instances.clear();
    for (const link of record.links.values()) link.refresh();
  }
}
