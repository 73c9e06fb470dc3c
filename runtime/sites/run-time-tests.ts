// The parts of a pointcut that only the running program can decide. A test of a value never throws: one that cannot be
// asked, such as a revoked proxy, is no instance of anything.
import { AspectLink } from "../aspect-link.js";
import { isObject } from "../look.js";
import { remember, shared } from "../state.js";

export function isArray(value: unknown): boolean {
  try {
    return Array.isArray(value);
  } catch {
    return false;
  }
}

export function prototypeOf(value: unknown): object | null {
  try {
    return isObject(value) ? (Object.getPrototypeOf(value) as object | null) : null;
  } catch {
    return null;
  }
}

/** A class that only the types know of, such as `HTMLElement` on a server, has no instances. */
export function isInstance(value: unknown, type: unknown): boolean {
  try {
    return typeof type === "function" && value instanceof type;
  } catch {
    return false;
  }
}

export function isExactly(value: unknown, type: unknown): boolean {
  return typeof type === "function" && prototypeOf(value) === type.prototype;
}

/** Whether the property at the end of `path` has one of these values. */
export function hasOneOf(value: unknown, path: readonly string[], values: readonly unknown[]): boolean {
  try {
    return values.includes(propertyAt(value, path));
  } catch {
    return false;
  }
}

/** Looked up here, because the woven file may have an `Error` or a `Request` of its own. */
export function globalClass(...path: string[]): unknown {
  return propertyAt(globalThis, path);
}

function propertyAt(root: unknown, path: readonly string[]): unknown {
  return path.reduce((owner, name) => (owner as Record<string, unknown> | undefined)?.[name], root);
}

// A run-time test for a class of the project must not import it: that could close an import cycle. The class
// announces itself when it is defined instead, and until then it has no instances to find.

interface Class {
  readonly prototype: object;
  readonly [Symbol.hasInstance]?: unknown;
}

export class AnnouncedClass {
  // A class that is declared inside a function is defined anew by every call.
  readonly prototypes = new WeakSet<object>();
  latest: Class | undefined;

  /** Like `instanceof`. */
  has(value: unknown): boolean {
    const decide = this.latest?.[Symbol.hasInstance];
    if (decide && decide !== Function.prototype[Symbol.hasInstance]) return isInstance(value, this.latest);
    for (let prototype = prototypeOf(value); prototype; prototype = prototypeOf(prototype)) {
      if (this.prototypes.has(prototype)) return true;
    }
    return false;
  }

  hasExactly(value: unknown): boolean {
    return this.prototypes.has(prototypeOf(value) as object);
  }
}

const classes = /* @__PURE__ */ shared("classes", () => new Map<string, AnnouncedClass>());

export function announcedClass(key: string): AnnouncedClass {
  return remember(classes(), key, () => new AnnouncedClass());
}

export function announceClass(key: string, type: Class): void {
  const announced = announcedClass(key);
  announced.latest = type;
  // A bound class has no prototype.
  if (isObject(type.prototype)) announced.prototypes.add(type.prototype);
}

// `if()` in a `@Pointcut`.

type Condition = (...args: unknown[]) => unknown;

/** The conditions that are running. One that calls what it selects must not be asked again. */
const deciding: Condition[] = [];

/** Calls a `@Pointcut` method. Its class may be another aspect than the one that asks, and be busy or switched off. */
export function holds(link: AspectLink, name: string, ...args: unknown[]): boolean {
  if (!link.instance && !AspectLink.prototype.admits.call(link)) return false;
  const condition = (link.instance as Record<string, Condition | undefined>)[name];
  if (!condition) throw new TypeError(`aspect-weaver: the instance of an aspect lacks ${name}(), which if() calls.`);
  if (deciding.includes(condition)) return false;
  const idle = link.enter();
  deciding.push(condition);
  try {
    return !!Reflect.apply(condition, link.instance, args);
  } finally {
    deciding.pop();
    link.idle = idle;
  }
}
