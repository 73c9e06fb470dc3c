// A run-time test for a class of the project must not import it: that could close an import cycle. The class
// announces itself when it is defined instead, and until then it has no instances to find.
import { remember, shared } from "./state.js";
import { prototypeOf } from "./value-tests.js";

export class AnnouncedClass {
  // A class that is declared inside a function is defined anew by every call.
  readonly prototypes = new WeakSet<object>();

  /** Like `instanceof`. */
  has(value: unknown): boolean {
    for (let prototype = prototypeOf(value); prototype; prototype = prototypeOf(prototype)) {
      if (this.prototypes.has(prototype)) return true;
    }
    return false;
  }

  hasExactly(value: unknown): boolean {
    return this.prototypes.has(prototypeOf(value) as object);
  }
}

export function announcedClass(key: string): AnnouncedClass {
  const classes = shared("classes", () => new Map<string, AnnouncedClass>());
  return remember(classes, key, () => new AnnouncedClass());
}

export function announceClass(key: string, type: { prototype: object }): void {
  announcedClass(key).prototypes.add(type.prototype);
}
