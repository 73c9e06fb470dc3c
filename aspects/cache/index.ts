import type { Advised, JoinPoint, ProceedingJoinPoint, Signature } from "../../runtime/api.js";
import { isPlain, isPromise } from "../../runtime/later/promises.js";
import { IMMEDIATE, resultKindOf } from "../../runtime/signature.js";
import { remember } from "../../runtime/state.js";
import { joinCopies } from "../copies.js";
import { isObject } from "../errors.js";
import { isLazyResult, promisesNoMore } from "../lazy.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { currentScopes, whenCommitted } from "../transactional/calls.js";
import { evict, isAhead, isBehind } from "./eviction.js";
import { type CacheKey, forgetOwner, identityOf, keyOf } from "./key.js";
import { MemoryCache } from "./memory.js";
import { answer, CacheRun } from "./run.js";
import { type CacheStore, StoredFunction, storeEviction } from "./stores.js";

export { redisStore, type RedisStoreOptions } from "./redis.js";
export type { CacheStore };

/* eslint-disable @typescript-eslint/no-explicit-any -- so that users' functions of a result fit without casts */
export interface CacheOptions {
  /** How many results are kept in this process. The least recently used goes first. Default 1000. */
  readonly max?: number | undefined;
  /** How long a result is kept. If a function gives 0, it is not. Default: without limit. */
  readonly ttlMs?: number | ((result: any, jp: JoinPoint) => number) | undefined;
  /** Gives what to compare in place of the arguments. Functions are still kept apart, and instances unless `shared`. */
  readonly key?: ((jp: JoinPoint) => unknown) | undefined;
  /** Gives what keeps results apart beside the arguments, such as a tenant. */
  readonly scope?: ((jp: JoinPoint) => string | number | bigint | null | undefined) | undefined;
  /** A call for which this is false passes the cache by. */
  readonly condition?: ((jp: JoinPoint) => boolean) | undefined;
  /** A result for which this is true is not kept. */
  readonly unless?: ((result: any, jp: JoinPoint) => boolean) | undefined;
  /** The instances of one class share their results. What differs between them must then be in the key. */
  readonly shared?: boolean | undefined;
  /** What `cache-evict` calls this cache. */
  readonly name?: string | undefined;

  /** The one of `stores` that keeps the results, for all processes. It needs `name` and `ttlMs`. */
  readonly store?: string | undefined;
  /** By name. Give them to `configureAspects`, where `cache-evict` finds them too. */
  readonly stores?: Readonly<Record<string, CacheStore>> | undefined;
  /** Results that were stored under another version are not read. */
  readonly version?: string | number | undefined;
  /** Turns a result into data that a store can keep. */
  readonly serialize?: ((result: any, jp: JoinPoint) => unknown) | undefined;
  /** Turns that data back into a result. If it throws, the call is a miss. */
  readonly deserialize?: ((data: any, jp: JoinPoint) => unknown) | undefined;
}
/* eslint-enable @typescript-eslint/no-explicit-any */

/** What is worked out once for a function and a set of options. */
interface CachedFunction {
  readonly options: CacheOptions;
  readonly memory: MemoryCache;
  /** What its keys start with. */
  readonly id: string;
  readonly stored: StoredFunction | undefined;
}

/** Answers a call with the result of an earlier one that had the same instance and equal arguments. */
export class Cache {
  static {
    joinCopies(this, "cache");
  }

  readonly #options: Options<CacheOptions>;
  readonly #functions = new WeakMap<Signature, CachedFunction>();
  /** Functions with the same options share a memory. Each keeps its own when the options change. */
  readonly #memories = new WeakMap<CacheOptions, MemoryCache>();
  /** The file of each function that uses a store, by what the store knows of it. */
  readonly #files = new Map<string, string>();

  constructor(options: CacheOptions = {}) {
    this.#options = new Options("cache", options, undefined, { fixed: ["name"] });
  }

  /**
   * Forgets the results of one instance's methods in this process, or else all results, in stores too. That includes
   * those still pending.
   */
  static clear(instance?: object): void {
    if (instance) return forgetOwner(instance);
    evict(undefined);
    void storeEviction(undefined)?.();
  }

