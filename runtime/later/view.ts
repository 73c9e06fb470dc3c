import { findInChain } from "../look.js";

/**
 * An heir of `source`, for methods to be replaced on. What it does not inherit from `base` acts on `source` itself, so
 * state and #private fields stay in one place.
 */
export function viewOf<T extends object>(source: T, base: object): T {
  const view = Object.create(source) as T;
  const forward = (key: PropertyKey): PropertyDescriptor => ({
    configurable: true,
    set: (value) => void Reflect.set(source, key, value),
    get() {
      const member: unknown = Reflect.get(source, key);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => {
        const result: unknown = member.apply(source, args);
        return result === source ? view : result;
      };
    },
  });
  findInChain(source, (link) => {
    for (const key of Reflect.ownKeys(link)) if (!(key in base)) Object.defineProperty(view, key, forward(key));
    return false;
  });
  return view;
}

/** Gives `holder` a method of its own, which is enumerable only if it takes the place of one that was. */
export function replaceMethod(holder: object, name: string, value: unknown): void {
  Object.defineProperty(holder, name, { value, writable: true, configurable: true });
}
