// Values as text that another process can read. docs/reference/aspects/shared-cache.md describes the format. Caches outlive
// releases, so any change to it needs a new `FORMAT`.
import { isProxy, ownDataOf } from "../../runtime/look.js";
import { classNamesOf } from "../names.js";

const FORMAT = "aw1";

/** A value whose parts are shared may be far longer as text than in memory. This bounds an estimate of its length. */
const MAX_LENGTH = 16_000_000;
const MAX_DEPTH = 500;

/** JSON, in which each array starts with the name of what it stands for. Throws for a value that would not survive. */
export function encode(value: unknown): string {
  return JSON.stringify(new Encoder().value(value, 0));
}

/** Turns a value into one that JSON holds as it is. */
class Encoder {
  #length = 0;

  value(value: unknown, depth: number): unknown {
    this.#count(typeof value === "string" ? value.length + 2 : 4);
    if (typeof value !== "object" || value === null) return primitiveOf(value);
    if (depth > MAX_DEPTH) refuse(`a cycle, or more than ${MAX_DEPTH} levels`);
    if (isProxy(value)) refuse("a proxy");
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === null) return ["bare", this.#properties(value, depth)];
    // In any realm, `Array.prototype` is an array itself, and that of a subclass is not.
    if (Array.isArray(value) && Array.isArray(prototype)) return this.#array(value, depth);
    return isObjectPrototype(prototype) ? this.#properties(value, depth) : this.#builtIn(value, prototype, depth);
  }

  #count(length: number): void {
    this.#length += length;
    if (this.#length > MAX_LENGTH) throw new RangeError(`it is longer than ${MAX_LENGTH} characters`);
  }

  #properties(value: object, depth: number): object {
    if (Object.getOwnPropertySymbols(value).length > 0) refuse("a property whose key is a symbol");
    let copy: Record<string, unknown> | undefined;
    const keys = Object.getOwnPropertyNames(value);
    const parts = keys.map((key) => dataAt(value, key));
    keys.forEach((key, index) => {
      this.#count(key.length);
      const encoded = this.value(parts[index], depth + 1);
      // The copy has each key as its own, so even `__proto__` is assigned as data.
      if (encoded !== parts[index]) (copy ??= { ...value })[key] = encoded;
    });
    return copy ?? value;
  }

  #array(array: readonly unknown[], depth: number): unknown[] {
    if (Reflect.ownKeys(array).length !== array.length + 1) refuse("an array with holes, or with more than its items");
    const encoded: unknown[] = ["Array"];
    for (let index = 0; index < array.length; index++) encoded.push(this.value(dataAt(array, index), depth + 1));
    return encoded;
  }

  #builtIn(value: object, prototype: object, depth: number): unknown[] {
    const [tag, items] = contentOf(value, prototype);
    if (tag !== "Buffer" && Reflect.ownKeys(value).length > 0) refuse(`a ${tag} with properties of its own`);
    return [tag, ...items.map((item) => this.value(item, depth + 1))];
  }
}

function contentOf(value: object, prototype: object): [tag: string, items: unknown[]] {
  if (prototype === Date.prototype) return ["Date", [(value as Date).getTime()]];
  if (prototype === Set.prototype) return ["Set", [...(value as Set<unknown>)]];
  if (prototype === Map.prototype) return ["Map", [...(value as Map<unknown, unknown>)].flat()];
  if (prototype === globalThis.Buffer?.prototype) return ["Buffer", [(value as Buffer).toString("base64")]];
  return refuse(`an instance of ${classNamesOf(value)[0] ?? "a class"}`);
}

function primitiveOf(value: unknown): unknown {
  if (typeof value === "function" || typeof value === "symbol") refuse(`a ${typeof value}`);
  if (value === undefined) return ["undefined"];
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (Object.is(value, -0)) return ["number", "-0"];
  return typeof value === "number" && !Number.isFinite(value) ? ["number", String(value)] : value;
}

/** Of any realm: under Jest, what Node's own modules make is of another than the test's. */
function isObjectPrototype(prototype: object): boolean {
  if (prototype === Object.prototype) return true;
  const type = Object.getPrototypeOf(prototype) === null && ownDataOf(prototype, "constructor");
  return typeof type === "function" && type.name === "Object";
}

function dataAt(holder: object, key: PropertyKey): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(holder, key);
  if (!descriptor?.enumerable || !("value" in descriptor)) refuse("a getter, or a property that is not enumerable");
  return descriptor.value;
}

function refuse(what: string): never {
  throw new TypeError(`it holds ${what}`);
}

/** Takes what `JSON.parse` has made of the text, and changes it in place. */
function decode(json: unknown): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (!Array.isArray(json)) {
    // Each key is an own property, so even `__proto__` is assigned as data.
    const object = json as Record<string, unknown>;
    for (const key of Object.keys(object)) object[key] = decode(object[key]);
    return object;
  }
  const items = json.slice(1).map(decode);
  switch (json[0]) {
    case "Array":
      return items;
    case "undefined":
      return undefined;
    case "number":
      return Number(items[0]);
    case "bigint":
      return BigInt(items[0] as string);
    case "bare":
      return Object.setPrototypeOf(items[0], null);
    case "Date":
      return new Date(items[0] as number);
    case "Buffer":
      return Buffer.from(items[0] as string, "base64");
    case "Set":
      return new Set(items);
    case "Map":
      return new Map(Array.from({ length: items.length / 2 }, (_, index) => [items[2 * index], items[2 * index + 1]]));
    default:
      throw new TypeError(`There is no tag ${String(json[0])}.`);
  }
}

/** What a record is valid for. */
export interface RecordLabel {
  readonly key: string;
  /** Stands for the evictions so far. */
  readonly stamp: string;
  /** Whether the value went through the option `serialize`. */
  readonly isSerialized: boolean;
}

/** `json` is what `encode` gave. */
export function writeRecord(label: RecordLabel, json: string): string {
  return `${headerOf(label)}${checksumOf(label.key, json)} ${json}`;
}

/** Throws if the record is damaged or of another format, or was written under another label. */
export function readRecord(label: RecordLabel, record: string): unknown {
  const header = headerOf(label);
  const json = record.slice(header.length + 9);
  if (!record.startsWith(`${header}${checksumOf(label.key, json)} `)) throw new TypeError("The record is not valid.");
  return decode(JSON.parse(json));
}

function headerOf({ stamp, isSerialized }: RecordLabel): string {
  return `${FORMAT} ${stamp} ${isSerialized ? "serialized" : "plain"} `;
}

/** FNV-1a over UTF-16 code units, as eight hex digits. */
function checksumOf(...texts: string[]): string {
  let hash = 0x811c9dc5;
  for (const text of texts) {
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, "0");
}
