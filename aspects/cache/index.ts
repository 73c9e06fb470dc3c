import { LRUCache } from "lru-cache";
import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { forgetIdentity, keyOf } from "./key.js";

export interface CacheOptions {
  /** How many results are kept. The least recently used goes first. Default 1000. */
  readonly max?: number | undefined;
  /** How long a result is kept. Default: without limit. */
  readonly ttlMs?: number | undefined;
  /** Gives what to compare in place of the arguments. Functions and instances are still kept apart. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
}

interface Entry {
  /** As the body gave it: a promise is kept from the start, so that concurrent calls share it. */
  readonly result: unknown;
}

/** Answers a call with the result of an earlier one that had the same instance and equal arguments. */
export class Cache {
  readonly #entries: LRUCache<string, Entry>;
  readonly #inputOf: (jp: JoinPoint) => unknown;

  constructor({ max = 1000, ttlMs = 0, key = (jp) => jp.args }: CacheOptions = {}) {
    // With a resolution, lru-cache reads the clock again only after a timer has run.
    this.#entries = new LRUCache({ max, ttl: ttlMs, ttlResolution: 0 });
    this.#inputOf = key;
  }

  /** Forgets the results of one instance's methods, or else all results. That includes those still pending. */
  static clear(instance?: object): void {
    forgetIdentity(instance);
  }

  /** Around advice for functions. */
  *cache(jp: ProceedingJoinPoint): Advised {
    const key = keyOf(jp.signature, jp.target, this.#inputOf(jp));
    if (key === undefined) return jp.proceed();
    const entries = this.#entries;
    const known = entries.get(key);
    if (known) return known.result;

    const entry: Entry = { result: jp.proceed() };
    const isCurrent = (): boolean => entries.peek(key, { allowStale: true }) === entry;
    entries.set(key, entry);
    try {
      const value: unknown = yield entry.result;
      // The age of a promised result counts from when it arrives.
      if (isCurrent()) entries.set(key, entry);
      return value;
    } catch (error) {
      if (isCurrent()) entries.delete(key);
      throw error;
    }
  }
}
