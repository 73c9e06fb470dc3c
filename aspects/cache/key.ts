// Turns a call into a key. Two calls get the same key only if no function could tell their arguments apart by
// content; where that cannot be known, there is no key.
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

/** A part of a key that is no primitive of the input: a bracket, say, or the identity of an object. */
class KeyMarker {
  constructor(readonly text: string) {}
}

type KeyPart = KeyMarker | string | number | bigint | boolean | null | undefined;

/** To make a string of its parts and look that up takes as long as all the rest of a hit. So a hit goes by `hash`. */
export class CacheKey {
  #text: string | undefined;
  #input: string | undefined;

  /** `id` stands for the function. Keys with the same hash may differ. */
  constructor(
    private readonly id: string,
    private readonly owner: number | string,
    private readonly isList: boolean,
    private readonly parts: readonly KeyPart[],
    readonly hash: number,
  ) {}

  get text(): string {
    return (this.#text ??= `${this.id} ${this.owner} ${this.isList ? "[" : "("} ${this.input}`);
  }

  /** The part that stands for the input, whatever the function and the instance. Copies of the package agree on it. */
  get input(): string {
    return (this.#input ??= textOf(this.parts));
  }

  equals({ id, owner, isList, parts }: CacheKey): boolean {
    if (id !== this.id || owner !== this.owner || isList !== this.isList) return false;
    const own = this.parts;
    for (let index = 0; index < own.length; index++) if (!isSamePart(own[index], parts[index])) return false;
    return own.length === parts.length;
  }
}

function isSamePart(one: KeyPart, other: KeyPart): boolean {
  if (one === other && one !== 0) return true;
  return one instanceof KeyMarker ? other instanceof KeyMarker && one.text === other.text : Object.is(one, other);
}

function textOf(parts: readonly KeyPart[]): string {
  return parts.map(textOfPart).join("");
}

function textOfPart(part: KeyPart): string {
  if (part instanceof KeyMarker) return `${part.text} `;
  if (typeof part === "string") return `${part.length}"${part} `;
  if (typeof part === "bigint") return `${part}n `;
  return Object.is(part, -0) ? "-0 " : `${part} `;
}

/** No later key will equal one that was made for this instance, or for all those of its class. */
export function forgetOwner(instance: object): void {
  identities.delete(instance);
  owners.delete(instance);
  owners.delete(Object.getPrototypeOf(instance) as object);
}

export function identityOf(value: WeakKey): string {
  return `#${remember(identities, value, moment)}`;
}

/** `id` stands for the function, and `owner` counts by identity alone. `undefined` if the input cannot be compared. */
export function keyOf(id: string, owner: unknown, input: unknown, args: readonly unknown[]): CacheKey | undefined {
  const list = input === args ? args : asList(input);
  const ownerId = isObject(owner) ? remember(owners, owner, moment) : owner === undefined ? 0 : inputKeyOf(owner);
  const written = write(list ?? [input]);
  if (ownerId === undefined || !written) return undefined;
  const hash = mix(mixText(written.hash, id), typeof ownerId === "number" ? ownerId : 0);
  return new CacheKey(id, ownerId, !!list, written.parts, hash);
}

/** The same for `id` and `[id]`, so that an eviction by `id` finds the calls that had it as their only argument. */
export function inputKeyOf(input: unknown): string | undefined {
  const written = write(asList(input) ?? [input]);
  return written && textOf(written.parts);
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
function write(values: readonly unknown[]): KeyWriter | undefined {
  try {
    const writer = new KeyWriter();
    for (const value of values) writer.value(value);
    return writer;
  } catch {
    return undefined;
  }
}

const PLAIN_OBJECT = new KeyMarker(`${identityOf(Object.prototype)} { ;`);
const PLAIN_ARRAY = new KeyMarker(`${identityOf(Array.prototype)} { ;`);
const END = new KeyMarker("}");

class KeyWriter {
  readonly parts: KeyPart[] = [];
  hash = 0;
  /** About that of the text. */
  #length = 0;
  /** The objects so far, in order. Most keys have so few that a list is quicker than a map. */
  #seen: object[] | undefined;
  #manySeen: Map<object, number> | undefined;

  value(value: unknown): void {
    if (typeof value === "string") {
      this.#add(value, value.length);
      this.hash = mixText(this.hash, value);
    } else if (typeof value === "symbol") {
      const name = Symbol.keyFor(value);
      this.#mark(name === undefined ? identityOf(value) : `@${name.length}"${name}`);
    } else if (typeof value === "function") {
      this.#mark(identityOf(value));
    } else if (isObject(value)) {
      this.#object(value);
    } else {
      this.#add(value as KeyPart, typeof value === "bigint" ? String(value).length : 0);
      this.hash = mix(this.hash, Number(value) * 1000);
    }
  }

  #add(part: KeyPart, length: number): void {
    this.#checkRoom(length);
    this.#length += length + 2;
    this.parts.push(part);
  }

  #mark(text: string): void {
    this.#add(new KeyMarker(text), text.length);
    this.hash = mixText(this.hash, text);
  }

  #checkRoom(length: number): void {
    if (this.#length + length > MAX_LENGTH) throw new RangeError("The key is too long.");
  }

  #object(value: object): void {
    const earlier = this.#note(value);
    if (earlier >= 0) return this.#mark(`^${earlier}`);
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype !== Object.prototype && prototype !== Array.prototype) return this.#instance(value, prototype);
    this.#add(prototype === Object.prototype ? PLAIN_OBJECT : PLAIN_ARRAY, 6);
    this.#properties(value);
  }

  /** An instance of a class that is not known may have state that is out of sight, so it must be the same object too. */
  #instance(value: object, prototype: object | null): void {
    refuseOneShot(value);
    this.#mark(prototype ? identityOf(prototype) : "bare");
    this.#mark(isComparedByContent(prototype) ? "{" : `${identityOf(value)} {`);
    if (ArrayBuffer.isView(value)) {
      this.#bytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      return this.#add(END, 0);
    }
    this.#builtInContent(value);
    this.#mark(";");
    this.#properties(value);
  }

  /** The place of an object that has been seen before, or else -1. */
  #note(value: object): number {
    const seen = (this.#seen ??= []);
    const earlier = seen.indexOf(value);
    if (earlier >= 0) return earlier;
    if (seen.length < 32) return (seen.push(value), -1);
    const many = (this.#manySeen ??= new Map<object, number>());
    return many.get(value) ?? (many.set(value, seen.length + many.size), -1);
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
    this.#mark(bytes.join());
  }

  /** Ends the object too. */
  #properties(value: object): void {
    const keys = keysWithinLimit(value);
    // The indices of an array come first. V8 is slow to describe an item, and to find one by a string.
    const items = Array.isArray(value) && keys[value.length] === "length" ? value.length : 0;
    let isData = true;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string | symbol;
      const part = index < items ? itemOf(value as unknown[], index) : propertyOf(value, key);
      if (typeof key === "string") this.#add(key, key.length);
      else this.value(key);
      this.value(part);
      if (typeof part === "function") isData = false;
    }
    // A plain object can be an iterator or a stream only by its own methods.
    if (!isData) refuseOneShot(value);
    this.#add(END, 0);
  }
}

