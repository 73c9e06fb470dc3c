// What code inside a transaction asks of it.
import { errorName, isObject, messageOf, textOf } from "../errors.js";
import { configuredLog } from "../logger.js";
import { currentContext, currentScope, runInContext, suspend } from "./context.js";
import { isRolledBack, type Scope, type TransactionHook } from "./scope.js";
import { checkOpen, noteUse } from "./statements.js";

/**
 * What the adapter gave for the transaction in progress, or `undefined` outside one. In work that is left over from a
 * rollback, or in a joined call that has outlived its transaction, it throws: such work must not write outside it.
 */
export function currentTransaction<Handle = unknown>(database?: string): Handle | undefined {
  const scope = currentScope(database);
  if (!scope) return undefined;
  checkOpen(scope);
  if (!scope.transaction.execute) noteUse(scope);
  return scope.transaction.handle as Handle;
}

/** Runs `work` as if no transaction were in progress, and with it whatever it starts, such as a timer. */
export function outsideTransaction<T>(work: () => T): T {
  return runInContext({ ...suspend(currentContext(), false), watchers: [] }, work);
}

/**
 * Runs `hook` as the last work in the transaction in progress, unless that is rolled back. If it fails, the transaction
 * is rolled back, and the caller gets the error. Outside a transaction, runs it now.
 */
export function beforeCommit(hook: () => unknown, database?: string): void {
  const scope = currentScope(database);
  if (!scope) {
    const result = hook();
    return void runHook("beforeCommit", () => result);
  }
  checkOpen(scope);
  hooksOf(scope, "beforeCommit").push({ scope, run: hook });
}

/** Runs `hook` once the transaction in progress has been committed, and never if it is not. Outside one, runs it now. */
export function afterCommit(hook: () => unknown, database?: string): void {
  const scope = currentScope(database);
  if (scope && isRolledBack(scope)) return;
  if (!scope || scope.transaction.state === "committed") void runHook("afterCommit", hook);
  else scope.transaction.hooks.push({ scope, run: hook });
}

/**
 * Runs `hook` when the transaction in progress has ended, if the calling code's writes were rolled back, even if only to
 * a savepoint. It does not run outside a transaction, nor where the outcome of the commit is unknown.
 */
export function afterRollback(hook: () => unknown, database?: string): void {
  const scope = currentScope(database);
  if (!scope) return;
  if (!scope.transaction.isOver) hooksOf(scope, "afterRollback").push({ scope, run: hook });
  else if (isRolledBack(scope) && !scope.transaction.isInDoubt) {
    void outsideTransaction(() => runHook("afterRollback", hook));
  }
}

function hooksOf({ transaction }: Scope, kind: "beforeCommit" | "afterRollback"): TransactionHook[] {
  if (kind in transaction) return (transaction[kind] ??= []);
  throw new Error(`aspect-weaver: an older copy of the package began this transaction, and cannot run ${kind}.`);
}

/** The outcome is settled by now, so a failure must not change what the caller is told. */
export async function runHook(kind: string, hook: () => unknown): Promise<void> {
  try {
    await hook();
  } catch (error) {
    const log = configuredLog();
    if (log.destination === console)
      console.error(`aspect-weaver: ${kind === "beforeCommit" ? "a" : "an"} ${kind} hook failed.`, error);
    else log.write("error", kind, "hook failed", () => ({ error: fieldsOf(error) }));
  }
}

function fieldsOf(error: unknown): object {
  const name = isObject(error) ? errorName(error) : undefined;
  return { name, message: messageOf(error), code: textOf(error, "code"), stack: textOf(error, "stack") };
}
