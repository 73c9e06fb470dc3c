// A transaction, and the part that each call has in it. Copies of the package hand these records to each other, so they
// keep their shape, and are worked on by functions. One that release 0.2 made lacks the optional fields.
import { moment } from "../handled-errors.js";
import type { Connection, DriverConnection, IsolationLevel } from "./adapter.js";
import type { Session } from "./session.js";

/** What the call that begins a transaction asks for. */
export interface TransactionSettings {
  readonly database: string;
  readonly isolation: IsolationLevel | undefined;
  readonly readOnly?: boolean | undefined;
  /** It was asked for with `requiresNew`, to last whatever becomes of its caller. */
  readonly isIndependent: boolean;
  readonly rollbackOnly: boolean;
}

export interface Transaction extends TransactionSettings {
  /** The `moment()` before it began. */
  readonly since: number;
  /** The same by `performance.now()`. */
  readonly startedAt?: number;
  state: "open" | "committing" | "committed" | "rolledBack";
  /** Resolves when `state` is final. */
  readonly ended: Promise<void>;
  /** While it is `committing`, statements may still be on their way. After those, this is set. */
  isCommitSent?: boolean;
  /** The call that began it has run its hooks, and is over. */
  isOver?: boolean;
  /** The call that began it threw, or returned a failure. It may have been committed all the same. */
  hasFailed: boolean;
  /** It counts as rolled back, but the commit failed in a way that does not tell whether it went through. */
  isInDoubt: boolean;
  /** Rolls it back without waiting for its body. */
  owner?: { abort(reason: Error): void } | undefined;

  /** What the adapter gave: a client, or the library's transaction object. */
  handle: unknown;
  /** Without it there are no savepoints, and statements go to the database unseen. */
  execute: Connection["execute"];
  /** These two are there if the adapter is a driver of this package. */
  connection?: DriverConnection | undefined;
  session?: Session | undefined;
  readonly acquireTimeoutMs?: number;

  /** Whether a statement has been sent, or may have been. */
  isUsed: boolean;
  /** Resolves when the statements so far have been answered. */
  statements: Promise<unknown>;
  /** How many have not been answered. */
  unanswered?: number;
  hasFailedStatement?: boolean;
  /** Set when the server has ended it, to the error that says so. */
  lost?: Error | undefined;
  /** The stream or cursor that has the connection to itself. */
  stream?: { readonly scope: Scope; limitWait(): void; close(reason: Error): void } | undefined;

  /** The calls in it that have not ended, in the order in which they began. */
  readonly running: Set<Scope>;
  /** How often a scope has been cut off. */
  cutOffs?: number;
  /** The scopes that hold a savepoint, outermost first. Each is inside the one before. */
  readonly savepoints: Scope[];
  /** The scopes that wait for their turn to take one, each with the function that ends its wait. */
  readonly waiting: Map<Scope, () => void>;
  waitTimer?: ReturnType<typeof setTimeout> | undefined;
  /** The savepoints that the application's own SQL has taken, by name. */
  namedSavepoints?: Map<string, { readonly scope: Scope; isMixed: boolean }> | undefined;

  /** What a cache is to forget at the commit, by the name of the cache. The call waits for a promise from `run`. */
  readonly evictions: { readonly cache: string | undefined; readonly run: () => unknown }[];
  /** Those of `afterCommit`. */
  readonly hooks: TransactionHook[];
  beforeCommit?: TransactionHook[] | undefined;
  afterRollback?: TransactionHook[] | undefined;
}

export interface TransactionHook {
  readonly scope: Scope;
  readonly run: () => unknown;
}

/** The part of a transaction that one call does. */
export interface Scope {
  /** `attempt`: a run of a body that retry may repeat, or that a timeout may abandon. */
  readonly kind: "transaction" | "joined" | "nested" | "attempt";
  readonly transaction: Transaction;
  readonly parent: Scope | undefined;
  /** The nearest scope around it that is not `joined`. */
  readonly outerUnit?: Scope | undefined;
  /** `shop.Orders.place` */
  readonly call: string;
  /** `outlived`: it was running when its transaction ended. `undone`: none of its writes will be committed. */
  state: "running" | "ended" | "outlived" | "undone";
  /**
   * The `cutOffs` of the transaction when this scope and those around it were last found not to be cut off. Release 0.2
   * does not count, so neither its scopes nor those inside them have this.
   */
  intactAt?: number | undefined;
  /** Whether it has sent a statement, or may have. */
  isUsed: boolean;
  /** The `moment()` of its first statement, and that of its savepoint. */
  usedAt?: number;
  savepointAt?: number;
  /** Other work has sent a statement since its savepoint, which a rollback would take with it. */
  isMixed: boolean;
  /** Why it must not be committed. */
  veto?: Error | undefined;
}