const { __lookupGetter__: getterAt } = Object.prototype as { __lookupGetter__?: (key: PropertyKey) => unknown };

function itemOf(array: readonly unknown[], index: number): unknown {
  return getterAt && !getterAt.call(array, index) ? array[index] : propertyOf(array, index);
}

function propertyOf(holder: object, key: PropertyKey): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(holder, key);
  if (descriptor?.get) throw new TypeError("A getter may give another value each time.");
  return descriptor?.value;
}

function refuseOneShot(value: object): void {
  if (isOneShot(value)) throw new TypeError("An iterator or a stream gives something else each time.");
}

/** Stays within the integers that V8 need not allocate. */
function mix(hash: number, value: number): number {
  return (Math.imul(hash, 0x2f0b4c87) + (hash >> 15) + (value | 0)) & 0x3fffffff;
}

/** Texts tend to differ at their ends. */
function mixText(hash: number, text: string): number {
  let sum = text.length;
  for (let index = Math.max(0, text.length - 40); index < text.length; index++)
    sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return mix(hash, sum);
}

function keysWithinLimit(value: object): (string | symbol)[] {
  const isList = Array.isArray(value) || value instanceof String;
  if ((isList && value.length > MAX_PROPERTIES) || oversized.has(value)) throw new RangeError("The key is too long.");
  // But for a list, V8 gives the names and then the symbols in under half the time of all keys at once.
  const keys = isList ? Reflect.ownKeys(value) : Object.getOwnPropertyNames(value);
  if (keys.length > MAX_PROPERTIES) {
    oversized.add(value);
    throw new RangeError("The key is too long.");
  }
  const symbols = isList ? undefined : Object.getOwnPropertySymbols(value);
  return symbols?.length ? [...keys, ...symbols] : keys;
}

const PLAIN_PROTOTYPES: readonly unknown[] = [Object, Array, Date, Map, Set, RegExp, URL, URLSearchParams, Uint8Array]
  .map((type): unknown => type.prototype)
  .concat(null, typeof Buffer === "function" ? [Buffer.prototype] : []);

function isComparedByContent(prototype: object | null): boolean {
  return PLAIN_PROTOTYPES.includes(prototype);
}
