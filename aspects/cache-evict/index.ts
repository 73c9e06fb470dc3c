import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { evict } from "../cache/eviction.js";
import { inputKeyOf } from "../cache/key.js";
import { joinCopies } from "../copies.js";
import { Options } from "../options.js";
import { currentContext, currentScopes, runInContext, type Watcher, withWatcher } from "../transactional/context.js";
import type { Transaction } from "../transactional/scope.js";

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
    const run = (): void => evict(cache, input);
    // Whatever the call does, its writes last if and when one of these is committed.
    const transactions = currentScopes().map(({ transaction }) => transaction);
    const evictAtCommit = (transaction: Transaction): unknown => transaction.evictions.push({ cache, run });
    transactions.forEach(evictAtCommit);

    const watcher: Watcher = { state: "running", began: evictAtCommit };
    let hasFailed = false;
    try {
      return yield runInContext(withWatcher(currentContext(), watcher), () => jp.proceed());
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      watcher.state = "over";
      const awaitsCommit = transactions.length > 0 && transactions.every(({ state }) => state !== "committed");
      if (!hasFailed && !awaitsCommit) run();
    }
  }
}
