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

/** Gives what a field is to start with, for the class to store in its own way. */
export function initialValue(site: Site, target: any, value: unknown, key?: string): unknown {
  if (key !== undefined) return shownValue(site, target, value, key);
  let stored: unknown;
  site(target, target, value, (_, next) => (stored = next));
  return stored;
}

/** Advice that follows the write finds the value on the target already. A setter gets it later, and only once. */
function shownValue(site: Site, target: any, value: unknown, key: string): unknown {
  const own = Object.getOwnPropertyDescriptor(target, key);
  const isInherited = !own && key in target;
  let stored: unknown;
  let isShown = false;
  try {
    site(target, target, value, (_, next) => {
      stored = next;
      isShown = Reflect.defineProperty(target, key, {
        value: next,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    });
    return isShown ? target[key] : stored;
  } finally {
    if (own) Reflect.defineProperty(target, key, own);
    else if (isInherited) Reflect.deleteProperty(target, key);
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

// A pattern takes apart a view of its value. So the language still decides what is read, and when.

const SOURCE = /* @__PURE__ */ Symbol("source");

/** For an object pattern. Each entry reads its key once, in place of the plain read. */
export function objectView(source: any, ...entries: [key: string, read: Read][]): unknown {
  if (source === null || source === undefined) return source;
  const get = (_: object, key: string | symbol): unknown => {
    if (key === SOURCE) return source;
    const index = entries.findIndex(([name]) => name === key);
    return index < 0 ? source[key] : entries.splice(index, 1)[0]?.[1](source);
  };
  return new Proxy(
    {},
    {
      get,
      // For `...rest`.
      ownKeys: () => Reflect.ownKeys(Object(source)),
      getOwnPropertyDescriptor(_, key) {
        const own = Object.getOwnPropertyDescriptor(source, key);
        return own && { enumerable: !!own.enumerable, configurable: true };
      },
    },
  );
}

/** For an array pattern: each item goes through the function at its position, if there is one. */
export function arrayView(source: any, ...views: (Read | undefined)[]): unknown {
  if (source === null || source === undefined) return source;
  const iterate = (): Iterator<unknown> => {
    const iterator: Iterator<unknown> = source[Symbol.iterator]();
    const { next } = iterator;
    return {
      next() {
        const step = next.call(iterator);
        const view = views.shift();
        if (!view) return step;
        return step.done ? { done: true, value: undefined } : { done: false, value: view(step.value) };
      },
      get return() {
        return iterator.return?.bind(iterator) as () => IteratorResult<unknown>;
      },
    };
  };
  return { [SOURCE]: source, [Symbol.iterator]: iterate };
}

/** An assignment to a pattern gives its right side, and not the view of it. */
export function viewed(view: any): unknown {
  return view[SOURCE];
}
