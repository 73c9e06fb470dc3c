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

/** `super[key]` as a property, for a body that was moved to where `super` cannot be written. */
export function superProperty(get: () => unknown, set?: (value: unknown) => void): { value: unknown } {
  return Object.defineProperty({ value: undefined }, "value", { get, set });
}
