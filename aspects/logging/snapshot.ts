// Copies values into plain JSON of bounded size. Getters, `toJSON` and iterators of the user's are not run: to log a
// value must not change it.
import { isObject, messageOf, textOf } from "../errors.js";
import { classNamesOf } from "../names.js";
import { isProxy, kindOf, labelOf } from "./labels.js";

export interface SnapshotRules {
  readonly isSecret: (name: string) => boolean;
  readonly maxLength: number;
  readonly maxItems: number;
  readonly maxDepth: number;
}

export const REDACTED = "[Redacted]";

const MAX_OBJECTS = 200;
const MAX_CAUSES = 10;
const MAX_ERROR_TEXT = 4000;
const ERROR_KEYS = ["name", "message", "stack", "cause", "errors"];

/** Takes the values of one record, which share one allowance. */
export class Snapshot {
  readonly #rules: SnapshotRules;
  readonly #ancestors: object[] = [];
  #objectsLeft = MAX_OBJECTS;

  constructor(rules: SnapshotRules) {
    this.#rules = rules;
  }

  of(value: unknown, depth = 0): unknown {
    if (!isObject(value)) return this.#primitive(value);
    if (this.#ancestors.includes(value)) return "[Circular]";
    if (isProxy(value)) return "[Proxy]";
    this.#ancestors.push(value);
    try {
      return this.#object(value, depth);
    } catch {
      return "[Unreadable]";
    } finally {
      this.#ancestors.pop();
    }
  }

  #primitive(value: unknown): unknown {
    if (value === undefined || value === null || typeof value === "boolean" || Number.isFinite(value)) return value;
    return cut(typeof value === "bigint" ? `${value}n` : String(value), this.#rules.maxLength);
  }

  #object(value: object, depth: number): unknown {
    const classes = classNamesOf(value);
    const label = labelOf(value, classes);
    if (label !== undefined) return cut(label, this.#rules.maxLength);

    const name = `[${kindOf(value, classes)}]`;
    if (this.#objectsLeft-- <= 0) return name;
    if (classes.includes("Error"))
      return this.#ancestors.length > depth + MAX_CAUSES ? name : this.#error(value, depth);
    if (depth >= this.#rules.maxDepth) return name;
    if (Array.isArray(value)) return this.#array(value, depth + 1);
    if (value instanceof Set) return this.#set(value, depth + 1);
    if (value instanceof Map) return this.#map(value, depth + 1);
    const keys = Object.keys(value);
    return keys.length === 0 && name !== "[Object]" ? name : this.#properties(value, keys, depth + 1);
  }

  /** Causes do not count as nesting. */
  #error(error: object, depth: number): object {
    const maxText = Math.max(MAX_ERROR_TEXT, this.#rules.maxLength);
    const stack = textOf(error, "stack");
    const name = textOf(error, "name") ?? "Error";
    const keys = Object.keys(error).filter((key) => !ERROR_KEYS.includes(key));
    const causes = ["cause", "errors"].filter((key) => Object.hasOwn(error, key));
    return {
      name: cut(name === "Error" ? (classNamesOf(error)[0] ?? name) : name, maxText),
      message: cut(messageOf(error), maxText),
      ...this.#properties(error, keys, depth + 1),
      ...(stack !== undefined && { stack: cut(stack, maxText) }),
      ...Object.fromEntries(causes.map((key) => [key, this.#property(error, key, depth)])),
    };
  }

  #array(array: readonly unknown[], depth: number): unknown[] {
    const length = Math.min(array.length, this.#rules.maxItems);
    const items = Array.from({ length }, (_, index) => this.#property(array, index, depth));
    return withRest(items, array.length);
  }

  #set(set: ReadonlySet<unknown>, depth: number): unknown[] {
    const items = this.#first(Set.prototype.values.call(set)).map((item) => this.of(item, depth));
    return withRest(items, set.size);
  }

  /** As a list of pairs, since keys can be anything. */
  #map(map: ReadonlyMap<unknown, unknown>, depth: number): unknown[] {
    const pairs = this.#first(Map.prototype.entries.call(map)).map(([key, value]: unknown[]) => [
      this.of(key, depth),
      typeof key === "string" && this.#rules.isSecret(key) ? REDACTED : this.of(value, depth),
    ]);
    return withRest(pairs, map.size);
  }

  #properties(holder: object, keys: readonly string[], depth: number): object {
    const { isSecret, maxLength } = this.#rules;
    const entries = this.#first(keys).map((key): [string, unknown] => [
      cut(key, maxLength),
      isSecret(key) ? REDACTED : this.#property(holder, key, depth),
    ]);
    if (keys.length > entries.length) entries.push(["...", `${keys.length - entries.length} more`]);
    return Object.fromEntries(entries);
  }

  #property(holder: object, key: string | number, depth: number): unknown {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    return descriptor?.get ? "[Getter]" : this.of(descriptor?.value, depth);
  }

  #first<T>(items: Iterable<T>): T[] {
    const first: T[] = [];
    for (const item of items) if (first.push(item) >= this.#rules.maxItems) break;
    return first;
  }
}

function withRest(items: unknown[], total: number): unknown[] {
  return total > items.length ? [...items, `... ${total - items.length} more`] : items;
}

function cut(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength)}... ${text.length - maxLength} more` : text;
}
