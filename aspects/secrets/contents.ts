// The first items of a container, and which of them it names as secrets. No getter or iterator of the user's is run.
import { namesSecret, type SecretTest, wordsOf } from "./names.js";

export interface Entry {
  readonly key: unknown;
  readonly value: unknown;
  readonly isHidden: boolean;
}

export interface Contents {
  readonly shape: "list" | "map" | "record";
  readonly entries: readonly Entry[];
  readonly total: number;
}

/** Stands for the value of an accessor. */
export const GETTER = "[Getter]";

/** `{ name: "password", value }` */
const NAME_WORDS = ["name", "key", "header", "field", "path", "param", "parameter", "property", "id", "label", "type"];
const VALUE_WORDS = ["value", "values", "val", "input", "received"];
/** How many keys are searched for the name of a `value`. */
const SIBLINGS = 100;

export function contentsOf(container: object, limit: number, isSecret: SecretTest): Contents {
  if (Array.isArray(container)) {
    const items = Array.from({ length: Math.min(container.length, limit) }, (_, index) => ownValue(container, index));
    return { shape: "list", entries: listEntries(items, isSecret), total: container.length };
  }
  if (container instanceof Set) {
    const items = first(Set.prototype.values.call(container), limit);
    return { shape: "list", entries: listEntries(items, isSecret), total: container.size };
  }
  if (container instanceof Map) {
    const pairs = first<[unknown, unknown]>(Map.prototype.entries.call(container), Math.max(limit, SIBLINGS));
    return { shape: "map", entries: keyedEntries(pairs, limit, isSecret), total: container.size };
  }
  const { keys, total } = keysOf(container);
  const pairs = keys.slice(0, Math.max(limit, SIBLINGS)).map((key) => [key, ownValue(container, key)] as const);
  return { shape: "record", entries: keyedEntries(pairs, limit, isSecret), total };
}

/** What follows the name of a secret is its value, as in a pair, in `rawHeaders` or on a command line. */
export function listEntries(items: readonly unknown[], isSecret: SecretTest): Entry[] {
  return items.map((value, key) => ({ key, value, isHidden: namesSecret(items[key - 1], isSecret) }));
}

function keyedEntries(pairs: readonly (readonly [unknown, unknown])[], limit: number, isSecret: SecretTest): Entry[] {
  const endsIn = (key: unknown, words: readonly string[]): boolean =>
    typeof key === "string" && words.includes(wordsOf(key.slice(-20)).at(-1) ?? "");
  const hasName = pairs.some(([key, value]) => namesSecret(value, isSecret) && endsIn(key, NAME_WORDS));
  return pairs.slice(0, limit).map(([key, value]) => {
    const name = typeof key === "symbol" ? key.description : key;
    // Node's `auth: "user:password"`. An object of that name has a `password` of its own.
    const isNamed = typeof name === "string" && (isSecret(name) || (name === "auth" && typeof value === "string"));
    return { key, value, isHidden: isNamed || (hasName && endsIn(key, VALUE_WORDS)) };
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
