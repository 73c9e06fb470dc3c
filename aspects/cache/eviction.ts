// How an eviction reaches the caches of every copy of the package.
import { shared } from "../../runtime/state.js";
import { moment } from "../handled-errors.js";
import type { Scope } from "../transactional/calls.js";

export interface Evictable {
  readonly name: string | undefined;
  /** Forgets the results for this `CacheKey.input`, or else all. */
  forget(input?: string): void;
}

const { caches, evictedAt } = shared("caches", () => ({
  caches: new Set<WeakRef<Evictable>>(),
  /** By the name of the cache. `undefined` stands for all, here and below. */
  evictedAt: new Map<string | undefined, number>(),
}))();

export function register(cache: Evictable): void {
  caches.add(new WeakRef(cache));
}

export function evict(name: string | undefined, input?: string): void {
  evictedAt.set(name, moment());
  for (const reference of caches) {
    const cache = reference.deref();
    if (!cache) caches.delete(reference);
    else if (name === undefined || name === cache.name) cache.forget(input);
  }
}

/** Whether the transaction has made a change that the cache does not know of yet. */
export function isAhead({ transaction }: Scope, name: string | undefined): boolean {
  return transaction.evictions.some(({ cache }) => cache === undefined || cache === name);
}

/** Whether the transaction may be reading from a snapshot that is older than an eviction, here or in a store. */
export function isBehind({ transaction }: Scope, name: string | undefined, msSinceEviction = Infinity): boolean {
  // A transaction of an earlier release does not say when it began.
  const { since, startedAt = -Infinity } = transaction;
  if (performance.now() - msSinceEviction > startedAt) return true;
  return [name, undefined].some((cache) => (evictedAt.get(cache) ?? 0) > since);
}
