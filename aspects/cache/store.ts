// The results that one entry of the config keeps, and who may be given them.
import { LRUCache } from "lru-cache";
import { remember } from "../../runtime/state.js";
import { isRolledBack, lineage, type Scope } from "../transactional/scope.js";
import { type Evictable, register } from "./eviction.js";
import type { Key } from "./key.js";

export interface Entry {
  readonly key: Key;
  /** What to answer a call with, once the result has arrived. */
  result?: unknown;
  state: "pending" | "arrived" | "dropped";
  /** While it is pending: gives another caller a promise that goes on with these when the result arrives. */
  join?: ((onValue: (value: unknown) => unknown, onError: (error: unknown) => unknown) => unknown) | undefined;
  /** The transactions that the result was read in. */
  scopes: readonly Scope[];
}

export class Store implements Evictable {
  readonly #entries: LRUCache<string, Entry>;
  readonly #byInput = new Map<string, Set<Entry>>();

  constructor(
    readonly name: string | undefined,
    max: number,
    ttl: number,
  ) {
    // With a resolution, lru-cache reads the clock again only after a timer has run.
    this.#entries = new LRUCache({ max, ttl, ttlResolution: 0, dispose: (entry) => this.#unlist(entry) });
    register(this);
  }

  /** The entry, if a caller in these scopes may have it. */
  find(key: Key, scopes: readonly Scope[]): Entry | undefined {
    const entry = this.#entries.get(key.text);
    if (entry?.state !== "pending") return entry?.scopes.every((scope) => isSeen(scope, scopes)) ? entry : undefined;
    // A read in another transaction, or in none, may be waiting for a lock or a connection that the caller holds.
    const isBeside = entry.scopes.length === scopes.length && entry.scopes.every((scope) => scopes.includes(scope));
    return entry.join && isBeside ? entry : undefined;
  }

  add(key: Key, scopes: readonly Scope[]): Entry {
    const entry: Entry = { key, scopes, state: "pending" };
    this.#entries.set(key.text, entry);
    remember(this.#byInput, key.input, () => new Set<Entry>()).add(entry);
    return entry;
  }

  /** The age of a result counts from when it arrives. */
  keep(entry: Entry, result: unknown): void {
    Object.assign(entry, { result, state: "arrived", join: undefined });
    if (this.#holds(entry)) this.#entries.set(entry.key.text, entry);
  }

  drop(entry: Entry): void {
    entry.state = "dropped";
    if (this.#holds(entry)) this.#entries.delete(entry.key.text);
  }

  forget(input?: string): void {
    if (input === undefined) this.#entries.clear();
    else for (const { key } of this.#byInput.get(input) ?? []) this.#entries.delete(key.text);
  }

  #holds(entry: Entry): boolean {
    return this.#entries.peek(entry.key.text, { allowStale: true }) === entry;
  }

  #unlist(entry: Entry): void {
    const others = this.#byInput.get(entry.key.input);
    if (others?.delete(entry) && others.size === 0) this.#byInput.delete(entry.key.input);
  }
}

/** Until the commit, what was read in a scope is seen only by work that would be rolled back with it. */
function isSeen(scope: Scope, readers: readonly Scope[]): boolean {
  if (isRolledBack(scope)) return false;
  if (scope.transaction.state === "committed") return true;
  const unit = lineage(scope).find(({ kind, state }) => kind !== "joined" && state === "running");
  return readers.some((reader) => unit && lineage(reader).includes(unit));
}
