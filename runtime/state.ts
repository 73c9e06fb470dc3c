const STATE = /* @__PURE__ */ Symbol.for("aspect-weaver");

/**
 * Declares state that is one per process, however many copies of the runtime are loaded, and gives its getter. Each
 * name is declared once, with its type. Copies of different releases meet here, so a name keeps its shape.
 */
export function shared<T>(name: string, create: () => T): () => T {
  return () => remember(allState() as Map<string, T>, name, create);
}

function allState(): Map<string, unknown> {
  const holder = globalThis as { [STATE]?: Map<string, unknown> };
  if (!holder[STATE]) Object.defineProperty(holder, STATE, { value: new Map(), configurable: true });
  return holder[STATE] as Map<string, unknown>;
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
