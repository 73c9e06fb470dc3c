// Values that are used up by their first use, so that a cache must not give them out twice, nor a retry send them twice.
import { dataOf, hasMethod, isProxy } from "../runtime/look.js";

const ITERATOR_METHODS: readonly unknown[] = ["next", "return", "throw"];

/** An iterator, a stream of Node or of the web, or a `Request` or `Response` with a body. */
export function isOneShot(value: object): boolean {
  if (isProxy(value) || !mayBeOneShot(value)) return false;
  if (hasMethod(value, "next") && (dataOf(value, Symbol.iterator) || isBareIterator(value))) return true;
  if ("bodyUsed" in value) return (value as { body?: unknown }).body !== null;
  const isStream =
    !!dataOf(value, Symbol.asyncIterator) ||
    ["getReader", "getWriter"].some((name) => hasMethod(value, name)) ||
    (hasMethod(value, "pipe") && hasMethod(value, "on"));
  // A winston logger is a stream by descent alone.
  return isStream && !hasMethod(value, "log");
}

/**
 * Looks through arrays, maps, sets and plain objects, and at the fields of other objects. It goes no further into
 * those, since a client or an entity leads to all that its library holds. Roots in `cleared` are passed over, so that
 * results which are built of each other do not cost the square of their number.
 */
export function holdsOneShot(root: unknown, cleared?: WeakSet<object>): boolean {
  if (!isData(root)) return false;
  if (isOneShot(root)) return true;
  const found = new Set([root]);
  for (const holder of found) {
    const isContainer = isPlainContainer(holder);
    for (const part of partsOf(holder)) {
      if (!isData(part) || cleared?.has(part)) continue;
      const isUsedUp = isOneShot(part);
      if (isUsedUp && !isConnection(part)) return true;
      if (isContainer && !isUsedUp) found.add(part);
    }
  }
  cleared?.add(root);
  return false;
}

/** The items or the fields of an object. Runs no getter of a field. */
export function partsOf(value: object): Iterable<unknown> {
  if (isProxy(value) || ArrayBuffer.isView(value)) return [];
  if (Array.isArray(value)) return Object.values(value);
  if (value instanceof Map || value instanceof Set) return value.values();
  return Object.keys(value).map((key): unknown => Object.getOwnPropertyDescriptor(value, key)?.value);
}

/** A quick test that most values fail. */
function mayBeOneShot(value: object): boolean {
  const isWebStream = "getReader" in value || "getWriter" in value;
  return isWebStream || "next" in value || "pipe" in value || "bodyUsed" in value || Symbol.asyncIterator in value;
}

function isData(value: unknown): value is object {
  return typeof value === "object" && value !== null && !isProxy(value);
}

function isPlainContainer(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isPlain = !prototype || !Object.getPrototypeOf(prototype);
  return isPlain || Array.isArray(value) || value instanceof Map || value instanceof Set;
}

/** A socket or an outgoing request, as clients and their responses keep them. It is not what the holder delivers. */
function isConnection(value: object): boolean {
  return hasMethod(value, "setKeepAlive") || hasMethod(value, "setSocketKeepAlive");
}

function isBareIterator(value: object): boolean {
  return Object.hasOwn(value, "next") && Reflect.ownKeys(value).every((key) => ITERATOR_METHODS.includes(key));
}