/** The `statements` of a transaction whose connection has nothing to do. */
export const IDLE: Promise<unknown> = /* @__PURE__ */ Promise.resolve();

/** A transaction as this release makes it. What most transactions never need is made on first use. */
export class TransactionRecord implements Transaction {
  readonly database: string;
  readonly isolation: IsolationLevel | undefined;
  readonly readOnly: boolean | undefined;
  readonly isIndependent: boolean;
  readonly rollbackOnly: boolean;
  readonly acquireTimeoutMs: number;
  readonly since = moment();
  readonly startedAt = performance.now();
  state: Transaction["state"] = "open";
  isCommitSent = false;
  isOver = false;
  hasFailed = false;
  isInDoubt = false;
  owner: Transaction["owner"];
  handle: unknown = undefined;
  execute: Transaction["execute"] = undefined;
  isUsed = false;
  statements = IDLE;
  cutOffs = 0;
  readonly evictions: Transaction["evictions"] = [];
  readonly hooks: TransactionHook[] = [];
  beforeCommit: Transaction["beforeCommit"] = undefined;
  afterRollback: Transaction["afterRollback"] = undefined;
  #running: Set<Scope> | undefined;
  #savepoints: Scope[] | undefined;
  #waiting: Transaction["waiting"] | undefined;
  #ended: Promise<void> | undefined;
  #resolveEnded: (() => void) | undefined;

  constructor(settings: TransactionSettings, acquireTimeoutMs: number, owner: Transaction["owner"]) {
    this.database = settings.database;
    this.isolation = settings.isolation;
    this.readOnly = settings.readOnly;
    this.isIndependent = settings.isIndependent;
    this.rollbackOnly = settings.rollbackOnly;
    this.acquireTimeoutMs = acquireTimeoutMs;
    this.owner = owner;
  }

  get running(): Set<Scope> {
    return (this.#running ??= new Set());
  }

  get hasRunning(): boolean {
    return this.#running !== undefined && this.#running.size > 0;
  }

  get savepoints(): Scope[] {
    return (this.#savepoints ??= []);
  }

  get waiting(): Transaction["waiting"] {
    return (this.#waiting ??= new Map());
  }

  get ended(): Promise<void> {
    return (this.#ended ??= new Promise((resolve) => (this.#resolveEnded = resolve)));
  }

  /** When `state` is final. Left-over work keeps the record, and is not to keep more. */
  end(): void {
    this.handle = this.owner = undefined;
    this.#ended ??= IDLE as Promise<void>;
    this.#resolveEnded?.();
  }
}

export function newScope(kind: Scope["kind"], call: string, transaction: Transaction, parent?: Scope): Scope {
  const scope: Scope = {
    kind,
    transaction,
    parent,
    outerUnit: parent?.kind === "joined" ? (parent.outerUnit ?? parent.parent) : parent,
    call,
    state: "running",
    intactAt: parent ? parent.intactAt : 0,
    isUsed: false,
    usedAt: 0,
    isMixed: false,
  };
  if (parent) transaction.running.add(scope);
  return scope;
}

export function endScope(scope: Scope): void {
  if (scope.state === "running") scope.state = "ended";
  scope.transaction.running.delete(scope);
}

export function markCutOff(scope: Scope, state: "outlived" | "undone"): void {
  scope.state = state;
  scope.transaction.cutOffs = (scope.transaction.cutOffs ?? 0) + 1;
}

/** The scope at or around this one that can write no more, whatever becomes of the transaction. */
export function cutOff(scope: Scope): Scope | undefined {
  const { cutOffs = -1 } = scope.transaction;
  for (let link: Scope | undefined = scope; link && link.intactAt !== cutOffs; link = link.parent) {
    if (link.state === "outlived" || link.state === "undone") return link;
  }
  if (scope.intactAt !== undefined) scope.intactAt = cutOffs;
  return undefined;
}

export function isRolledBack(scope: Scope): boolean {
  if (scope.transaction.state === "rolledBack") return true;
  for (let link = cutOff(scope); link; link = link.parent) if (link.state === "undone") return true;
  return false;
}

/** The nearest scope, at or around this one, whose writes may yet be undone as a whole. At last, the transaction's. */
export function unitOf(scope: Scope): Scope {
  let link = scope;
  while (link.parent && (link.kind === "joined" || link.state !== "running")) link = link.outerUnit ?? link.parent;
  return link;
}

/** Whether `scope` is `unit`, or inside it. A unit is any scope that is not `joined`. */
export function isWithin(scope: Scope, unit: Scope): boolean {
  if (!unit.parent) return scope.transaction === unit.transaction;
  let link: Scope | undefined = scope;
  while (link && link !== unit) link = link.outerUnit ?? link.parent;
  return link === unit;
}

export function rootOf(scope: Scope): Scope {
  let link = scope;
  while (link.parent) link = link.outerUnit ?? link.parent;
  return link;
}
