// Where the running code stands in its transactions. That follows a call across `await`, and no other call sees it.
// Cache and retry read this in browsers too, so nothing here imports from Node.
import { shared } from "../../runtime/state.js";
import { cutOff, type Scope, type Transaction } from "./scope.js";

/** Is told of the transactions inside one call, until that is over. */
export interface Watcher {
  /** `repeated`: the call has failed, and what is left of its work may begin only independent transactions. */
  state: "running" | "repeated" | "over";
  /** Set, beside `repeated`, when the call has timed out. Then it may begin none at all. */
  timeout?: Error | undefined;
  began?(transaction: Transaction): void;
  returnedFailure?(): void;
}

export interface TransactionContext {
  /** Innermost first, and one for each transaction. */
  readonly scopes: readonly Scope[];
  readonly watchers: readonly Watcher[];
  /** The transactions that the running code has left, and whose connections its callers may still hold. */
  readonly suspended?: readonly Suspension[] | undefined;
  /** Set while a library runs a transaction of its own around a callback. `scope` is that of its savepoint. */
  readonly libraryTransaction?: { scope?: Scope | undefined };
}

export interface Suspension {
  readonly scope: Scope;
  /** The transaction is known to wait for the code that has left it. */
  readonly isWaiting: boolean;
}

export const OUTSIDE: TransactionContext = { scopes: [], watchers: [], suspended: undefined };

/** An `AsyncLocalStorage`. */
interface ContextStorage {
  getStore(): TransactionContext | undefined;
  run<T>(context: TransactionContext, work: () => T): T;
}

/** `storage` is there once the transactional aspect has been loaded. */
export const contexts = shared<{ storage?: ContextStorage }>("transactions", () => ({}))();

export function currentContext(): TransactionContext {
  return contexts.storage?.getStore() ?? OUTSIDE;
}

export function runInContext<T>(context: TransactionContext, work: () => T): T {
  return contexts.storage ? contexts.storage.run(context, work) : work();
}

/** Like `runInContext`, but it never throws at once, and a lazy query that `work` returns is started in the context. */
export function startInContext<T>(context: TransactionContext, work: () => T | PromiseLike<T>): Promise<T> {
  return runInContext(context, () => start(work));
}

export function start<T>(work: () => T | PromiseLike<T>): Promise<T> {
  try {
    return Promise.resolve(work());
  } catch (error) {
    return Promise.reject(error);
  }
}

/** Ended transactions of the same database are let go, or a job that schedules itself would keep them all. */
export function withScope(
  { scopes: outers, watchers, suspended }: TransactionContext,
  scope: Scope,
): TransactionContext {
  const scopes = [scope];
  for (const outer of outers) {
    const { transaction } = outer;
    if (transaction === scope.transaction) continue;
    if (transaction.state === "open" || transaction.database !== scope.transaction.database) scopes.push(outer);
  }
  return { scopes, watchers, suspended };
}

/** The context without the transactions of that database, or without any. */
export function suspend(context: TransactionContext, isWaiting: boolean, database?: string): TransactionContext {
  const isLeft = ({ transaction }: Scope): boolean => database === undefined || transaction.database === database;
  const suspended = [
    ...context.scopes.filter(isLeft).map((scope) => ({ scope, isWaiting })),
    ...(context.suspended ?? []),
  ]
    .filter(({ scope }) => scope.transaction.state === "open")
    .map((suspension) => (isWaiting ? suspension : { ...suspension, isWaiting }));
  return { scopes: context.scopes.filter((scope) => !isLeft(scope)), watchers: context.watchers, suspended };
}

/** A commit sets left-over work free. */
function isBinding(scope: Scope): boolean {
  return scope.transaction.state !== "committed" || cutOff(scope) !== undefined;
}

/** The scope that the running code is in for each database, innermost first. */
export function currentScopes(): readonly Scope[] {
  const { scopes } = currentContext();
  if (scopes.length === 0) return scopes;
  return scopes.filter((scope) => scope === scopeIn(scopes, scope.transaction.database));
}

export function currentScope(database?: string): Scope | undefined {
  return scopeIn(currentContext().scopes, database);
}

export function scopeIn(scopes: readonly Scope[], database?: string): Scope | undefined {
  for (const scope of scopes) {
    if ((database === undefined || scope.transaction.database === database) && isBinding(scope)) return scope;
  }
  return undefined;
}

/** How many watchers are added to a short chain before those that are over are taken out of it. */
const MIN_ROOM = 8;

/**
 * One watcher and those around it. A call adds a link, and copies nothing. Release 0.2 expects a list of watchers, so a
 * chain is a watcher too.
 */
class WatcherChain implements Watcher {
  constructor(
    readonly own: Watcher,
    public outer: readonly Watcher[],
    /** How many more links may be added before the chain is cleared. */
    public room: number,
  ) {}

  get state(): Watcher["state"] {
    const states = watchersIn([this]).map(({ state }) => state);
    return states.includes("repeated") ? "repeated" : states.includes("running") ? "running" : "over";
  }

  began(transaction: Transaction): void {
    for (const watcher of watchersIn([this])) watcher.began?.(transaction);
  }

  returnedFailure(): void {
    for (const watcher of watchersIn([this])) watcher.returnedFailure?.();
  }
}

/** By its shape, since it may be of another copy of the package. */
function isChain(watcher: Watcher | undefined): watcher is WatcherChain {
  return (watcher as Partial<WatcherChain> | undefined)?.outer !== undefined;
}

export function watchersIn(list: readonly Watcher[]): readonly Watcher[] {
  if (list.length === 0) return list;
  const found: Watcher[] = [];
  const pending = [...list];
  for (let next = pending.pop(); next; next = pending.pop()) {
    found.push(isChain(next) ? next.own : next);
    if (isChain(next)) for (const outer of next.outer) pending.push(outer);
  }
  return found;
}

export function withWatcher({ scopes, watchers, suspended }: TransactionContext, watcher: Watcher): TransactionContext {
  const [last] = watchers;
  if (!isChain(last)) return { scopes, watchers: [new WatcherChain(watcher, watchers, MIN_ROOM)], suspended };
  // A job that schedules itself would keep the watchers of all its runs. To clear a chain earns as much room as it costs.
  if (last.room === 0) {
    last.outer = watchersIn(last.outer).filter(({ state }) => state !== "over");
    last.room = Math.max(MIN_ROOM, last.outer.length);
  }
  return { scopes, watchers: [new WatcherChain(watcher, watchers, last.room - 1)], suspended };
}
