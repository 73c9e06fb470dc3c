// The results that a cache keeps in this process, and who may be given them.
import { remember } from "../../runtime/state.js";
import { currentTimeLimit, limitInForce, type TimeLimit } from "../cancellation.js";
import { LinkedMap } from "../linked-map.js";
import { isSeen, type Scope } from "../transactional/calls.js";
import { type Evictable, register } from "./eviction.js";
import type { CacheKey } from "./key.js";

export interface CacheEntry {
  readonly key: CacheKey;
  state: "pending" | "arrived" | "dropped";
  /** What to answer a call with, once the result has arrived. */
  result: unknown;
  /** While it is pending: gives another caller a promise that goes on with these when the result arrives. */
  join: ((onValue: (value: unknown) => unknown, onError: (error: unknown) => unknown) => unknown) | undefined;
  /** The transactions that the result was read in. */
  scopes: readonly Scope[];
  /** That of the call which runs the body, until the result has arrived. */
  timeLimit: TimeLimit | undefined;
  expiry: Expiry | undefined;
}

/**
 * When a result is too old, by each of two clocks; the first to get there counts. The date can be set back, and the
 * other stands still while the machine sleeps, and under some fake timers.
 */
interface Expiry {
  readonly date: number;
  readonly uptime: number;
}

export class MemoryCache implements Evictable {
  /** Follows the options in force. */
  max = Infinity;
  readonly #entries = new LinkedMap<string, CacheEntry>();
  /** The latest entry with each hash. Any other is found by its text. */
  readonly #byHash = new Map<number, CacheEntry>();
  readonly #byInput = new Map<string, Set<CacheEntry>>();

  constructor(readonly name: string | undefined) {
    register(this);
  }

  /** The entry, if a caller in these scopes may have it. */
  find(key: CacheKey, scopes: readonly Scope[]): CacheEntry | undefined {
    const likely = this.#byHash.get(key.hash);
    const entry = this.#entries.use(likely?.key.equals(key) ? likely.key.text : key.text);
    if (!entry) return undefined;
    if (entry.state === "pending") return mayJoin(entry, scopes) && !hasTimedOut(entry) ? entry : undefined;
    if (entry.expiry && hasPassed(entry.expiry)) return void this.#remove(entry);
    return entry.scopes.every((scope) => isSeen(scope, scopes)) ? entry : undefined;
  }

  add(key: CacheKey, scopes: readonly Scope[]): CacheEntry {
    const entry: CacheEntry = {
      key,
      state: "pending",
      result: undefined,
      join: undefined,
      scopes,
      timeLimit: currentTimeLimit(),
      expiry: undefined,
    };
    const replaced = this.#entries.get(key.text);
    if (replaced) this.#remove(replaced);
    while (this.#entries.oldest && this.#entries.size >= this.max) this.#remove(this.#entries.oldest.value);
    this.#entries.set(key.text, entry);
    this.#byHash.set(key.hash, entry);
    remember(this.#byInput, key.input, () => new Set<CacheEntry>()).add(entry);
    return entry;
  }

  /** The age of a result counts from when it arrives. */
  keep(entry: CacheEntry, result: unknown, ttlMs: number): void {
    entry.state = "arrived";
    entry.result = result;
    entry.join = entry.timeLimit = undefined;
    if (ttlMs < Infinity) entry.expiry = { date: Date.now() + ttlMs, uptime: performance.now() + ttlMs };
    if (this.#holds(entry)) this.#entries.use(entry.key.text);
  }

  drop(entry: CacheEntry): void {
    entry.state = "dropped";
    this.remove(entry);
  }

  /** Callers that are waiting for the entry still get its result. */
  remove(entry: CacheEntry): void {
    if (this.#holds(entry)) this.#remove(entry);
  }

  forget(input?: string): void {
    if (input !== undefined) return this.#byInput.get(input)?.forEach((entry) => this.#remove(entry));
    this.#entries.clear();
    this.#byHash.clear();
    this.#byInput.clear();
  }

  #holds(entry: CacheEntry): boolean {
    return this.#entries.get(entry.key.text) === entry;
  }

  #remove(entry: CacheEntry): void {
    const { text, input, hash } = entry.key;
    this.#entries.delete(text);
    if (this.#byHash.get(hash) === entry) this.#byHash.delete(hash);
    const others = this.#byInput.get(input);
    if (others?.delete(entry) && others.size === 0) this.#byInput.delete(input);
  }
}

/** Whether the body runs for a caller that has stopped waiting. It may never end. */
export function hasTimedOut({ timeLimit }: CacheEntry): boolean {
  return !!limitInForce(timeLimit)?.timeout;
}

function hasPassed({ date, uptime }: Expiry): boolean {
  return Date.now() > date || performance.now() > uptime;
}

/** A read in another transaction, or in none, may be waiting for a lock or a connection that the caller holds. */
function mayJoin({ join, scopes }: CacheEntry, callers: readonly Scope[]): boolean {
  return !!join && scopes.length === callers.length && scopes.every((scope) => callers.includes(scope));
}
