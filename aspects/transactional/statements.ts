// Who may use a transaction, and the order in which its connection is used.
import { moment } from "../handled-errors.js";
import { DEFAULT_ACQUIRE_TIMEOUT_MS, ISOLATION_LEVELS, type IsolationLevel } from "./adapter.js";
import { currentContext, start } from "./context.js";
import { acquireTimeout, endedError, illegalState, unexpectedRollback } from "./failures.js";
import { cutOff, IDLE, isWithin, markCutOff, rootOf, type Scope, type Transaction } from "./scope.js";

const START_IT_ELSEWHERE = "start it with afterCommit or outsideTransaction";

/** Throws if work in this scope can write no more. */
export function checkOpen(scope: Scope): void {
  const { state, lost } = scope.transaction;
  const stopped = cutOff(scope);
  if (state === "open" && !stopped) return;
  if (state === "open" && lost) throw lost;
  const owner = `the transaction that ${scope.call} belongs to`;
  if (state === "rolledBack") {
    throw endedError(`${owner} has been rolled back. If this work is no part of it, start it with outsideTransaction`);
  }
  if (stopped?.state === "undone") {
    throw endedError(
      `the work of ${stopped.call} has been rolled back. If this is no part of it, start it with outsideTransaction`,
    );
  }
  if (stopped) {
    throw endedError(
      `${stopped.call} was still running when the transaction that it had joined ended, and can write no more. ` +
        `Await it, give it "propagation": "requiresNew", or ${START_IT_ELSEWHERE}`,
    );
  }
  throw endedError(
    `${owner} ${state === "committed" ? "has ended" : "is ending"}. Await this work, or ${START_IT_ELSEWHERE}`,
  );
}

/** Throws if the transaction is weaker than what `call` asks for. */
export function checkIsolation(call: string, wanted: IsolationLevel | undefined, { isolation }: Transaction): void {
  if (!wanted || ISOLATION_LEVELS.indexOf(wanted) <= ISOLATION_LEVELS.indexOf(isolation ?? "read committed")) return;
  throw illegalState(`${call} needs a transaction that is ${wanted}, and was called in one that did not ask for that`);
}

/** The scope of the running code in the transaction of `root`. Code that is not in it counts as `root`. */
export function senderIn(root: Scope): Scope {
  for (const scope of currentContext().scopes) if (scope.transaction === root.transaction) return scope;
  return root;
}

export function markUsed(scope: Scope): void {
  scope.transaction.isUsed = true;
  for (let link: Scope | undefined = scope; link && !link.isUsed; link = link.parent) {
    link.isUsed = true;
    link.usedAt = moment();
  }
}

/** A statement spoils the savepoints of the scopes that it is not inside. */
export function noteUse(scope: Scope): void {
  const { savepoints, namedSavepoints } = scope.transaction;
  markUsed(scope);
  for (let index = savepoints.length - 1; index >= 0; index--) {
    const holder = savepoints[index] as Scope;
    if (isWithin(scope, holder)) break;
    holder.isMixed = true;
  }
  if (namedSavepoints) for (const named of namedSavepoints.values()) named.isMixed ||= !isWithin(scope, named.scope);
}

/** Runs a statement of the application's. Throws at once if the scope may not. */
export function send<T>(scope: Scope, statement: () => T | PromiseLike<T>): Promise<T> {
  const { transaction } = scope;
  checkOpen(scope);
  noteUse(scope);
  // Where the server has ended the transaction, it would commit each further statement by itself.
  const checked = (): T | PromiseLike<T> => (transaction.lost ? Promise.reject(transaction.lost) : statement());
  return enqueue(transaction, checked, (error) => noteFailure(scope, error));
}

/** One at a time, so that the database sees statements and savepoints in the order in which they were noted. */
export function enqueue<T>(
  transaction: Transaction,
  statement: () => T | PromiseLike<T>,
  onFailure?: (error: unknown) => Promise<void>,
): Promise<T> {
  const before = transaction.statements;
  transaction.unanswered = (transaction.unanswered ?? 0) + 1;
  transaction.stream?.limitWait();
  const leave = (): void => {
    (transaction.unanswered as number)--;
    if (transaction.statements === answered) transaction.statements = IDLE;
  };
  const result = before === IDLE ? start(statement) : before.then(statement);
  const answered = result.then(leave, (error: unknown) => (onFailure ? onFailure(error).then(leave) : leave()));
  transaction.statements = answered;
  return result;
}

async function noteFailure(scope: Scope, cause: unknown): Promise<void> {
  const { transaction } = scope;
  transaction.hasFailedStatement = true;
  if (transaction.lost || (await isOpenOnServer(transaction))) return;
  failTransaction(scope, unexpectedRollback("the server ended it when a statement failed", cause));
}

/** No more of the application's statements are sent, and the transaction is not committed, whatever is caught. */
export function failTransaction(scope: Scope, reason: Error): void {
  const root = rootOf(scope);
  root.veto ??= reason;
  root.transaction.lost ??= reason;
  markCutOff(root, "undone");
}

/**
 * MySQL and SQLite roll back for some errors, such as a deadlock, and go on outside a transaction. Which errors those are
 * depends on the server's settings, so it is asked. PostgreSQL stays in the transaction, and refuses statements.
 */
async function isOpenOnServer({ connection }: Transaction): Promise<boolean> {
  const succeeds = (sql: string): Promise<boolean> =>
    start(() => connection?.execute(sql)).then(
      () => true,
      () => false,
    );
  // Outside a transaction, MySQL forgets a savepoint at once.
  if (connection?.dialect === "mysql") {
    return (await succeeds("savepoint aspect_weaver_0")) && succeeds("release savepoint aspect_weaver_0");
  }
  return connection?.dialect !== "sqlite" || !(await succeeds("begin"));
}

/** A stream or a cursor, from when its statement has been sent. */
export interface RowStream {
  /** Settles when the connection is free again. */
  readonly ended: Promise<unknown>;
  /** Frees the connection, and gives `reason` to whoever still reads. */
  close(reason: Error): void;
}

/**
 * Like `send`, for a statement that keeps the connection until its rows have been read. The reader may itself be waiting
 * for a later statement, so that wait has a limit.
 */
export function sendStream(scope: Scope, open: () => RowStream | PromiseLike<RowStream>): Promise<void> {
  const { transaction } = scope;
  const { acquireTimeoutMs = DEFAULT_ACQUIRE_TIMEOUT_MS } = transaction;
  return send(scope, async () => {
    checkOpen(scope);
    const { ended, close } = await open();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => {
      const reason = acquireTimeout(
        `a statement waited ${acquireTimeoutMs} ms for the connection of its transaction, which a stream or cursor ` +
          `of ${scope.call} keeps. Read that to its end or close it first, or open it with outsideTransaction`,
      );
      failTransaction(scope, reason);
      close(reason);
    };
    const limitWait = (): void => void (timer ??= setTimeout(giveUp, acquireTimeoutMs));
    transaction.stream = { scope, limitWait, close };
    if (transaction.state !== "open" || cutOff(scope)) closeStream(transaction);
    else if ((transaction.unanswered as number) > 1) limitWait();
    try {
      await ended;
    } finally {
      clearTimeout(timer);
      transaction.stream = undefined;
    }
  });
}

export function closeStream({ stream }: Transaction): void {
  stream?.close(
    endedError(
      `a stream or cursor of ${stream.scope.call} was still open when its transaction ended. ` +
        "Read it to its end first, or open it with outsideTransaction",
    ),
  );
}
