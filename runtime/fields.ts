// What woven code needs to put advice at a read or a write of a field, and leave the rest of the work to the language.
import { bound } from "./calls.js";

type Read = (target: any) => unknown;
type Write = (target: any, value: unknown) => unknown;
/** The function that holds the advice of one write. */
type Site = (self: unknown, target: unknown, value: unknown, write?: Write) => unknown;

/** Stands for `target.field`, so that any operator and any pattern can work on `value` in its usual order. */
export class Reference {
  constructor(
    readonly target: unknown,
    private readonly read?: Read,
    private readonly write?: Write,
  ) {}

  get value(): unknown {
    return this.read?.(this.target);
  }

  set value(value: unknown) {
    this.write?.(this.target, value);
  }

  /** The value, to be called on the target. */
  get method(): unknown {
    return bound(this.target, this.value as Parameters<typeof bound>[1]);
  }
}

/** An assignment gives its right side, whatever advice has stored. */
export function assigned(site: Site, self: unknown, target: unknown, value: unknown, write?: Write): unknown {
  site(self, target, value, write);
  return value;
}

/**
 * Gives what a field is to start with, for the class to store in its own way. With a `key`, advice that comes after the
 * write finds the value on the target already.
 */
export function initialValue(site: Site, target: any, value: unknown, key?: string): unknown {
  let stored: unknown;
  const own = key === undefined || !target ? undefined : Object.getOwnPropertyDescriptor(target, key);
  let isShown = false;
  try {
    site(target, target, value, (_, next) => {
      stored = next;
      if (key !== undefined && target && own?.configurable !== false) isShown = define(target, key, next);
    });
    return isShown ? target[key as string] : stored;
  } finally {
    if (isShown && own) Reflect.defineProperty(target, key as string, own);
    else if (isShown) Reflect.deleteProperty(target, key as string);
  }
}

/** The compiler has stored a parameter property by now, so the value is taken back for advice to see it written. */
export function parameterProperty(site: Site, target: any, key: string): void {
  const own = Object.getOwnPropertyDescriptor(target, key);
  const value: unknown = own?.writable ? own.value : target[key];
  if (own?.writable) Reflect.defineProperty(target, key, { value: undefined });
  site(target, target, value, (_, next) => {
    if (own?.writable) Reflect.defineProperty(target, key, { value: next });
    else if (!Object.is(next, value)) target[key] = next;
  });
}

function define(target: object, key: string, value: unknown): boolean {
  return Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}
