import { isThenable } from "../advice-errors.js";

type Callable = (...args: unknown[]) => unknown;

export const apply = Reflect.apply;
export const construct = Reflect.construct;

/** `receiver.method`, kept together for a later `?.()`. */
export function bound(receiver: unknown, callee: Callable | null | undefined): Callable | undefined {
  return callee === null || callee === undefined ? undefined : (...args) => apply(callee, receiver, args);
}

/** The advised `receiver.method` of an optional chain, to be called by the rest of the chain. */
export function chained(
  site: Callable,
  self: unknown,
  receiver: unknown,
  callee: unknown,
  optional?: boolean,
): unknown {
  if (optional && (callee === null || callee === undefined)) return undefined;
  return (...args: unknown[]) => site(self, receiver, callee, args);
}

/**
 * Stands in for the rejection handler of a promise, so that other calls of that function get no advice. A thenable that
 * it returns would be started by the promise in any case, and only its end shows whether the error was handled.
 */
export function onRejected(site: Callable, self: unknown, handler: unknown): unknown {
  if (typeof handler !== "function") return handler;
  return function (this: unknown, ...args: unknown[]) {
    const run = (): unknown => {
      const result: unknown = apply(handler, this, args);
      return isThenable(result) ? Promise.resolve(result) : result;
    };
    return site(self, self, run, [args[0]]);
  };
}

/** `super[key]` as a property, for a body that was moved to where `super` cannot be written. */
export function superProperty(get: () => unknown, set?: (value: unknown) => void): { value: unknown } {
  return Object.defineProperty({ value: undefined }, "value", { get, set });
}

/** Gives the `arguments` of a moved body the `callee` of the function that it was moved from. Strict code has none. */
export function keepCallee(inner: IArguments, outer: IArguments): void {
  Reflect.defineProperty(inner, "callee", Object.getOwnPropertyDescriptor(outer, "callee") ?? {});
}

/** The `this` of a derived constructor, which has none until `super(...)` has run. */
export function constructed(self: () => unknown): unknown {
  try {
    return self();
  } catch {
    return undefined;
  }
}
