import { shared } from "./state.js";
import type { Decorator, Marker } from "./types.js";

export interface AnnotationUse {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly value: unknown;
  readonly marker?: unknown;
}

export const inert: Decorator = () => {};

/**
 * A decorator that only marks classes and methods, for pointcuts and `jp.annotation` to find.
 *
 * @example
 * const Notify = defineAnnotation({ subject: "", active: true });
 */
export function defineAnnotation<T extends object = Record<never, never>>(defaults?: T): Marker<T> {
  return Object.assign(() => inert, { defaults: { ...defaults } as T });
}

/** One use of a decorator. `marker` is the decorator itself, where `defineAnnotation` made it. */
export function annotation(name: string, args: readonly unknown[], marker?: Marker<object>): AnnotationUse {
  if (!marker) return { name, args, value: args[0] };
  return Object.defineProperty({ name, args, value: overDefaults(marker.defaults, args[0]) }, "marker", {
    value: marker,
  });
}

/** A JSDoc tag that is named after a marker. The marker's module may load later than the tagged one, or never. */
export function markerTag(name: string, args: readonly unknown[], defaults: object, key: string): AnnotationUse {
  const marker = (): Marker<object> | undefined => published(key) as Marker<object> | undefined;
  const use = {
    name,
    args,
    get value(): object {
      return overDefaults(marker()?.defaults ?? defaults, args[0]);
    },
  };
  return Object.defineProperty(use, "marker", { get: marker });
}

function overDefaults(defaults: object, given: unknown): object {
  const entries = typeof given === "object" && given !== null ? Object.entries(given) : [];
  return { ...defaults, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

function publications(): Map<string, unknown> {
  return shared("publications", () => new Map());
}

/** Makes an annotation or a marker known to woven files that do not import its module. */
export function publish<T>(key: string, value: T): T {
  publications().set(key, value);
  return value;
}

export function published(key: string): unknown {
  return publications().get(key);
}
