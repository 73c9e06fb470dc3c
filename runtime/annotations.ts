import { remember, shared } from "./state.js";
import type { Decorator, Marker } from "./types.js";
import { prototypeOf } from "./sites/run-time-tests.js";

export interface AnnotationInstance {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly value: unknown;
  readonly marker?: unknown;
}

export const inert: Decorator = () => {};

/**
 * A decorator that only marks classes and methods, for pointcuts and `jp.annotation` to find. With `inherited`, it also
 * covers subclasses, overrides, and the methods that a marked class inherits.
 *
 * @example
 * const Notify = defineAnnotation({ subject: "", active: true });
 */
export function defineAnnotation<T extends object = Record<never, never>>(
  defaults: T | undefined,
  options: { readonly inherited: true },
): Marker<T> & { readonly inherited: true };
export function defineAnnotation<T extends object = Record<never, never>>(
  defaults?: T,
  options?: { readonly inherited?: false },
): Marker<T>;
export function defineAnnotation(defaults?: object, options?: { readonly inherited?: boolean }): Marker<object> {
  // The decorator does nothing. It keeps what it was made from for `createJoinPoint`.
  const marker = (value?: object): Decorator => Object.assign(() => {}, { use: [marker, value] });
  return Object.assign(marker, { defaults: { ...defaults } }, options?.inherited && { inherited: true });
}

/** One use of a decorator. `marker` is the decorator itself, where `defineAnnotation` made it. */
export function annotation(name: string, args: readonly unknown[], marker?: Marker<object>): AnnotationInstance {
  if (!marker) return { name, args, value: args[0] };
  return Object.defineProperty({ name, args, value: overDefaults(marker.defaults, args[0]) }, "marker", {
    value: marker,
  });
}

/** One use of an aspect's annotation. Its arguments are evaluated when they are first read. */
export function deferred(name: string, evaluate: () => readonly unknown[]): AnnotationInstance {
  let args: readonly unknown[] | undefined;
  return {
    name,
    get args() {
      return (args ??= evaluate());
    },
    get value() {
      return this.args[0];
    },
  };
}

/** A JSDoc tag that is named after a marker. The marker's module may load later than the tagged one, or never. */
export function markerTag(name: string, args: readonly unknown[], defaults: object, key: string): AnnotationInstance {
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

const publications = /* @__PURE__ */ shared("publications", () => new Map<string, unknown>());

/** Makes an annotation or a marker known to woven files that do not import its module. */
export function publish<T>(key: string, value: T): T {
  publications().set(key, value);
  return value;
}

export function published(key: string): unknown {
  return publications().get(key);
}

const publicationsByKey = /* @__PURE__ */ shared(
  "publications by class",
  () => new Map<string, WeakMap<object, unknown>>(),
);

/** By the prototype or the instance that they are about. */
function publicationsOn(key: string): WeakMap<object, unknown> {
  return remember(publicationsByKey(), key, () => new WeakMap());
}

/** A decorator that publishes for its class alone, where a function makes many classes from one text. */
export function publishOn(key: string, value: unknown): Decorator {
  function note(this: { prototype?: object }): void {
    publicationsOn(key).set(typeof this === "function" ? (this as { prototype: object }).prototype : this, value);
  }
  // A standard decorator of a member is not given the class.
  return (target, context) => void (context?.addInitializer ? context.addInitializer(note) : note.call(target));
}

/** What was published for the class of `instance`, or else last. */
export function publishedOn(instance: unknown, key: string): unknown {
  const values = publicationsOn(key);
  for (let link = instance as object | null; link; link = prototypeOf(link)) {
    if (values.has(link)) return values.get(link);
  }
  return published(key);
}