  /** Around advice for functions. */
  *cache(jp: ProceedingJoinPoint): Advised {
    const cached = this.#functionOf(jp);
    const { options, memory } = cached;
    const scopes = currentScopes();
    if (options.condition && !options.condition(jp)) return jp.proceed();
    if (scopes.some((scope) => isAhead(scope, memory.name))) return jp.proceed();
    if (cached.stored) return fromStore(jp, cached, cached.stored);

    const owner: unknown = options.shared && isObject(jp.target) ? Object.getPrototypeOf(jp.target) : jp.target;
    const id = options.scope ? `${cached.id}${JSON.stringify(scopeOf(jp, options))}` : cached.id;
    const key = keyOf(id, owner, inputOf(jp, options), jp.args);
    if (!key) return jp.proceed();
    const known = memory.find(key, scopes);
    if (known) return answer(known, jp);
    if (scopes.some((scope) => isBehind(scope, memory.name))) return jp.proceed();

    const run = new CacheRun(memory, memory.add(key, scopes), jp, options);
    try {
      const result = run.proceed();
      if (isLazyResult(result, jp.signature))
        return promisesNoMore(jp.signature) ? run.defer(result) : run.drop(result);
      if (isPromise(result) && isPlain(result)) run.share(result);
      return run.arrive(yield result, result);
    } catch (error) {
      throw run.drop(error);
    }
  }

  #functionOf(jp: JoinPoint): CachedFunction {
    const options = this.#options.at(jp);
    const known = this.#functions.get(jp.signature);
    if (known?.options === options) return known;

    const memory = known?.memory ?? remember(this.#memories, options, () => new MemoryCache(options.name));
    memory.max = options.max ?? 1000;
    // Under another `key` or `scope`, the same text would stand for other calls.
    const id = [jp.signature, options.key, options.scope].map((part) => part && identityOf(part)).join("/");
    const cached = { options, memory, id, stored: options.store === undefined ? undefined : this.#stored(jp, options) };
    this.#functions.set(jp.signature, cached);
    return cached;
  }

  #stored(jp: JoinPoint, options: CacheOptions): StoredFunction {
    const { kind, signature } = jp;
    const stored = new StoredFunction(jp, options);
    if (resultKindOf(signature) === IMMEDIATE) stored.refuse("has a store, which needs an async function");
    if (kind === "call") return stored;
    const file = remember(this.#files, `${options.name} ${qualifiedName(signature)}`, () => signature.file);
    if (file === signature.file) return stored;
    return stored.refuse(`in ${signature.file} would share results with the one in ${file}. Give it another "name"`);
  }
}

function inputOf(jp: JoinPoint, { key }: CacheOptions): unknown {
  return key ? key(jp) : jp.args;
}

/** As text, all objects would be alike, and their tenants would get each other's results. */
function scopeOf(jp: JoinPoint, options: CacheOptions): string {
  const scope: unknown = options.scope?.(jp) ?? "";
  if (!isObject(scope) && typeof scope !== "symbol") return String(scope);
  throw new TypeError(`aspect-weaver: the "scope" of ${qualifiedName(jp.signature)} must give a string or a number.`);
}

/** The process's memory keeps no result of these calls. It only has those that miss together share one run. */
async function fromStore(jp: ProceedingJoinPoint, cached: CachedFunction, stored: StoredFunction): Promise<unknown> {
  const { options, memory } = cached;
  const address = stored.addressOf(jp, scopeOf(jp, options), inputOf(jp, options));
  if (!address) return jp.proceed();
  const reading = await stored.store.read(address);
  const hit = reading && stored.resultIn(reading, jp);
  if (hit) return hit.result;

  // The caller may have changed an argument in the meantime, and the body would see that.
  const input = inputOf(jp, options);
  const now = stored.addressOf(jp, scopeOf(jp, options), input);
  if (now?.path !== address.path || now.input !== address.input) return jp.proceed();
  const scopes = currentScopes();
  const id = `${cached.id} ${reading?.stamp} ${address.path} ${address.input}`;
  const key = keyOf(id, undefined, input, jp.args) ?? (keyOf(id, undefined, [], []) as CacheKey);
  const known = memory.find(key, scopes);
  if (known) return answer(known, jp);
  if (scopes.some((scope) => isBehind(scope, memory.name, reading?.msSinceEviction))) return jp.proceed();

  const run = new CacheRun(memory, memory.add(key, scopes), jp, options);
  try {
    const result = Promise.resolve(run.proceed());
    run.share(result);
    const value = await result;
    if (!reading) return run.arrive(value, result);
    const ttlMs = run.lifetimeOf(value);
    const record = ttlMs > 0 ? stored.recordOf(value, ttlMs, reading, jp) : undefined;
    if (record === undefined) return run.drop(value);
    run.keep(result, ttlMs);
    memory.remove(run.entry);
    await whenCommitted(run.entry.scopes, () => reading.write(record, ttlMs));
    return value;
  } catch (error) {
    throw run.drop(error);
  } finally {
    memory.remove(run.entry);
  }
}
