// Scopes whose writes can be undone alone. A rollback to a savepoint undoes all that the connection did since, whoever
// did it. So scopes that run side by side take their savepoints in turn, and one that other work has got into is never
// rolled back to.
import { moment } from "../handled-errors.js";
import { startInContext, currentContext, withScope } from "./context.js";
import { endedError, unexpectedRollback } from "./failures.js";
import { type CallOutcome, failedWith, outcomeOfError, outcomeOfResult, type RollbackRules } from "./options.js";
import {
  endScope,
  isRolledBack,
  isWithin,
  markCutOff,
  newScope,
  rootOf,
  type Scope,
  type Transaction,
  unitOf,
} from "./scope.js";
import { checkOpen, closeStream, enqueue } from "./statements.js";

/** The holder of a savepoint may be waiting for those that wait for it. After this long they go on without one. */
const SAVEPOINT_WAIT_MS = 5000;

/** Runs a nested call: all its writes are committed with the transaction, or none. */
export async function inSavepoint(
  call: string,
  body: () => unknown,
  parent: Scope,
  rules: RollbackRules,
): Promise<CallOutcome> {
  if (!parent.transaction.execute) {
    throw new Error(
      `aspect-weaver: ${call} is "nested", which needs an adapter that can take savepoints, such as pgAdapter(pool).`,
    );
  }
  const context = currentContext();
  const scope = newScope("nested", call, parent.transaction, parent);
  await takeSavepoint(scope);
  const outcome = await startInContext(withScope(context, scope), () => (checkOpen(scope), body())).then(
    (result) => outcomeOfResult(result, rules, context),
    (error: unknown) => outcomeOfError(error, rules),
  );
  if (!outcome.rollsBack) return (await commitNested(scope)) ?? outcome;
  await rollBackNested(scope, outcome.value);
  return outcome;
}

/** Ends a nested scope whose body went well. Gives a failure if its writes are lost for another reason. */
export async function commitNested(scope: Scope): Promise<CallOutcome | undefined> {
  const { transaction, call } = scope;
  if (scope.isUsed && scope.state === "running" && transaction.state === "open") {
    if (transaction.stream && isWithin(transaction.stream.scope, scope)) closeStream(transaction);
    // PostgreSQL refuses all statements after a failed one, even if its error was caught, until it is rolled back.
    const confirm = (): unknown =>
      (transaction.hasFailedStatement || !transaction.connection) && transaction.execute?.("select 1");
    await enqueue(transaction, confirm).catch((error) => (scope.veto ??= error));
  }
  const error =
    scope.state === "undone"
      ? endedError(`${call} outlived its transaction, and was rolled back`)
      : (transaction.lost ?? scope.veto);
  if (!error) return void keep(scope);
  await rollBackNested(scope, error);
  return failedWith(error);
}

/** Where the scope's writes cannot be undone alone, what is around it goes with them. */
export async function rollBackNested(scope: Scope, cause?: unknown): Promise<void> {
  if (canUndo(scope)) return undo(scope);
  forbidCommit(scope, inseparable(scope, "failed", cause));
  keep(scope);
  markCutOff(scope, "undone");
}

/** Before a commit. A nested call that is still running cannot finish its work, so what it has done must go. */
export function abandonNested(root: Scope): void {
  for (const scope of root.transaction.running) {
    if (scope.kind === "nested" && scope.isUsed) {
      if (canUndo(scope)) void undo(scope);
      else root.veto ??= inseparable(scope, "was still running");
    }
    if (!isRolledBack(scope)) root.veto ??= scope.veto;
  }
}

function inseparable({ call }: Scope, what: string, cause?: unknown): Error {
  return unexpectedRollback(`${call} ${what}, and its writes are mixed with those of work that ran beside it`, cause);
}

/** Never rejects: a scope that gets no savepoint just cannot be undone. */
export async function takeSavepoint(scope: Scope): Promise<void> {
  const { transaction } = scope;
  if (transaction.state !== "open") return;
  if (isUpNext(scope)) begin(scope);
  else {
    transaction.waitTimer ??= setTimeout(() => stopWaiting(transaction), SAVEPOINT_WAIT_MS);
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
  markCutOff(scope, "undone");
  if (transaction.stream && isWithin(transaction.stream.scope, scope)) closeStream(transaction);
  if (rollsBack) {
    const index = transaction.savepoints.lastIndexOf(scope);
    transaction.savepoints.length = index + 1;
    execute(scope, `rollback to savepoint ${nameOf(index)}`, (cause) => {
      const root = rootOf(scope);
      root.veto ??= unexpectedRollback(`the writes of ${scope.call} could not be undone`, cause);
      markCutOff(root, "undone");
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
  transaction.waitTimer = waiting.size > 0 ? setTimeout(() => stopWaiting(transaction), SAVEPOINT_WAIT_MS) : undefined;
}

/** The veto holds until a savepoint around the scope is rolled back to, or else the transaction is rolled back. */
export function forbidCommit(scope: Scope, veto: Error): void {
  if (!isRolledBack(scope)) unitOf(scope).veto ??= veto;
}

export function stopWaiting(transaction: Transaction): void {
  if (transaction.waitTimer === undefined) return;
  clearTimeout(transaction.waitTimer);
  transaction.waitTimer = undefined;
  for (const goOn of transaction.waiting.values()) goOn();
  transaction.waiting.clear();
}

function isUpNext(scope: Scope): boolean {
  const last = scope.transaction.savepoints.at(-1);
  return !last || isWithin(scope, last);
}

function hasOwnSavepoint(scope: Scope): boolean {
  return !scope.isMixed && scope.transaction.savepoints.lastIndexOf(scope) >= 0;
}

function begin(scope: Scope): void {
  const { savepoints } = scope.transaction;
  scope.savepointAt = moment();
  execute(scope, `savepoint ${nameOf(savepoints.length)}`, () => (scope.isMixed = true));
  savepoints.push(scope);
}

function execute({ transaction }: Scope, sql: string, onFailure: (error: unknown) => void): void {
  void enqueue(transaction, async () => {
    try {
      await transaction.execute?.(sql);
    } catch (error) {
      transaction.hasFailedStatement = true;
      onFailure(error);
    }
  });
}

function nameOf(depth: number): string {
  return `aspect_weaver_${depth + 1}`;
}
