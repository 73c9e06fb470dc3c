/** Computes the value when it is first asked for. */
export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** Computes one value for each key. */
export function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  return keepingIn(new Map<K, V>(), compute);
}

/** Like `memoize`, for a cache that outlives its keys. */
export function memoizeWeakly<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  return keepingIn(new WeakMap<K, V>(), compute);
}

interface Store<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

function keepingIn<K, V>(values: Store<K, V>, compute: (key: K) => V): (key: K) => V {
  return (key) => {
    const known = values.get(key);
    if (known !== undefined || values.has(key)) return known as V;
    const value = compute(key);
    values.set(key, value);
    return value;
  };
}
