// The transaction that the running code is in. It follows a call across `await`, and no other call sees it.
import { AsyncLocalStorage } from "node:async_hooks";

export interface Scope {
  readonly database: string;
  /** What the adapter gave: a client, or the library's transaction object. */
  readonly handle: unknown;
  readonly hooks: (() => unknown)[];
  /** Work that nobody waited for may outlive its transaction. It is `committed` from when the commit is asked for. */
  state: "open" | "committed" | "rolledBack";
}

/** Innermost first. */
const storage = new AsyncLocalStorage<readonly Scope[]>();

export function currentScopes(): readonly Scope[] {
  return storage.getStore() ?? [];
}

/** The innermost transaction that has not been committed. */
export function findScope(database?: string): Scope | undefined {
  return currentScopes().find(
    (scope) => scope.state !== "committed" && (database === undefined || scope.database === database),
  );
}

/** Ended transactions of the same database are let go, or a job that schedules itself would keep them all. */
export function runInScope<T>(scope: Scope, outer: readonly Scope[], work: () => T): T {
  const kept = outer.filter(
    (other) => other !== scope && (other.state === "open" || other.database !== scope.database),
  );
  return storage.run([scope, ...kept], work);
}

/**
 * What the adapter gave for the transaction in progress, or `undefined` outside one. In work that is left over from a
 * transaction that was rolled back it throws, so that such work cannot go on to write outside it.
 */
export function currentTransaction<Handle = unknown>(database?: string): Handle | undefined {
  const scope = findScope(database);
  if (scope?.state === "rolledBack") {
    throw new Error("aspect-weaver: the transaction that this work belongs to has been rolled back.");
  }
  return scope?.handle as Handle | undefined;
}

/** Runs `hook` once the transaction in progress has been committed, and never if it is not. Outside one, runs it now. */
export function afterCommit(hook: () => unknown, database?: string): void {
  const scope = findScope(database);
  if (!scope) void runHook(hook);
  else if (scope.state === "open") scope.hooks.push(hook);
}

/** The data is safe by now, so the caller must not be told that the call failed. */
export async function runHook(hook: () => unknown): Promise<void> {
  try {
    await hook();
  } catch (error) {
    console.error("aspect-weaver: an afterCommit hook failed.", error);
  }
}
