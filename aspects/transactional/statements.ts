// Who may use a transaction, and what that use means for its savepoints.
import { currentContext } from "./context.js";
import { cutOff, lineage, type Scope, type Transaction } from "./scope.js";

/** The `code` of the error that left-over work gets. */
export const TRANSACTION_ENDED = "TRANSACTION_ENDED";

export function endedError(reason: string): Error {
  return Object.assign(new Error(`aspect-weaver: ${reason}.`), { code: TRANSACTION_ENDED });
}

/** Throws if work in this scope can write no more. */
export function checkOpen(scope: Scope): void {
  const { state } = scope.transaction;
  const stopped = cutOff(scope);
  if (state === "rolledBack") throw endedError(`the transaction that ${scope.call} belongs to has been rolled back`);
  if (stopped?.state === "undone") throw endedError(`the work of ${stopped.call} has been rolled back`);
  if (stopped) {
    throw endedError(
      `${stopped.call} was still running when the transaction that it had joined ended, and can write no more. ` +
        `Await it, or give it "propagation": "requiresNew"`,
    );
  }
  if (state !== "open") {
    throw endedError(
      `the transaction that ${scope.call} belongs to ${state === "committed" ? "has ended" : "is ending"}. ` +
        "Await this work, or start it with afterCommit",
    );
  }
}

export function noteUse(scope: Scope): void {
  const users = lineage(scope);
  scope.transaction.isUsed = true;
  for (const user of users) user.isUsed = true;
  for (const holder of scope.transaction.savepoints) holder.isMixed ||= !users.includes(holder);
}

/** A statement counts for the scope that sends it, whoever asked for the handle. Else for `root`. */
export function send<T>(root: Scope, statement: () => T | PromiseLike<T>): Promise<T> {
  const scope = currentContext().scopes.find(({ transaction }) => transaction === root.transaction) ?? root;
  checkOpen(scope);
  noteUse(scope);
  return enqueue(root.transaction, statement);
}

/** One at a time, so that the database sees statements and savepoints in the order in which they were noted. */
export function enqueue<T>(transaction: Transaction, statement: () => T | PromiseLike<T>): Promise<T> {
  let done: (value?: unknown) => void;
  const result = transaction.statements.then(statement).finally(() => done());
  transaction.statements = new Promise((resolve) => (done = resolve));
  return result;
}
