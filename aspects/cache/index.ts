import type { Advised, JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { isObservable } from "../../runtime/later/observables.js";
import { isLazy } from "../../runtime/later/thenables.js";
import { isPlain, isPromise } from "../../runtime/later/promises.js";
import { remember } from "../../runtime/state.js";
import { isCancellation } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { isObject } from "../errors.js";
import { isLazyResult, lazily, promisesNoMore } from "../lazy.js";
import { holdsOneShot } from "../one-shot.js";
import { Options } from "../options.js";
import { currentContext, currentScopes, runInContext, type Watcher, withWatcher } from "../transactional/context.js";
import { evict, isAhead, isBehind } from "./eviction.js";
import { forgetOwner, identityOf, keyOf } from "./key.js";
import { type CacheEntry, MemoryCache } from "./memory.js";

export interface CacheOptions {
  /** How many results are kept. The least recently used goes first. Default 1000. */
  readonly max?: number | undefined;
  /** How long a result is kept. Default: without limit. */
  readonly ttlMs?: number | undefined;
  /** Gives what to compare in place of the arguments. Functions are still kept apart, and instances unless `shared`. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
  /** The instances of one class share their results. What differs between them must then be in the key. */
  readonly shared?: boolean | undefined;
  /** What `cache-evict` calls this cache. */
  readonly name?: string | undefined;
}

/** Answers a call with the result of an earlier one that had the same instance and equal arguments. */
export class Cache {
  static {
    joinCopies(this, "cache");
  }

  readonly #options: Options<CacheOptions>;
  /** Functions with the same options share a memory, and each keeps its own when the options change. */
  readonly #memories = new WeakMap<Signature | CacheOptions, MemoryCache>();

  constructor(options: CacheOptions = {}) {
    this.#options = new Options("cache", options, undefined, { fixed: ["name"] });
  }

  /** Forgets the results of one instance's methods, or else all results. That includes those still pending. */
  static clear(instance?: object): void {
    if (instance) forgetOwner(instance);
    else evict(undefined);
  }

  /** Around advice for functions. */
  *cache(jp: ProceedingJoinPoint): Advised {
    const options = this.#options.at(jp);
    const memory = this.#memoryOf(jp, options);
    const scopes = currentScopes();
    const owner: unknown = options.shared && isObject(jp.target) ? Object.getPrototypeOf(jp.target) : jp.target;
    const key = options.key ? keyOf(jp, owner, options.key(jp), identityOf(options.key)) : keyOf(jp, owner, jp.args);
    if (!key || scopes.some((scope) => isAhead(scope, memory.name))) return jp.proceed();
    const known = memory.find(key, scopes);
    if (known) return answer(known, jp);
    if (scopes.some((scope) => isBehind(scope, memory.name))) return jp.proceed();

    const run = new Run(memory, memory.add(key, scopes), options.ttlMs || Infinity);
    try {
      const result = run.within(() => jp.proceed());
      if (isLazyResult(result, jp.signature))
        return promisesNoMore(jp.signature) ? run.defer(result) : run.drop(result);
      if (isPromise(result) && isPlain(result)) run.entry.join = (onValue, onError) => result.then(onValue, onError);
      return run.arrive(yield result, result);
    } catch (error) {
      throw run.drop(error);
    }
  }

  #memoryOf({ signature }: JoinPoint, options: CacheOptions): MemoryCache {
    const memories = this.#memories;
    const memory = remember(memories, signature, () => remember(memories, options, () => new MemoryCache()));
    memory.name = options.name;
    memory.max = options.max ?? 1000;
    return memory;
  }
}

/** A caller that has waited for another's run makes its own, if the outcome turns out to be that caller's alone. */
function answer(entry: CacheEntry, jp: ProceedingJoinPoint): unknown {
  if (!entry.join) return entry.result;
  return entry.join(
    (value) => (entry.state === "arrived" ? value : jp.proceed()),
    (error) => (isCancellation(error, []) ? jp.proceed() : Promise.reject(error)),
  );
}

/** The results that have been found to hold nothing that their use would use up. */
const reusable = new WeakSet<object>();

/** One run of the body, whose result is kept if it can be given out again. */
class Run {
  readonly #watcher: Watcher = { state: "running", returnedFailure: () => this.drop(undefined) };

  constructor(
    readonly memory: MemoryCache,
    readonly entry: CacheEntry,
    readonly ttlMs: number,
  ) {}

  within<T>(work: () => T): T {
    return runInContext(withWatcher(currentContext(), this.#watcher), work);
  }

  /** `result` is `value`, or a promise of it. */
  arrive(value: unknown, result: unknown): unknown {
    const isReusable = !isLazy(value, false) && !isObservable(value, false) && !holdsOneShot(value, reusable);
    if (!isReusable || this.entry.state === "dropped") return this.drop(value);
    this.#watcher.state = "over";
    this.#noteScopes();
    this.memory.keep(this.entry, result, this.ttlMs);
    return value;
  }

  drop<T>(outcome: T): T {
    this.#watcher.state = "over";
    this.memory.drop(this.entry);
    return outcome;
  }

  /** The query runs once, when the first of its callers awaits it. */
  defer(query: PromiseLike<unknown>): unknown {
    const once = lazily(async () => {
      this.#noteScopes();
      try {
        const value = await this.within(async () => await query);
        return this.arrive(value, Promise.resolve(value));
      } catch (error) {
        throw this.drop(error);
      }
    });
    this.entry.join = (onValue, onError) => lazily(() => once.then(onValue, onError));
    // Advice further out may change the object that it is given.
    return lazily(() => once.then());
  }

  /** A run may end in another transaction than it began in: it is awaited there, or has outlived `requiresNew`. */
  #noteScopes(): void {
    const scopes = currentScopes().filter((scope) => !this.entry.scopes.includes(scope));
    if (scopes.length > 0) this.entry.scopes = [...this.entry.scopes, ...scopes];
  }
}
