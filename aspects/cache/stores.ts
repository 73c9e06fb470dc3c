// Caches that processes share: what a store does, and where a call's result lies in one.
import type { JoinPoint } from "../../runtime/api.js";
import { remember } from "../../runtime/state.js";
import { isObject, messageOf } from "../errors.js";
import { configuredLog } from "../logger.js";
import { classNamesOf, qualifiedName } from "../names.js";
import { configured } from "../options.js";
import { encode, readRecord, type RecordLabel, writeRecord } from "./format.js";
import type { CacheOptions } from "./index.js";

/** What `redisStore` makes. Its members are for the cache alone. No promise of theirs rejects. */
export interface CacheStore {
  /** Undefined while the store is away. */
  read(address: StoreAddress): Promise<StoreReading | undefined>;
  /** Forgets the results for this input, or else all of the cache, or else those of all caches. */
  evict(cache: string | undefined, input: string | undefined): Promise<void>;
}

export interface StoreAddress {
  readonly cache: string;
  /** The cache, and all else but the input that keeps results apart. An eviction reaches every path of its cache. */
  readonly path: string;
  readonly input: string;
}

export interface StoreReading {
  readonly key: string;
  /** Changes with each eviction that reaches the address. */
  readonly stamp: string;
  readonly msSinceEviction: number;
  /** Empty if there is none. */
  readonly record: string;
  /** Does nothing if there has been an eviction since the reading. */
  write(record: string, ttlMs: number): Promise<unknown>;
}

/** A part of a key. A lone surrogate has no UTF-8, and braces would choose the key's place in a cluster. */
export function escaped(part: string): string {
  return part.replace(/[%:{}\p{Cs}]/gu, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function configuredStores(): Readonly<Record<string, CacheStore>> | undefined {
  return configured<CacheOptions>("cache")?.stores;
}

/** The same for `id` and `[id]`, as in a process's own cache. */
function inputTextOf(input: unknown): string {
  return encode(Array.isArray(input) ? input : [input]);
}

/**
 * Gives the function that evicts from all stores, if there are any. A process that only writes cannot know which has the
 * cache. Without an `input` that can be stored, the whole cache is evicted.
 */
export function storeEviction(cache: string | undefined, input?: unknown): (() => Promise<unknown>) | undefined {
  const stores = configuredStores();
  if (!stores) return undefined;
  let text: string | undefined;
  try {
    text = input === undefined ? undefined : inputTextOf(input);
  } catch {
    text = undefined;
  }
  return () => Promise.all(Object.values(stores).map((store) => store.evict(cache, text)));
}

/** One function's use of a store, under one set of options. */
export class StoredFunction {
  readonly store: CacheStore;
  readonly #options: CacheOptions;
  readonly #method: string;
  /** What each path starts with. */
  readonly #start: string;
  readonly #functionsByPrototype = new WeakMap<object, string>();
  readonly #warned = new Set<string>();

  constructor({ signature }: JoinPoint, options: CacheOptions) {
    this.#options = options;
    this.#method = qualifiedName(signature);
    const { store: name = "", ttlMs, serialize, deserialize } = options;
    const stores = configuredStores() ?? {};
    this.store = (Object.hasOwn(stores, name) ? stores[name] : undefined) as CacheStore;
    if (!this.store) this.refuse(`needs configureAspects({ cache: { stores: { ${name}: redisStore(client) } } })`);
    if (typeof this.store.read !== "function") this.refuse(`needs redisStore(client) as "${name}", not the client`);
    if (!options.name) this.refuse('needs a "name" beside its "store"');
    if (typeof ttlMs !== "function" && !isLifetime(ttlMs)) this.refuse('needs a finite "ttlMs" beside its "store"');
    if (!serialize !== !deserialize) this.refuse('needs both "serialize" and "deserialize", or neither');
    this.#start = `${escaped(options.name)}:${escaped(String(options.version ?? ""))}`;
  }

  refuse(problem: string): never {
    throw new TypeError(`aspect-weaver: the cache of ${this.#method} ${problem}.`);
  }

  /** Undefined if another process could not compare the input. */
  addressOf({ target }: JoinPoint, scope: string, input: unknown): StoreAddress | undefined {
    const path = `${this.#start}:${escaped(scope)}:${this.#functionOn(target)}:${Array.isArray(input) ? "list" : "one"}`;
    try {
      return { cache: this.#options.name as string, path, input: inputTextOf(input) };
    } catch (error) {
      return this.#warn('is not cached, since its arguments cannot be compared. Give a "key"', error);
    }
  }

  /** Undefined for a miss. */
  resultIn(reading: StoreReading, jp: JoinPoint): { readonly result: unknown } | undefined {
    if (!reading.record) return undefined;
    const { deserialize } = this.#options;
    try {
      const data = readRecord(this.#labelOf(reading), reading.record);
      return { result: deserialize ? deserialize(data, jp) : data };
    } catch {
      return undefined;
    }
  }

  /** Undefined if the result would not survive. */
  recordOf(result: unknown, ttlMs: number, reading: StoreReading, jp: JoinPoint): string | undefined {
    const { serialize } = this.#options;
    if (!isLifetime(ttlMs)) return this.#warn('is not cached, since its "ttlMs" must be finite', ttlMs);
    try {
      return writeRecord(this.#labelOf(reading), encode(serialize ? serialize(result, jp) : result));
    } catch (error) {
      return this.#warn('is not cached, since its result cannot be stored. Give "serialize" and "deserialize"', error);
    }
  }

  /** A method that subclasses inherit may give another result in each. */
  #functionOn(target: unknown): string {
    if (!isObject(target)) return escaped(this.#method);
    const prototype = (Object.getPrototypeOf(target) as object | null) ?? target;
    const named = (): string => escaped(`${this.#method}@${classNamesOf(target)[0] ?? ""}`);
    return remember(this.#functionsByPrototype, prototype, named);
  }

  #labelOf({ key, stamp }: StoreReading): RecordLabel {
    return { key, stamp, isSerialized: !!this.#options.serialize };
  }

  #warn(event: string, cause: unknown): undefined {
    if (!this.#warned.has(event))
      configuredLog().write("warn", this.#method, event, () => ({ reason: messageOf(cause) }));
    this.#warned.add(event);
    return undefined;
  }
}

function isLifetime(ttlMs: number | undefined): boolean {
  return ttlMs !== undefined && ttlMs > 0 && ttlMs <= Number.MAX_SAFE_INTEGER;
}
