// Every way in which a join point can hand over a result or an error. Each of these functions runs the `work` it is given.

/** By name: the declaration, and whether the caller gets a promise. */
const SHAPES = {
  sync: ["function sync(work: Work): string { return work(); }", false],
  syncArrow: ["const syncArrow = (work: Work): string => work();", false],
  awaiting: ["async function awaiting(work: Work): Promise<string> { await null; return work(); }", true],
  notAwaiting: ["async function notAwaiting(work: Work): Promise<string> { return later(work); }", true],
  promising: ["function promising(work: Work): Promise<string> { return later(work); }", true],
  anyValue: ["function anyValue(work: Work): any { return work(); }", false],
  anyPromise: ["function anyPromise(work: Work): any { return later(work); }", true],
  unionValue: ["function unionValue(work: Work): string | Promise<string> { return work(); }", false],
  unionPromise: ["function unionPromise(work: Work): string | Promise<string> { return later(work); }", true],
};

export const JOIN_POINTS = Object.entries(SHAPES).map(([name, [, givesPromise]]) => ({ name, givesPromise }));

/** Those that are known at build time to give a promise, and so take async advice in any mode. */
export const ASYNC_JOIN_POINTS = ["awaiting", "notAwaiting", "promising"];

/** The source of a module that exports them all. */
export const JOIN_POINTS_SOURCE = `
  type Work = () => string;
  const [later] = [(work: Work) => Promise.resolve().then(work)];
  ${Object.values(SHAPES)
    .map(([declaration]) => `export ${declaration}`)
    .join("\n")}`;

/** Everything that is not an ordinary error, by its description. */
export const ODD_VALUES = {
  undefined: undefined,
  null: null,
  false: false,
  zero: 0,
  NaN: NaN,
  "an empty string": "",
  "a bigint": 1n,
  "a symbol": Symbol("odd"),
  "a function": () => {},
  "a frozen object": Object.freeze({}),
  "an object with no prototype": Object.create(null),
  "a promise": Promise.resolve("not a result"),
  "a thenable": { then: (resolve) => resolve("not a result") },
  "a revoked proxy": revokedProxy(),
};

function revokedProxy() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

export const throwing = (value) => () => {
  throw value;
};

/** `{ value }` or `{ error }`, and whether it came in a promise. */
export async function outcomeOf(call) {
  let givesPromise = false;
  try {
    const result = call();
    givesPromise = result instanceof Promise;
    return { value: await result, givesPromise };
  } catch (error) {
    return { error, givesPromise };
  }
}

/** Lets detached advice finish, and Node notice unhandled rejections, which fail the test file. */
export const drained = () => new Promise((resolve) => setImmediate(resolve));
