// What retry, timeout and cache need to know of the transactions around a call and inside it. A browser can load this:
// it imports nothing of the transaction manager.
import type { JoinPoint } from "../../runtime/api.js";
import { isObject } from "../errors.js";
import { qualifiedName } from "../names.js";
import { partsOf } from "../one-shot.js";
import {
  contexts,
  currentContext,
  currentScopes,
  runInContext,
  start,
  startInContext,
  type Watcher,
  withWatcher,
} from "./context.js";
import { isSerializationFailure, unexpectedRollback } from "./failures.js";
import { canUndo, forbidCommit, keep, takeSavepoint, undo } from "./savepoints.js";
import { cutOff, isRolledBack, isWithin, newScope, rootOf, type Scope, type Transaction, unitOf } from "./scope.js";
import { noteUse } from "./statements.js";

export { currentScopes, type Scope, type Transaction, type Watcher };

/** Runs `body` so that the watcher is told of the transactions inside it. */
export function watch<T>(watcher: Watcher, body: () => T): T {
  return contexts.storage ? runInContext(withWatcher(currentContext(), watcher), body) : body();
}

/** Until the commit, what was read in a scope is seen only by work that would be rolled back with it. */
export function isSeen(readIn: Scope, readers: readonly Scope[]): boolean {
  if (isRolledBack(readIn)) return false;
  if (readIn.transaction.state === "committed") return true;
  const unit = unitOf(readIn);
  return readers.some((reader) => isWithin(reader, unit));
}

/**
 * Runs `write` once the work of all these scopes is committed, and never otherwise. The call that commits last waits for
 * a promise from it, as for an `afterCommit` hook. If all are committed by now, this gives what `write` does.
 */
export function whenCommitted(scopes: readonly Scope[], write: () => unknown): unknown {
  if (scopes.some(isRolledBack)) return undefined;
  const scope = scopes.find(({ transaction }) => transaction.state !== "committed");
  if (!scope) return write();
  return void scope.transaction.hooks.push({ scope, run: () => whenCommitted(scopes, write) });
}

const NONE: readonly never[] = [];

/** One run of a body that may be given up, with a scope of its own in each transaction around it. */
abstract class WatchedRun implements Watcher {
  state: Watcher["state"] = "running";
  /** In each open transaction, even a suspended one: work that outlives `requiresNew` goes on there. */
  protected readonly scopes: readonly Scope[];
  /** The transactions that the body has begun. */
  protected begun: readonly Transaction[] = NONE;

  constructor(jp: JoinPoint) {
    const outers = currentContext().scopes;
    this.scopes =
      outers.length === 0
        ? NONE
        : outers
            .filter((outer) => outer.transaction.state === "open" && !cutOff(outer))
            .map((outer) => newScope("attempt", qualifiedName(jp.signature), outer.transaction, outer));
    for (const scope of this.scopes) if (mayWriteUnseen(jp, scope.transaction)) noteUse(scope);
  }

  /** Never throws at once, and starts a lazy query that the body returns. */
  run(body: () => unknown): Promise<unknown> {
    if (!contexts.storage) return start(body);
    const context = withWatcher(currentContext(), this);
    if (this.scopes.length === 0) return startInContext(context, body);
    const scopes = context.scopes.map((outer) => this.scopes.find(({ parent }) => parent === outer) ?? outer);
    return startInContext({ scopes, watchers: context.watchers, suspended: context.suspended }, body);
  }

  /** When the call is over. Writes that have not been undone stay. */
  end(): void {
    this.state = "over";
    this.begun = NONE;
    for (const scope of this.scopes) if (scope.state === "running") keep(scope);
  }

  began(transaction: Transaction): void {
    if (this.state === "over") return;
    let begun = this.begun as Transaction[];
    // A long call begins many. Of those that are over, one of each kind that left writes says all there is to say.
    if (begun.length % 64 === 0) {
      const over = begun.filter((known) => known.isOver && leavesWrites(known));
      const telling = [over[0], over.find(({ isInDoubt }) => isInDoubt), over.find(voidsDeadline)];
      this.begun = begun = begun.filter((known) => !known.isOver || telling.includes(known));
    }
    begun.push(transaction);
  }
}

/** One run of a body that `retry` may repeat. */
export class Attempt extends WatchedRun {
  override run(body: () => unknown): Promise<unknown> {
    if (this.scopes.length === 0) return super.run(body);
    const active = currentScopes();
    const held = this.scopes.filter((scope) => scope.transaction.execute && active.includes(scope.parent as Scope));
    return held.length === 0 ? super.run(body) : Promise.all(held.map(takeSavepoint)).then(() => super.run(body));
  }

