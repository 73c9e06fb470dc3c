// Turns a call into a string. Two calls get the same string only if no function could tell their arguments apart by
// content; where that cannot be known, there is no string.
import { remember, shared } from "../../runtime/state.js";
import { isObject } from "../errors.js";
import { moment } from "../handled-errors.js";
import { isOneShot } from "../one-shot.js";

const MAX_LENGTH = 100_000;
/** A property takes at least four characters. */
const MAX_PROPERTIES = MAX_LENGTH / 4;

/** Apart, so that to forget the results of a class does not change the keys that its instances are part of. */
const { owners, identities } = shared("cache identities", () => ({
  owners: new WeakMap<WeakKey, number>(),
  identities: new WeakMap<WeakKey, number>(),
}))();

/** The keys of an object can only be counted by listing them all, so that is done once. */
const oversized = new WeakSet<object>();

export interface CacheKey {
  readonly text: string;
  /** The part that stands for the input, whatever the function and the instance. */
  readonly input: string;
}

/** No later key will equal one that was made for this instance, or for all those of its class. */
export function forgetOwner(instance: object): void {
  identities.delete(instance);
  owners.delete(instance);
  owners.delete(Object.getPrototypeOf(instance) as object);
}

export function identityOf(value: WeakKey, known = identities): string {
  return `#${remember(known, value, moment)}`;
}

/** `id` stands for the function, and `owner` counts by identity alone. `undefined` if the input cannot be compared. */
export function keyOf(id: string, owner: unknown, input: unknown, args: readonly unknown[]): CacheKey | undefined {
  const list = input === args ? args : asList(input);
  const ownerText = isObject(owner) ? identityOf(owner, owners) : write([owner]);
  const inputText = write(list ?? [input]);
  if (ownerText === undefined || inputText === undefined) return undefined;
  return { text: `${id} ${ownerText} ${list ? "[" : "("} ${inputText}`, input: inputText };
}

/** The same for `id` and `[id]`, so that an eviction by `id` finds the calls that had it as their only argument. */
export function inputKeyOf(input: unknown): string | undefined {
  return write(asList(input) ?? [input]);
}

/** An array that is no more than its items, as `jp.args` is. */
function asList(input: unknown): unknown[] | undefined {
  if (!Array.isArray(input) || input.length > MAX_PROPERTIES) return undefined;
  const isItem = (index: number): boolean => "value" in (Object.getOwnPropertyDescriptor(input, index) ?? {});
  const isPlain =
    Object.getPrototypeOf(input) === Array.prototype && Reflect.ownKeys(input).length === input.length + 1;
  return isPlain && [...input.keys()].every(isItem) ? input : undefined;
}

/** `undefined` if the values are too large, or hold a getter or something that its use changes. */
function write(values: readonly unknown[]): string | undefined {
  try {
    const writer = new KeyWriter();
    for (const value of values) writer.value(value);
    return writer.text;
  } catch {
    return undefined;
  }
}

class KeyWriter {
  text = "";
  #seen: Map<object, number> | undefined;

  token(token: string): void {
    this.#checkRoom(token.length);
    this.text += `${token} `;
  }

  value(value: unknown): void {
    if (typeof value === "string") this.token(`${value.length}"${value}`);
    else if (typeof value === "symbol") this.#symbol(value);
    else if (typeof value === "function") this.token(identityOf(value));
    else if (typeof value === "bigint") this.token(`${value}n`);
    else if (isObject(value)) this.#object(value);
    else this.token(Object.is(value, -0) ? "-0" : String(value));
  }

  #checkRoom(length: number): void {
    if (this.text.length + length > MAX_LENGTH) throw new RangeError("The key is too long.");
  }

  #symbol(symbol: symbol): void {
    const name = Symbol.keyFor(symbol);
    this.token(name === undefined ? identityOf(symbol) : `@${name.length}"${name}`);
  }

  /** An instance of any other class may have state that is out of sight, so it must be the same object too. */
  #object(value: object): void {
    this.#seen ??= new Map();
    const earlier = this.#seen.get(value);
    if (earlier !== undefined) return this.token(`^${earlier}`);
    this.#seen.set(value, this.#seen.size);
    if (isOneShot(value)) throw new TypeError("An iterator or a stream gives something else each time.");

    const prototype = Object.getPrototypeOf(value) as object | null;
    this.token(prototype ? identityOf(prototype) : "bare");
    if (!isComparedByContent(prototype)) this.token(identityOf(value));
    this.token("{");
    if (ArrayBuffer.isView(value)) {
      this.#bytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      this.#builtInContent(value);
      this.token(";");
      this.#properties(value);
    }
    this.token("}");
  }

  #builtInContent(value: object): void {
    if (value instanceof Date) this.value(value.getTime());
    else if (value instanceof ArrayBuffer) this.#bytes(new Uint8Array(value));
    else if (value instanceof Set) value.forEach((item) => this.value(item));
    else if (value instanceof Map) value.forEach((item, key) => [key, item].forEach((part) => this.value(part)));
    else if ([RegExp, URL, URLSearchParams].some((type) => value instanceof type)) this.value(String(value));
  }

  #bytes(bytes: Uint8Array): void {
    this.#checkRoom(bytes.length * 4);
    this.token(bytes.join());
  }

  #properties(value: object): void {
    for (const key of keysWithinLimit(value)) {
      const descriptor = Object.getOwnPropertyDescriptor(value, key);
      if (descriptor?.get) throw new TypeError("A getter may give another value each time.");
      this.value(key);
      this.value(descriptor?.value);
    }
  }
}

function keysWithinLimit(value: object): PropertyKey[] {
  const isLong = (Array.isArray(value) || value instanceof String) && value.length > MAX_PROPERTIES;
  const keys = isLong || oversized.has(value) ? undefined : Reflect.ownKeys(value);
  if (keys && keys.length <= MAX_PROPERTIES) return keys;
  if (keys) oversized.add(value);
  throw new RangeError("The key is too long.");
}

const PLAIN_PROTOTYPES: readonly unknown[] = [Object, Array, Date, Map, Set, RegExp, URL, URLSearchParams, Uint8Array]
  .map((type): unknown => type.prototype)
  .concat(null, typeof Buffer === "function" ? [Buffer.prototype] : []);

function isComparedByContent(prototype: object | null): boolean {
  return PLAIN_PROTOTYPES.includes(prototype);
}
