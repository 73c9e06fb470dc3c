const STATE = /* @__PURE__ */ Symbol.for("aspect-weaver");

/**
 * The one value of this name in the process, however many copies of the runtime are loaded. Copies of different
 * releases meet here, so what is stored under a name keeps its shape.
 */
export function shared<T>(name: string, create: () => T): T {
  const holder = globalThis as { [STATE]?: Map<string, unknown> };
  if (!holder[STATE]) Object.defineProperty(holder, STATE, { value: new Map(), configurable: true });
  return remember(holder[STATE] as Map<string, T>, name, create);
}

interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

export function remember<K, V>(store: Store<K, V>, key: K, create: () => V): V {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = create()));
  return value;
}
