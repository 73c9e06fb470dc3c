// Where the running code stands in its transactions. That follows a call across `await`, and no other call sees it.
// Cache and retry read this in browsers too, so nothing here imports from Node. Copies of the package hand these
// records to each other: they are plain data, and keep their shape.
import { shared } from "../../runtime/state.js";
import type { Connection, IsolationLevel } from "./adapter.js";

export interface Transaction {
  readonly database: string;
  readonly isolation: IsolationLevel | undefined;
  /** It was asked for with `requiresNew`, to last whatever becomes of its caller. */
  readonly isIndependent: boolean;
  readonly rollbackOnly: boolean;
  /** The `moment()` before it began. */
  readonly since: number;
  state: "open" | "committing" | "committed" | "rolledBack";
  /** Resolves when `state` is final. */
  readonly ended: Promise<void>;
  /** The call that began it threw, or returned a failure. It may have been committed all the same. */
  hasFailed: boolean;
  /** What the adapter gave: a client, or the library's transaction object. */
  handle: unknown;
  /** Without it there are no savepoints, and statements go to the database unseen. */
  execute: Connection["execute"];
  /** Whether a statement has been sent, or may have been. */
  isUsed: boolean;
  /** Resolves when the statements so far have been answered. */
  statements: Promise<unknown>;
  /** The calls in it that have not ended, in the order in which they began. */
  readonly running: Set<Scope>;
  /** The scopes that hold a savepoint, outermost first. */
  readonly savepoints: Scope[];
  /** The scopes that wait for their turn to take one, each with the function that ends its wait. */
  readonly waiting: Map<Scope, () => void>;
  waitTimer?: ReturnType<typeof setTimeout> | undefined;
  /** What a cache is to forget at the commit, by the name of the cache. */
  readonly evictions: { readonly cache: string | undefined; readonly run: () => void }[];
  readonly hooks: { readonly scope: Scope; readonly run: () => unknown }[];
}

/** The part of a transaction that one call does. */
export interface Scope {
  readonly kind: "transaction" | "joined" | "nested" | "attempt";
  readonly transaction: Transaction;
  readonly parent: Scope | undefined;
  /** `shop.Orders.place` */
  readonly call: string;
  /** `outlived`: it was running when its transaction ended. `undone`: none of its writes will be committed. */
  state: "running" | "ended" | "outlived" | "undone";
  /** Whether it has sent a statement, or may have. */
  isUsed: boolean;
  /** Other work has sent a statement since its savepoint, which a rollback would take with it. */
  isMixed: boolean;
  /** Why it must not be committed. */
  veto?: Error | undefined;
}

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
export const contexts = shared<{ storage?: Storage }>("transactions", () => ({}));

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

export function newScope(kind: Scope["kind"], call: string, transaction: Transaction, parent?: Scope): Scope {
  const scope: Scope = { kind, transaction, parent, call, state: "running", isUsed: false, isMixed: false };
  if (parent) transaction.running.add(scope);
  return scope;
}

export function endScope(scope: Scope): void {
  if (scope.state === "running") scope.state = "ended";
  scope.transaction.running.delete(scope);
}

/** The scope and those around it, innermost first. */
export function lineage(scope: Scope): Scope[] {
  const scopes = [];
  for (let link: Scope | undefined = scope; link; link = link.parent) scopes.push(link);
  return scopes;
}

/** The scope at or around this one that can write no more, whatever becomes of the transaction. */
export function cutOff(scope: Scope): Scope | undefined {
  return lineage(scope).find(({ state }) => state === "outlived" || state === "undone");
}

export function isRolledBack(scope: Scope): boolean {
  return scope.transaction.state === "rolledBack" || lineage(scope).some(({ state }) => state === "undone");
}
