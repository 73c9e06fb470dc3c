// A test never throws. A value that cannot be asked, such as a revoked proxy, is no instance of anything.
import { isObject } from "../look.js";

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
