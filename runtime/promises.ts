/** A native promise, of this realm or another (a test runner's sandbox). Other thenables are ordinary values. */
export function isPromise(value: unknown): value is Promise<unknown> {
  if (typeof value !== "object" || value === null) return false;
  try {
    return value instanceof Promise || (!(value instanceof Object) && inheritsForeignPromise(value));
  } catch {
    return false; // a revoked proxy
  }
}

function inheritsForeignPromise(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return !!prototype && (isPromisePrototype(prototype) || inheritsForeignPromise(prototype));
}

function isPromisePrototype(prototype: object): boolean {
  return Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value === "Promise";
}

/** Whether the caller could not tell this promise from one that is chained to it. */
export function isPlain(promise: Promise<unknown>): boolean {
  const prototype = Object.getPrototypeOf(promise) as object;
  if (prototype !== Promise.prototype && !isPromisePrototype(prototype)) return false;
  if (!Object.isExtensible(promise)) return false;
  // Node's async hooks put keys of their own on every promise.
  return Reflect.ownKeys(promise).every((key) => key in Promise.resolve());
}

type Reaction = (outcome: unknown) => unknown;

/** A plain promise that follows `promise`, made without calling the constructor of its class. */
export function follow(promise: Promise<unknown>, onValue: Reaction, onError: Reaction): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const react = (reaction: Reaction) => (outcome: unknown) => {
      try {
        resolve(reaction(outcome));
      } catch (error) {
        reject(error);
      }
    };
    const hidden =
      promise.then === Promise.prototype.then &&
      !Object.getOwnPropertyDescriptor(promise, "constructor") &&
      Reflect.defineProperty(promise, "constructor", { value: undefined, configurable: true });
    try {
      void promise.then(react(onValue), react(onError));
    } finally {
      if (hidden) Reflect.deleteProperty(promise, "constructor");
    }
  });
}
