// Values that are used up by their first use, so that a cache must not give them out twice, nor a retry send them twice.
import { dataOf, findInChain, hasMethod, isProxy } from "../runtime/later/look.js";

const ITERATOR_METHODS: readonly unknown[] = ["next", "return", "throw"];

/** An iterator, a stream of Node or of the web, or a `Request` or `Response` with a body. */
export function isOneShot(value: object): boolean {
  if (isProxy(value)) return false;
  if (hasMethod(value, "next") && (dataOf(value, Symbol.iterator) || isBareIterator(value))) return true;
  if (findInChain(value, (link) => Object.hasOwn(link, "bodyUsed"))) return "bodyUsed" in value && hasBody(value);
  const isStream =
    !!dataOf(value, Symbol.asyncIterator) ||
    ["getReader", "getWriter"].some((name) => hasMethod(value, name)) ||
    (hasMethod(value, "pipe") && hasMethod(value, "on"));
  // A winston logger is a stream by descent alone.
  return isStream && !hasMethod(value, "log");
}

/**
 * Looks through arrays, maps, sets and plain objects, and at the fields of other objects. It goes no further into
 * those, since a client or an entity leads to all that its library holds.
 */
export function holdsOneShot(root: unknown): boolean {
  if (!isData(root)) return false;
  if (isOneShot(root)) return true;
  const found = new Set([root]);
  for (const holder of found) {
    const isContainer = isPlainContainer(holder);
    for (const part of partsOf(holder)) {
      if (!isData(part) || found.has(part) || isConnection(part)) continue;
      if (isOneShot(part)) return true;
      if (isContainer) found.add(part);
    }
  }
  return false;
}

/** The items or the fields of an object. Runs no getter of a field. */
export function partsOf(value: object): Iterable<unknown> {
  if (isProxy(value) || ArrayBuffer.isView(value)) return [];
  if (Array.isArray(value)) return Object.values(value);
  if (value instanceof Map || value instanceof Set) return value.values();
  return Object.keys(value).map((key): unknown => Object.getOwnPropertyDescriptor(value, key)?.value);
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

function hasBody(message: object): boolean {
  return (message as { body?: unknown }).body !== null;
}
