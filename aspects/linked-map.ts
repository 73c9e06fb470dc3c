/** An entry, and its neighbours in order of age. */
interface LinkedEntry<K, V> {
  readonly key: K;
  readonly value: V;
  older: LinkedEntry<K, V> | undefined;
  newer: LinkedEntry<K, V> | undefined;
}

/**
 * A map in order of age, for a queue or a list of the least recently used. `Map` has an order too, but V8 finds its
 * first entry by passing all those that were deleted before it.
 */
export class LinkedMap<K, V> {
  readonly #entries = new Map<K, LinkedEntry<K, V>>();
  #oldest: LinkedEntry<K, V> | undefined;
  #newest: LinkedEntry<K, V> | undefined;

  get size(): number {
    return this.#entries.size;
  }

  get oldest(): { readonly key: K; readonly value: V } | undefined {
    return this.#oldest;
  }

  get(key: K): V | undefined {
    return this.#entries.get(key)?.value;
  }

  /** Like `get`, and makes the entry the newest. */
  use(key: K): V | undefined {
    const entry = this.#entries.get(key);
    if (entry && entry !== this.#newest) {
      this.#unlink(entry);
      this.#append(entry);
    }
    return entry?.value;
  }

  /** Makes the entry the newest. */
  set(key: K, value: V): void {
    this.delete(key);
    const entry = { key, value, older: undefined, newer: undefined };
    this.#entries.set(key, entry);
    this.#append(entry);
  }

  delete(key: K): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#unlink(entry);
  }

  clear(): void {
    this.#entries.clear();
    this.#oldest = this.#newest = undefined;
  }

  #append(entry: LinkedEntry<K, V>): void {
    entry.older = this.#newest;
    entry.newer = undefined;
    if (this.#newest) this.#newest.newer = entry;
    else this.#oldest = entry;
    this.#newest = entry;
  }

  #unlink({ older, newer }: LinkedEntry<K, V>): void {
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
  }
}
