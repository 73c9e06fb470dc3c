// Looks at a value without running a getter or, where the platform can tell a proxy, a trap.

type Platform = { process?: { getBuiltinModule?(name: string): { types: { isProxy(value: unknown): boolean } } } };

// Taken in this way, `node:util` does not keep the runtime out of a browser.
function proxyTest(): (value: unknown) => boolean {
  try {
    return (globalThis as Platform).process?.getBuiltinModule?.("node:util").types.isProxy ?? (() => false);
  } catch {
    return () => false; // An edge runtime may have a stub that throws.
  }
}

export const isProxy = /* @__PURE__ */ proxyTest();

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** The first of `value` and its prototypes that passes the test or is a proxy. */
export function findInChain(value: object, test: (link: object) => boolean): object | null {
  let link: object | null = value;
  while (link && !isProxy(link) && !test(link)) link = Object.getPrototypeOf(link) as object | null;
  return link;
}

/** A property, own or inherited, unless it takes a getter or a trap to read it. */
export function dataOf(value: object, key: PropertyKey): unknown {
  const holder = findInChain(value, (link) => Object.hasOwn(link, key));
  return holder && !isProxy(holder) ? ownDataOf(holder, key) : undefined;
}

/** Node's `--frozen-intrinsics` makes getters of built-in properties, and keeps the value on the getter. */
export function ownDataOf(holder: object, key: PropertyKey): unknown {
  const { get, value } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  return get ? Object.getOwnPropertyDescriptor(get, "value")?.value : value;
}

export function hasMethod(value: object, key: string): boolean {
  return typeof dataOf(value, key) === "function";
}
