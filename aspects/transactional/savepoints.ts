// A rollback to a savepoint undoes all that the connection did since, whoever did it. So scopes that run side by side
// take their savepoints in turn, and one that other work has got into is never rolled back to.
import { endScope, isRolledBack, lineage, type Scope, type Transaction } from "./scope.js";
import { enqueue } from "./statements.js";

/** The holder of a savepoint may be waiting for those that wait for it. After this long they go on without one. */
const PATIENCE_MS = 5000;

/** Never rejects: a scope that gets no savepoint just cannot be undone. */
export async function takeSavepoint(scope: Scope): Promise<void> {
  const { transaction } = scope;
  if (transaction.state !== "open") return;
  if (isUpNext(scope)) begin(scope);
  else {
    transaction.waitTimer ??= setTimeout(() => stopWaiting(transaction), PATIENCE_MS);
    await new Promise<void>((resolve) => transaction.waiting.set(scope, resolve));
  }
  await transaction.statements;
}

/** Whether none of the scope's writes will be committed if it is undone now. */
export function canUndo(scope: Scope): boolean {
  return !scope.isUsed || isRolledBack(scope) || (scope.transaction.state === "open" && hasOwnSavepoint(scope));
}

/** Ends a scope for which `canUndo` holds. What is left of its work can write no more. */
export async function undo(scope: Scope): Promise<void> {
  const { transaction } = scope;
  const rollsBack = hasOwnSavepoint(scope) && transaction.state === "open";
  scope.state = "undone";
  if (rollsBack) {
    const index = transaction.savepoints.indexOf(scope);
    transaction.savepoints.length = index + 1;
    execute(scope, `rollback to savepoint ${nameOf(index)}`, (cause) => {
      const root = lineage(scope).at(-1) as Scope;
      root.veto ??= unexpectedRollback(`the writes of ${scope.call} could not be undone`, cause);
      root.state = "undone";
    });
  }
  keep(scope);
  await transaction.statements;
}

/** Ends a scope, whose writes are from now on those of its parent. A savepoint stays while a later one is in use. */
export function keep(scope: Scope): void {
  const { transaction, parent, veto } = scope;
  const { savepoints, waiting } = transaction;
  endScope(scope);
  if (veto && parent && !isRolledBack(scope)) forbidCommit(parent, veto);
  if (transaction.state !== "open") return;

  const held = savepoints.length;
  for (let last = savepoints.at(-1); last && last.state !== "running"; last = savepoints.at(-1)) {
    // This fails in a transaction that the database has aborted, and then so does the commit.
    execute(last, `release savepoint ${nameOf(savepoints.length - 1)}`, () => {});
    savepoints.pop();
  }
  if (savepoints.length === held) return;
  for (const [waiter, goOn] of waiting) {
    if (!isUpNext(waiter)) continue;
    waiting.delete(waiter);
    begin(waiter);
    goOn();
    break;
  }
  clearTimeout(transaction.waitTimer);
  transaction.waitTimer = waiting.size > 0 ? setTimeout(() => stopWaiting(transaction), PATIENCE_MS) : undefined;
}

/** The veto holds until a savepoint around the scope is rolled back to, or else the transaction is rolled back. */
export function forbidCommit(scope: Scope, veto: Error): void {
  const isInCharge = ({ kind, state, parent }: Scope): boolean => !parent || (kind !== "joined" && state === "running");
  if (!isRolledBack(scope)) (lineage(scope).find(isInCharge) as Scope).veto ??= veto;
}

export function unexpectedRollback(reason: string, cause?: unknown): Error {
  const error = new Error(`aspect-weaver: the transaction was rolled back, because ${reason}.`, { cause });
  return Object.assign(error, { code: "UNEXPECTED_ROLLBACK" });
}

export function stopWaiting(transaction: Transaction): void {
  clearTimeout(transaction.waitTimer);
  transaction.waitTimer = undefined;
  for (const goOn of transaction.waiting.values()) goOn();
  transaction.waiting.clear();
}

function isUpNext(scope: Scope): boolean {
  const last = scope.transaction.savepoints.at(-1);
  return !last || lineage(scope).includes(last);
}

function hasOwnSavepoint(scope: Scope): boolean {
  return !scope.isMixed && scope.transaction.savepoints.includes(scope);
}

function begin(scope: Scope): void {
  const { savepoints } = scope.transaction;
  execute(scope, `savepoint ${nameOf(savepoints.length)}`, () => (scope.isMixed = true));
  savepoints.push(scope);
}

function execute({ transaction }: Scope, sql: string, onFailure: (error: unknown) => void): void {
  void enqueue(transaction, async () => {
    try {
      await transaction.execute?.(sql);
    } catch (error) {
      onFailure(error);
    }
  });
}

function nameOf(depth: number): string {
  return `aspect_weaver_${depth + 1}`;
}
