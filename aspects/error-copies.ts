import { isObject } from "../runtime/look.js";

/** Has `instanceof type` hold for the errors of every copy of the package. Subclasses are tested as usual. */
export function joinErrorCopies(type: { readonly prototype: object }, name: string): void {
  const brand = Symbol.for(`aspect-weaver.${name}`);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      return this === type
        ? isObject(value) && brand in value
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
