import { dataOf, isObject } from "../runtime/look.js";

/** The status over HTTP of the package's own errors, by the names that they give to `joinErrorCopies`. */
const OWN_STATUSES = {
  ValidationError: 400,
  RateLimitError: 429,
  CircuitOpenError: 503,
  QueueFullError: 503,
  TimeoutError: 504,
};

function brandOf(name: string): symbol {
  return Symbol.for(`aspect-weaver.${name}`);
}

/** All copies of the package share a brand, and no other library's error has it. */
export function hasBrand(error: unknown, name: string): boolean {
  return isObject(error) && !!dataOf(error, brandOf(name));
}

export function ownStatusOf(error: unknown): number | undefined {
  return Object.entries(OWN_STATUSES).find(([name]) => hasBrand(error, name))?.[1];
}

/** Has `instanceof type` hold for the errors of every copy of the package. Subclasses are tested as usual. */
export function joinErrorCopies(type: { readonly prototype: object }, name: string): void {
  const brand = brandOf(name);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      return this === type
        ? isObject(value) && brand in value
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
