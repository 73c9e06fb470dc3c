// A run-time test for a class of the project must not import it: that could close an import cycle. The class
// announces itself when it is defined instead, and until then it has no instances to find.
import { isObject } from "../look.js";
import { remember, shared } from "../state.js";
import { isInstance, prototypeOf } from "./value-tests.js";

interface Class {
  readonly prototype: object;
  readonly [Symbol.hasInstance]?: unknown;
}

export class AnnouncedClass {
  // A class that is declared inside a function is defined anew by every call.
  readonly prototypes = new WeakSet<object>();
  latest: Class | undefined;

  /** Like `instanceof`. */
  has(value: unknown): boolean {
    const decide = this.latest?.[Symbol.hasInstance];
    if (decide && decide !== Function.prototype[Symbol.hasInstance]) return isInstance(value, this.latest);
    for (let prototype = prototypeOf(value); prototype; prototype = prototypeOf(prototype)) {
      if (this.prototypes.has(prototype)) return true;
    }
    return false;
  }

  hasExactly(value: unknown): boolean {
    return this.prototypes.has(prototypeOf(value) as object);
  }
}

const classes = /* @__PURE__ */ shared("classes", () => new Map<string, AnnouncedClass>());

export function announcedClass(key: string): AnnouncedClass {
  return remember(classes(), key, () => new AnnouncedClass());
}

export function announceClass(key: string, type: Class): void {
  const announced = announcedClass(key);
  announced.latest = type;
  // A bound class has no prototype.
  if (isObject(type.prototype)) announced.prototypes.add(type.prototype);
}
