// Where the running code stands in its transactions. That follows a call across `await`, and no other call sees it.
// Cache and retry read this in browsers too, so nothing here imports from Node.
import { shared } from "../../runtime/state.js";
import { cutOff, type Scope, type Transaction } from "./scope.js";

/** Is told of the transactions inside one call, until that is over. */
export interface Watcher {
  /** `repeated`: the call failed, and is being run again. */
  state: "running" | "repeated" | "over";
  began?(transaction: Transaction): void;
  returnedFailure?(): void;
}

export interface Context {
  /** Innermost first, and one for each transaction. */
  readonly scopes: readonly Scope[];
  readonly watchers: readonly Watcher[];
}

const OUTSIDE: Context = { scopes: [], watchers: [] };

/** An `AsyncLocalStorage`. */
interface Storage {
  getStore(): Context | undefined;
  run<T>(context: Context, work: () => T): T;
}

/** `storage` is there once the transactional aspect has been loaded. */
export const contexts = shared<{ storage?: Storage }>("transactions", () => ({}))();

export function currentContext(): Context {
  return contexts.storage?.getStore() ?? OUTSIDE;
}

export function runInContext<T>(context: Context, work: () => T): T {
  return contexts.storage ? contexts.storage.run(context, work) : work();
}

/** Ended transactions of the same database are let go, or a job that schedules itself would keep them all. */
export function withScope({ scopes, watchers }: Context, scope: Scope): Context {
  const isKept = ({ transaction }: Scope): boolean =>
    transaction !== scope.transaction &&
    (transaction.state === "open" || transaction.database !== scope.transaction.database);
  return { scopes: [scope, ...scopes.filter(isKept)], watchers };
}

export function withWatcher({ scopes, watchers }: Context, watcher: Watcher): Context {
  return { scopes, watchers: [...watchers.filter(({ state }) => state !== "over"), watcher] };
}

/** The scope that the running code is in for each database, innermost first. A commit sets left-over work free. */
export function currentScopes(): Scope[] {
  const binding = currentContext().scopes.filter((scope) => scope.transaction.state !== "committed" || cutOff(scope));
  const isInnermost = (scope: Scope): boolean =>
    scope === binding.find(({ transaction }) => transaction.database === scope.transaction.database);
  return binding.filter(isInnermost);
}

export function currentScope(database?: string): Scope | undefined {
  return currentScopes().find(({ transaction }) => database === undefined || transaction.database === database);
}
