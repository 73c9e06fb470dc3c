// What code inside a transaction asks of it.
import { currentScope } from "./context.js";
import { isRolledBack } from "./scope.js";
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

/** Runs `hook` once the transaction in progress has been committed, and never if it is not. Outside one, runs it now. */
export function afterCommit(hook: () => unknown, database?: string): void {
  const scope = currentScope(database);
  if (scope && isRolledBack(scope)) return;
  if (!scope || scope.transaction.state === "committed") void runHook(hook);
  else scope.transaction.hooks.push({ scope, run: hook });
}

/** The data is safe by now, so the caller must not be told that the call failed. */
export async function runHook(hook: () => unknown): Promise<void> {
  try {
    await hook();
  } catch (error) {
    console.error("aspect-weaver: an afterCommit hook failed.", error);
  }
}
