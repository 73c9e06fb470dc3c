// Turns a call into a string. Two calls get the same string only if no function could tell their arguments apart by
// content; where that cannot be known, there is no string.
import { isObject } from "../errors.js";

const MAX_LENGTH = 100_000;

let identities = new WeakMap<WeakKey, number>();
let lastIdentity = 0;

/** No later key will equal one that was made of this object. Without an object: of any. */
export function forgetIdentity(value?: object): void {
  if (value) identities.delete(value);
  else identities = new WeakMap();
}

function identityOf(value: WeakKey): string {
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return `#${identities.get(value)}`;
}

/** `owner` and `target` count by identity alone. `undefined` if the input is too large, or holds a getter. */
export function keyOf(owner: object, target: unknown, input: unknown): string | undefined {
  try {
    const writer = new KeyWriter();
    if (isObject(target)) writer.token(identityOf(target));
    else writer.value(target);
    writer.value(input);
    return `${identityOf(owner)} ${writer.text()}`;
  } catch {
    return undefined;
  }
}

class KeyWriter {
  readonly #tokens: string[] = [];
  readonly #seen = new Map<object, number>();
  #length = 0;

  text(): string {
    return this.#tokens.join(" ");
  }

  token(token: string): void {
    this.#reserve(token.length + 1);
    this.#tokens.push(token);
  }

  value(value: unknown): void {
    if (typeof value === "string") this.token(`${value.length}"${value}`);
    else if (typeof value === "symbol") this.#symbol(value);
    else if (typeof value === "function") this.token(identityOf(value));
    else if (typeof value === "bigint") this.token(`${value}n`);
    else if (isObject(value)) this.#object(value);
    else this.token(Object.is(value, -0) ? "-0" : String(value));
  }

  #reserve(length: number): void {
    this.#length += length;
    if (this.#length > MAX_LENGTH) throw new RangeError("The key is too long.");
  }

  #symbol(symbol: symbol): void {
    const name = Symbol.keyFor(symbol);
    this.token(name === undefined ? identityOf(symbol) : `@${name.length}"${name}`);
  }

  /** An instance of any other class may have state that is out of sight, so it must be the same object too. */
  #object(value: object): void {
    const earlier = this.#seen.get(value);
    if (earlier !== undefined) return this.token(`^${earlier}`);
    this.#seen.set(value, this.#seen.size);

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
    this.#reserve(bytes.length * 4);
    this.#tokens.push(bytes.join());
  }

  #properties(value: object): void {
    for (const key of Reflect.ownKeys(value)) {
      const descriptor = Object.getOwnPropertyDescriptor(value, key);
      if (descriptor?.get) throw new TypeError("A getter may give another value each time.");
      this.value(key);
      this.value(descriptor?.value);
    }
  }
}

const PLAIN_PROTOTYPES: readonly unknown[] = [Object, Array, Date, Map, Set, RegExp, URL, URLSearchParams, Uint8Array]
  .map((type): unknown => type.prototype)
  .concat(null, typeof Buffer === "function" ? [Buffer.prototype] : []);

function isComparedByContent(prototype: object | null): boolean {
  return PLAIN_PROTOTYPES.includes(prototype);
}
