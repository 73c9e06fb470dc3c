import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { isLazy } from "../../runtime/later/thenables.js";
import { evict } from "../cache/eviction.js";
import { inputKeyOf } from "../cache/key.js";
import { storeEviction } from "../cache/stores.js";
import { lateOutcomeOf } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { Options } from "../options.js";
import { currentScopes, type Transaction, watch, type Watcher } from "../transactional/calls.js";

export interface CacheEvictOptions {
  /** The `name` of the cache. Default: every cache. */
  readonly cache?: string | undefined;
  /** Gives the key of the results to forget: what the cache's `key` gave, or else the arguments. Default: all results. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
}

/** Has a cache forget results once a call has changed what they came from: when it returns, or at its commit. */
export class CacheEvict {
  static {
    joinCopies(this, "cache-evict");
  }

  readonly #options: Options<CacheEvictOptions>;

  constructor(options: CacheEvictOptions = {}) {
    this.#options = new Options("cache-evict", options);
  }

  /** Around advice for functions. */
  *evict(jp: ProceedingJoinPoint): Advised {
    const { cache, key } = this.#options.at(jp);
    const given = key?.(jp);
    const input = given === undefined ? undefined : inputKeyOf(given);
    const evictFromStores = storeEviction(cache, given);
    const run = (): Promise<unknown> | undefined => (evict(cache, input), evictFromStores?.());
    // Whatever the call does, its writes last if and when one of these is committed.
    const transactions = currentScopes().map(({ transaction }) => transaction);
    const evictAtCommit = (transaction: Transaction): unknown => transaction.evictions.push({ cache, run });
    transactions.forEach(evictAtCommit);

    const watcher: Watcher = { state: "running", began: evictAtCommit };
    const end = (): Promise<unknown> | undefined => {
      const awaitsCommit = transactions.length > 0 && transactions.every(({ state }) => state !== "committed");
      return awaitsCommit ? undefined : run();
    };
    let isEnded = false;
    try {
      const result: unknown = watch(watcher, jp.proceed);
      const value: unknown = yield result;
      isEnded = true;
      const evicting = end();
      // Once a caller that waits has its result, no other process gets an old one.
      if (evicting && value !== result && isLazy(result, true)) yield evicting;
      return value;
    } catch (error) {
      isEnded = true;
      // A body that has timed out goes on, and outside a transaction so do its writes.
      lateOutcomeOf(error)?.then(end, () => {});
      throw error;
    } finally {
      watcher.state = "over";
      // A subscription has been closed.
      if (!isEnded) void end();
    }
  }
}
