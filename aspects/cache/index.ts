import type { Advised, JoinPoint, ProceedingJoinPoint } from "../../runtime/api.js";
import { isObservable } from "../../runtime/later/observables.js";
import { isLazy } from "../../runtime/later/thenables.js";
import { isPlain, isPromise } from "../../runtime/later/promises.js";
import { isCancellation } from "../cancellation.js";
import { joinCopies } from "../copies.js";
import { isObject } from "../errors.js";
import { isLazyResult, lazily, promisesNoMore } from "../lazy.js";
import { holdsOneShot } from "../one-shot.js";
import { currentContext, currentScopes, runInContext, type Watcher, withWatcher } from "../transactional/context.js";
import { evict, isAhead, isBehind } from "./eviction.js";
import { forgetOwner, keyOf } from "./key.js";
import { type Entry, Store } from "./store.js";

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

  readonly #store: Store;
  readonly #inputOf: (jp: JoinPoint) => unknown;
  readonly #isShared: boolean;

  constructor({ max = 1000, ttlMs = 0, key = (jp) => jp.args, shared = false, name }: CacheOptions = {}) {
    this.#store = new Store(name, max, ttlMs);
    this.#inputOf = key;
    this.#isShared = shared;
  }

  /** Forgets the results of one instance's methods, or else all results. That includes those still pending. */
  static clear(instance?: object): void {
    if (instance) forgetOwner(instance);
    else evict(undefined);
  }

  /** Around advice for functions. */
  *cache(jp: ProceedingJoinPoint): Advised {
    const store = this.#store;
    const scopes = currentScopes();
    const owner: unknown = this.#isShared && isObject(jp.target) ? Object.getPrototypeOf(jp.target) : jp.target;
    const key = keyOf(jp, owner, this.#inputOf(jp));
    if (!key || scopes.some((scope) => isAhead(scope, store.name))) return jp.proceed();
    const known = store.find(key, scopes);
    if (known) return answer(known, jp);
    if (scopes.some((scope) => isBehind(scope, store.name))) return jp.proceed();

    const run = new Run(store, store.add(key, scopes));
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
}

/** A caller that has waited for another's run makes its own, if the outcome turns out to be that caller's alone. */
function answer(entry: Entry, jp: ProceedingJoinPoint): unknown {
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
    readonly store: Store,
    readonly entry: Entry,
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
    this.store.keep(this.entry, result);
    return value;
  }

  drop<T>(outcome: T): T {
    this.#watcher.state = "over";
    this.store.drop(this.entry);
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
