import type { Reaction } from "./following.js";
import { findInChain, isProxy } from "../look.js";

// What `async` functions return, whichever class zone.js or bluebird has made the global `Promise`.
const native = async (): Promise<void> => {};
const NATIVE_PROTOTYPE = /* @__PURE__ */ Object.getPrototypeOf(/* @__PURE__ */ native()) as object;

/** A promise of the engine, in this realm or another (a test runner's sandbox), or of the global class. */
export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== "object" || value === null) return false;
  try {
    const end = findInChain(value, isKnownPrototype);
    if (end) return end !== value && end !== Object.prototype && isKnownPrototype(end);
    const foreign = findInChain(value, isPromisePrototype);
    return !!foreign && foreign !== value && !isProxy(foreign);
  } catch {
    return false; // a revoked proxy, where proxies cannot be told
  }
}

function isKnownPrototype(link: object): boolean {
  return link === NATIVE_PROTOTYPE || link === Object.prototype || link === Promise.prototype;
}

function isPromisePrototype(link: object): boolean {
  if (link === NATIVE_PROTOTYPE || link === Promise.prototype) return true;
  const tag: unknown = Object.getOwnPropertyDescriptor(link, Symbol.toStringTag)?.value;
  return tag === "Promise" && !(link instanceof Object);
}

/** Whether the caller could not tell this promise from one that is chained to it. */
export function isPlain(promise: Promise<unknown>): boolean {
  const prototype = Object.getPrototypeOf(promise) as object;
  if (!isPromisePrototype(prototype) || !Object.isExtensible(promise)) return false;
  const keys = Reflect.ownKeys(promise);
  if (keys.length === 0) return true;
  // Node's async hooks put keys of their own on every promise.
  const fresh = prototype === Promise.prototype ? Promise.resolve() : native();
  return keys.every((key) => key in fresh);
}

/** Whether its class overrides `then`, as those do that start their work only when they are awaited. */
export function overridesThen(promise: Promise<unknown>): boolean {
  const holder = findInChain(Object.getPrototypeOf(promise) as object, (link) => Object.hasOwn(link, "then"));
  return !!holder && !isPromisePrototype(holder);
}

/** A plain promise that follows `promise`, made without calling the constructor of its class. */
export function follow(promise: Promise<unknown>, onValue: Reaction, onError: Reaction): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const react = (reaction: Reaction) => (outcome: unknown) => {
      try {
        resolve(reaction(outcome));
      } catch (error) {
        reject(error);
      }
    };
    const hidden =
      promise.then === (NATIVE_PROTOTYPE as Promise<unknown>).then &&
      !Object.getOwnPropertyDescriptor(promise, "constructor") &&
      Reflect.defineProperty(promise, "constructor", { value: undefined, configurable: true });
    try {
      void promise.then(react(onValue), react(onError));
    } finally {
      if (hidden) Reflect.deleteProperty(promise, "constructor");
    }
  });
}
