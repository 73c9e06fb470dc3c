// A transaction, and the part that each call has in it. Copies of the package hand these records to each other, so they
// are plain data, and keep their shape.
import { moment } from "../handled-errors.js";
import type { Connection, IsolationLevel } from "./adapter.js";

/** What the call that begins a transaction asks for. */
export interface Settings {
  readonly database: string;
  readonly isolation: IsolationLevel | undefined;
  /** It was asked for with `requiresNew`, to last whatever becomes of its caller. */
  readonly isIndependent: boolean;
  readonly rollbackOnly: boolean;
}

export interface Transaction extends Settings {
  /** The `moment()` before it began. */
  readonly since: number;
  state: "open" | "committing" | "committed" | "rolledBack";
  /** Resolves when `state` is final. */
  readonly ended: Promise<void>;
  /** The call that began it threw, or returned a failure. It may have been committed all the same. */
  hasFailed: boolean;
  /** It counts as rolled back, but the connection broke at the commit, which may have gone through. */
  isInDoubt: boolean;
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

export function newTransaction(
  { database, isolation, isIndependent, rollbackOnly }: Settings,
  ended: Promise<void>,
): Transaction {
  return {
    database,
    isolation,
    isIndependent,
    rollbackOnly,
    since: moment(),
    state: "open",
    ended,
    hasFailed: false,
    isInDoubt: false,
    handle: undefined,
    execute: undefined,
    isUsed: false,
    statements: Promise.resolve(),
    running: new Set(),
    savepoints: [],
    waiting: new Map(),
    evictions: [],
    hooks: [],
  };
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
