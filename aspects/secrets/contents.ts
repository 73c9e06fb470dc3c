// The first items of a container, and which of them it names as secrets. No getter or iterator of the user's is run.
import { namesSecret, type SecretTest, cachedByName, wordsOf } from "./names.js";

export interface Item {
  readonly value: unknown;
  readonly isHidden: boolean;
}

interface KeyedItem extends Item {
  readonly key: unknown;
}

export interface Contents {
  readonly shape: "list" | "map" | "record";
  readonly entries: readonly KeyedItem[];
  readonly total: number;
}

/** Stands for the value of an accessor. */
export const GETTER = "[Getter]";

/** `{ name: "password", value }` */
const NAME_WORDS = ["name", "key", "header", "field", "path", "param", "parameter", "property", "id", "label", "type"];
const VALUE_WORDS = ["value", "values", "val", "input", "received"];
/** How many keys are searched for the name of a `value`. */
const SIBLINGS = 100;

const roleOfKey = /* @__PURE__ */ cachedByName((key): "name" | "value" | "other" => {
  const word = wordsOf(key.slice(-20)).at(-1) ?? "";
  return NAME_WORDS.includes(word) ? "name" : VALUE_WORDS.includes(word) ? "value" : "other";
});

export function contentsOf(container: object, limit: number, isSecret: SecretTest): Contents {
  if (Array.isArray(container)) {
    const items = [];
    for (let index = 0; index < container.length && index < limit; index++) items.push(ownValue(container, index));
    return { shape: "list", entries: listEntries(items, isSecret), total: container.length };
  }
  if (container instanceof Set) {
    const items = first(Set.prototype.values.call(container), limit);
    return { shape: "list", entries: listEntries(items, isSecret), total: container.size };
  }
  if (container instanceof Map) {
    const keys = first<unknown>(Map.prototype.keys.call(container), Math.max(limit, SIBLINGS));
    const entries = keyedEntries(keys, (key) => Map.prototype.get.call(container, key), limit, isSecret);
    return { shape: "map", entries, total: container.size };
  }
  const { keys, total } = keysOf(container);
  return { shape: "record", entries: keyedEntries(keys, (key) => ownValue(container, key), limit, isSecret), total };
}

/** What follows the name of a secret is its value, as in a pair, in `rawHeaders` or on a command line. */
function listEntries(items: readonly unknown[], isSecret: SecretTest): KeyedItem[] {
  return items.map((value, key) => ({ key, value, isHidden: key > 0 && namesSecret(items[key - 1], isSecret) }));
}

function keyedEntries<Key>(
  keys: readonly Key[],
  valueOf: (key: Key) => unknown,
  limit: number,
  isSecret: SecretTest,
): KeyedItem[] {
  const isNameOfSecret = (key: Key): boolean =>
    typeof key === "string" && roleOfKey(key) === "name" && namesSecret(valueOf(key), isSecret);
  let hasName: boolean | undefined;
  return (keys.length > limit ? keys.slice(0, limit) : keys).map((key) => {
    const value = valueOf(key);
    const name = typeof key === "symbol" ? key.description : key;
    // Node's `auth: "user:password"`. An object of that name has a `password` of its own.
    const isNamed = typeof name === "string" && (isSecret(name) || (name === "auth" && typeof value === "string"));
    const isValue = typeof key === "string" && roleOfKey(key) === "value";
    const isPaired = isValue && (hasName ??= keys.slice(0, Math.max(limit, SIBLINGS)).some(isNameOfSecret));
    return { key, value, isHidden: isNamed || isPaired };
  });
}

export function ownValue(holder: object, key: string | number): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(holder, key);
  return descriptor?.get ? GETTER : descriptor?.value;
}

function first<T>(items: Iterable<T>, limit: number): T[] {
  const some: T[] = [];
  for (const item of items) if (some.push(item) >= limit) break;
  return some;
}

interface Keys {
  readonly keys: readonly string[];
  readonly total: number;
}

const MANY_KEYS = 10_000;
const hugeObjects = new WeakMap<object, Keys>();

/** The language can only list all the keys of an object. For a huge one that takes long, so it is done once. */
function keysOf(holder: object): Keys {
  const known = hugeObjects.get(holder);
  if (known && Object.hasOwn(holder, known.keys[0] as string)) return known;
  const keys = Object.keys(holder);
  if (keys.length > MANY_KEYS) hugeObjects.set(holder, { keys: keys.slice(0, MANY_KEYS), total: keys.length });
  return { keys, total: keys.length };
}
