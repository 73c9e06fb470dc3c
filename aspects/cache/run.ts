// A miss: one run of the body, and the callers that wait for it.
import type { ProceedingJoinPoint } from "../../runtime/api.js";
import { isObservable } from "../../runtime/later/observables.js";
import { isLazy } from "../../runtime/later/thenables.js";
import { currentTimeLimit, isCancellation } from "../cancellation.js";
import { lazily } from "../lazy.js";
import { holdsOneShot } from "../one-shot.js";
import { currentScopes, watch, type Watcher } from "../transactional/calls.js";
import type { CacheOptions } from "./index.js";
import { type CacheEntry, hasTimedOut, type MemoryCache } from "./memory.js";

/** A caller that has waited for another's run makes its own, if the outcome turns out to be that caller's alone. */
export function answer(entry: CacheEntry, jp: ProceedingJoinPoint): unknown {
  if (!entry.join) return entry.result;
  const runAlone = (): unknown => {
    const timeout = currentTimeLimit()?.timeout;
    return timeout ? Promise.reject(timeout) : jp.proceed();
  };
  return entry.join(
    (value) => (entry.state === "arrived" ? value : runAlone()),
    (error) => (hasTimedOut(entry) || isCancellation(error, []) ? runAlone() : Promise.reject(error)),
  );
}

/** The results that have been found to hold nothing that their use would use up. */
const reusable = /* @__PURE__ */ new WeakSet<object>();

/** Its result is kept if it can be given out again. */
export class CacheRun implements Watcher {
  state: Watcher["state"] = "running";

  constructor(
    private readonly memory: MemoryCache,
    readonly entry: CacheEntry,
    private readonly jp: ProceedingJoinPoint,
    private readonly options: CacheOptions,
  ) {}

  proceed(): unknown {
    return watch(this, this.jp.proceed);
  }

  returnedFailure(): void {
    this.drop(undefined);
  }

  /** Lets other callers wait for this run. */
  share(result: Promise<unknown>): void {
    this.entry.join = (onValue, onError) => result.then(onValue, onError);
  }

  /** `result` is `value`, or a promise of it. */
  arrive(value: unknown, result: unknown): unknown {
    const isReusable = !isLazy(value, false) && !isObservable(value, false) && !holdsOneShot(value, reusable);
    const ttlMs = isReusable ? this.lifetimeOf(value) : 0;
    if (ttlMs === 0) return this.drop(value);
    this.keep(result, ttlMs);
    return value;
  }

  /** 0 if it must not be kept. A body that was told to stop may have returned only a part of its result. */
  lifetimeOf(value: unknown): number {
    const { unless, ttlMs } = this.options;
    if (this.entry.state === "dropped" || hasTimedOut(this.entry) || unless?.(value, this.jp)) return 0;
    const lifetime = typeof ttlMs === "function" ? ttlMs(value, this.jp) : ttlMs || Infinity;
    return lifetime > 0 ? lifetime : 0;
  }

  keep(result: unknown, ttlMs: number): void {
    this.state = "over";
    this.#noteScopes();
    this.memory.keep(this.entry, result, ttlMs);
  }

  drop<T>(outcome: T): T {
    this.state = "over";
    this.memory.drop(this.entry);
    return outcome;
  }

  /** The query runs once, when the first of its callers awaits it. */
  defer(query: PromiseLike<unknown>): unknown {
    const once = lazily(async () => {
      this.#noteScopes();
      try {
        const value = await watch(this, async () => await query);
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