  /** After a failure: says whether the body may run again, and if so undoes its writes. */
  async prepareRepeat(error: unknown, isIdempotent: boolean): Promise<boolean> {
    const { scopes, begun } = this;
    const isClean = !begun.some(leavesWrites) && scopes.every(canUndo);
    const isInVain = scopes.some(({ isUsed }) => isUsed) && isSerializationFailure(error);
    if (isInVain || begun.some(({ isInDoubt }) => isInDoubt) || !(isClean || isIdempotent)) return false;
    this.state = "repeated";
    await Promise.all(scopes.map((scope) => (canUndo(scope) ? undo(scope) : keep(scope))));
    return !scopes.some(({ parent }) => parent && (cutOff(parent) || isRolledBack(parent)));
  }
}

/** A call that `timeout` may abandon. */
export class Deadline extends WatchedRun {
  timeout: Error | undefined;

  /**
   * Sees to it that nothing of the call is committed, whatever its body goes on to do. If that is too late, because a
   * COMMIT has been sent, it does nothing and gives `false`.
   */
  expire(error: Error): boolean {
    const open = this.begun.filter((transaction) => transaction.state !== "rolledBack" && !hasSentCommit(transaction));
    // What `requiresNew` commits is meant to last, unless it is the very call that is timed.
    const isTheCall = (transaction: Transaction): boolean =>
      hasSentCommit(transaction) &&
      transaction.isOver === false &&
      open.every(({ since }) => since > transaction.since);
    if (this.begun.some((transaction) => voidsDeadline(transaction) || isTheCall(transaction))) return false;
    // The call may have outlived a transaction that it joined, and that has committed its writes so far.
    if (this.scopes.some((scope) => scope.isUsed && !isRolledBack(scope) && hasSentCommit(scope.transaction)))
      return false;
    this.state = "repeated";
    this.timeout = error;
    for (const transaction of open) {
      if (transaction.owner) transaction.owner.abort(error);
      else transaction.state = "rolledBack";
    }
    for (const scope of this.scopes) abandon(scope, error);
    return true;
  }

  override end(): void {
    if (!this.timeout) super.end();
  }
}

/** The transaction can still commit if all that the call did is inside one savepoint, as that of a nested call is. */
function abandon(scope: Scope, cause: Error): void {
  const holder = scope.transaction.savepoints.find((known) => isWithin(known, scope));
  const isCovered =
    holder?.state === "running" && !holder.isMixed && (scope.usedAt ?? 0) > (holder.savepointAt ?? Infinity);
  if (scope.isUsed && !isCovered) {
    // A transaction that is ending hears of no veto but that of its root.
    const outer = scope.transaction.state === "open" ? (scope.parent as Scope) : rootOf(scope);
    if (!isRolledBack(scope))
      forbidCommit(outer, unexpectedRollback(`${scope.call} timed out after it had used the transaction`, cause));
  }
  void undo(scope);
  if (holder) void undo(holder);
}

function hasSentCommit({ state, isCommitSent = true, isInDoubt }: Transaction): boolean {
  return isInDoubt || state === "committed" || (state === "committing" && isCommitSent);
}

function voidsDeadline(transaction: Transaction): boolean {
  const { isIndependent, readOnly, isUsed, execute } = transaction;
  return hasSentCommit(transaction) && !isIndependent && !readOnly && (isUsed || !execute);
}

/** What `requiresNew` commits is meant to last, unless it is the very call that failed. */
function leavesWrites({ state, isIndependent, hasFailed, isInDoubt, isUsed, readOnly, execute }: Transaction): boolean {
  if (isInDoubt) return true;
  if (state === "rolledBack" || readOnly || (isIndependent && !hasFailed)) return false;
  return state !== "committed" || isUsed || !execute;
}

/** Where the adapter does not show its statements, a call can write with a handle that it has not asked for itself. */
function mayWriteUnseen({ target, args }: JoinPoint, { execute, handle, isUsed }: Transaction): boolean {
  if (execute) return false;
  const leadsToHandle = (value: unknown, depth: number): boolean =>
    value === handle ||
    (depth > 0 && isObject(value) && [...partsOf(value)].some((part) => leadsToHandle(part, depth - 1)));
  const mayHoldHandle = (value: unknown): boolean => typeof value === "function" || leadsToHandle(value, 2);
  return handle === undefined || (isUsed && isObject(handle) && [target, ...args].some(mayHoldHandle));
}
