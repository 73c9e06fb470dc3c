// State that follows a call across `await`. No module is imported for it, so that this loads in a browser.

/** As much of an `AsyncLocalStorage` as the package needs. */
export interface AsyncStorage<Store> {
  getStore(): Store | undefined;
  run<T>(store: Store, work: () => T): T;
}

interface Hooks {
  readonly AsyncLocalStorage?: new <Store>() => AsyncStorage<Store>;
}

interface NodeProcess {
  getBuiltinModule?(name: string): Hooks | undefined;
  readonly mainModule?: { require?(name: string): Hooks };
}

/** Where the platform has none, it warns with `withoutIt`, and gives a storage that follows synchronous calls. */
export function newAsyncStorage<Store>(withoutIt: string): AsyncStorage<Store> {
  const Native = nativeStorage();
  if (Native) return new Native<Store>();
  console.warn(`aspect-weaver: there is no AsyncLocalStorage here, so ${withoutIt}`);
  return synchronousStorage<Store>();
}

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

function synchronousStorage<Store>(): AsyncStorage<Store> {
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
