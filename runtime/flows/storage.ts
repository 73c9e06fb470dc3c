// Where the flows of the code at hand are kept. No module is imported for it, so that this loads in a browser.
import { shared } from "../state.js";

/** As much of an `AsyncLocalStorage` as flows need. */
export interface Storage<Store> {
  getStore(): Store | undefined;
  run<T>(store: Store, work: () => T): T;
}

interface Hooks {
  readonly AsyncLocalStorage?: new <Store>() => Storage<Store>;
}

interface NodeProcess {
  getBuiltinModule?(name: string): Hooks | undefined;
  readonly mainModule?: { require?(name: string): Hooks };
}

const SYNCHRONOUS_ONLY =
  "aspect-weaver: there is no AsyncLocalStorage here, so cflow and cflowbelow see synchronous calls only. " +
  "What follows an await, a timer or a callback is outside the flow.";

export const flowStorage = /* @__PURE__ */ shared<Storage<unknown>>("flows", () => {
  const Native = nativeStorage();
  if (Native) return new Native<unknown>();
  console.warn(SYNCHRONOUS_ONLY);
  return synchronousStorage<unknown>();
});

/**
 * Edge runtimes have it as a global, and may have a `process` whose functions throw. Node before 20.16 gives it only
 * through a CommonJS main module.
 */
function nativeStorage(): Hooks["AsyncLocalStorage"] {
  const { process, AsyncLocalStorage } = globalThis as Hooks & { process?: NodeProcess };
  if (AsyncLocalStorage) return AsyncLocalStorage;
  const hooks = process?.getBuiltinModule?.("node:async_hooks") ?? process?.mainModule?.require?.("node:async_hooks");
  return hooks?.AsyncLocalStorage;
}

function synchronousStorage<Store>(): Storage<Store> {
  let current: Store | undefined;
  return {
    getStore: () => current,
    run(store, work) {
      const outer = current;
      current = store;
      try {
        return work();
      } finally {
        current = outer;
      }
    },
  };
}
