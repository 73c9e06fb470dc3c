// The life of one transaction, from the wait for its connection to its hooks.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import type { Connection, Database, DriverConnection, Send } from "./adapter.js";
import {
  contexts,
  currentContext,
  OUTSIDE,
  startInContext,
  type TransactionContext,
  watchersIn,
  withScope,
} from "./context.js";
import { runHook } from "./current.js";
import { acquireTimeout, illegalState, isRefusedCommit } from "./failures.js";
import {
  type CallOutcome,
  deliver,
  failedWith,
  outcomeOfError,
  outcomeOfResult,
  type TransactionPlan,
} from "./options.js";
import { abandonNested, stopWaiting } from "./savepoints.js";
import { IDLE, isRolledBack, markCutOff, newScope, type Scope, type Transaction, TransactionRecord } from "./scope.js";
import { Session } from "./session.js";
import { closeStream, send, senderIn } from "./statements.js";

contexts.storage ??= new AsyncLocalStorage<TransactionContext>();

export function inNewTransaction(
  call: string,
  body: () => unknown,
  plan: TransactionPlan,
  database: Database,
): Promise<unknown> {
  const { adapter } = database;
  if (plan.readOnly && !adapter.canBeReadOnly) {
    throw new TypeError(`aspect-weaver: ${call} is "readOnly", which this adapter or database cannot do.`);
  }
  const caller = currentContext();
  const wait = limitedWait(call, plan.database, database, caller);
  let run = new TransactionRun(call, body, plan, database, caller);

  // A driver must get a connection of its own from the very pool whose hooks would give it the caller's.
  const own = "source" in adapter ? { ...OUTSIDE } : { ...caller };
  const resource = new AsyncResource("aspect-weaver.transaction");
  // A pool may call back in the async context of another request, and then the caller's is put back. Otherwise it is
  // left as it is, since some libraries keep their transaction there.
  const work = (connection: Connection): Promise<void> =>
    currentContext() === own ? begin(connection) : resource.runInAsyncScope(begin, undefined, connection);
  const begin = (connection: Connection): Promise<void> => {
    wait?.end();
    // An adapter may ask for another run, as after a serialization failure.
    if (run.hasBegun && run.isAwaited) {
      run.end(false);
      run = new TransactionRun(call, body, plan, database, caller, run);
    }
    return run.work(connection);
  };
  const ending = startInContext(own, () => adapter.begin(work, plan.isolation, plan.readOnly));
  return (wait ? wait.limit(ending) : ending).then(
    () => run.finish(true),
    (error: unknown) => run.finish(false, error),
  );
}

/** One run of the body, on one connection. */
class TransactionRun {
  hasBegun = false;
  /** Work that an adapter has stopped waiting for, as at a timeout, has been reported as failed, and must not commit. */
  isAwaited = true;
  readonly #transaction: TransactionRecord;
  readonly #root: Scope;
  readonly #body: () => unknown;
  readonly #plan: TransactionPlan;
  readonly #caller: TransactionContext;
  #outcome: CallOutcome | undefined;
  /** Set by `abort`. */
  #reason: Error | undefined;
  #running: Promise<unknown> | undefined;
  #evictions: Promise<unknown> | undefined;
  /** Settles the promise of `work`, and so has the adapter commit or roll back. */
  #settle: ((outcome?: Promise<never>) => void) | undefined;

  constructor(
    call: string,
    body: () => unknown,
    plan: TransactionPlan,
    { acquireTimeoutMs }: Database,
    caller: TransactionContext,
    previous?: TransactionRun,
  ) {
    const transaction = (this.#transaction = new TransactionRecord(plan, acquireTimeoutMs, this));
    this.#root = newScope("transaction", call, transaction);
    this.#body = body;
    this.#plan = plan;
    this.#caller = caller;
    for (const watcher of watchersIn(caller.watchers)) watcher.began?.(transaction);
    if (!previous) return;
    const before = previous.#transaction;
    before.isOver = true;
    transaction.afterRollback = before.afterRollback?.splice(0);
    if (previous.#reason) this.abort(previous.#reason);
  }

  /** Rejects if the adapter is to roll back. */
  work(connection: Connection): Promise<void> {
    if (!this.isAwaited) return Promise.reject(notAwaited());
    if (this.#reason) return Promise.reject(this.#reason);
    this.hasBegun = true;
    try {
      this.#connect(connection);
    } catch (error) {
      return Promise.reject(error);
    }
    const settled = new Promise<void>((settle) => (this.#settle = settle));
    this.#running = startInContext(withScope(this.#caller, this.#root), this.#body).then(
      (result) => this.#conclude(outcomeOfResult(result, this.#plan, this.#caller)),
      (error: unknown) => this.#conclude(outcomeOfError(error, this.#plan)),
    );
    return settled;
  }

  /** The locks are given up now. The call itself ends when its body does. */
  abort(reason: Error): void {
    this.#reason = reason;
    this.#close("rolledBack");
    void this.#root.transaction.statements.then(() => this.#rollBack(reason));
  }

  /** When the adapter is done: gives the call's result, or throws its error. */
  finish(isAccepted: boolean, error?: unknown): unknown {
    const { transaction } = this.#root;
    const outcome = this.#outcome;
    this.isAwaited = false;
    if (!isAccepted && transaction.isCommitSent) {
      transaction.isInDoubt = transaction.connection?.hasCommitted === true || !isRefusedCommit(error);
    }
    this.end(isAccepted);
    // To roll back for a result, `work` has to reject.
    const isReturned = outcome !== undefined && outcome.rollsBack && !outcome.threw;
    const final = isAccepted || isReturned ? (outcome ?? failedWith(this.#reason ?? notAwaited())) : failedWith(error);
    const isDone = transaction.hooks.length === 0 && !transaction.afterRollback?.length;
    if (!isDone || this.#evictions || this.#reason) return this.#runHooks().then(() => deliver(final));
    transaction.isOver = true;
    return deliver(final);
  }

  end(isAccepted: boolean): void {
    const { transaction } = this.#root;
    // A commit that was reported as failed may have gone through.
    if (transaction.state === "committing" && transaction.evictions.length > 0) {
      this.#evictions = Promise.all(transaction.evictions.splice(0).map(({ run }) => run()));
    }
    this.#close(isAccepted && transaction.isCommitSent ? "committed" : "rolledBack");
    this.#transaction.end();
  }

  #connect(given: Connection | DriverConnection): void {
    const root = this.#root;
    const { transaction } = root;
    const sendForCaller: Send = (statement) => send(senderIn(root), statement);
    transaction.execute = given.execute?.bind(given);
    if (!("native" in given)) return void (transaction.handle = given.handle(sendForCaller));
    transaction.connection = given;
    transaction.session = new Session(root, true);
    transaction.handle = given.handle(sendForCaller, transaction.session);
  }

  /** When the body has ended. */
  #conclude(outcome: CallOutcome): unknown {
    const root = this.#root;
    const { transaction } = root;
    if (transaction.state !== "open") return this.#reason ? undefined : this.#rollBack(notAwaited());
    if (!outcome.rollsBack && !root.veto && transaction.beforeCommit?.length) {
      return startInContext(withScope(this.#caller, root), () => runBeforeCommit(transaction)).then(
        () => this.#conclude(outcome),
        (error: unknown) => this.#conclude(failedWith(error)),
      );
    }
    if (!outcome.rollsBack && this.#transaction.hasRunning) abandonNested(root);
    this.#close(outcome.rollsBack ? "rolledBack" : "committing");
    if (transaction.statements === IDLE && !transaction.hasFailedStatement) return this.#decide(outcome);
    return transaction.statements
      .then(() => (outcome.rollsBack ? undefined : confirm(root)))
      .then(() => this.#decide(outcome));
  }

  /** When the last statement has been answered. */
  #decide(given: CallOutcome): void {
    const { transaction, veto, call } = this.#root;
    if (this.#reason) return;
    if (!this.isAwaited) return this.#rollBack(notAwaited());
    const outcome = (this.#outcome = veto && !given.rollsBack ? failedWith(veto) : given);
    transaction.hasFailed = outcome.threw || outcome.rollsBack;
    transaction.isCommitSent = !outcome.rollsBack;
    if (!outcome.rollsBack) return this.#settle?.();
    this.#close("rolledBack");
    this.#rollBack(outcome.threw ? outcome.value : new Error(`aspect-weaver: ${call} returned a failure.`));
  }

  #rollBack(error: unknown): void {
    this.#settle?.(Promise.reject(error));
    this.#settle = undefined;
  }

  #close(state: Transaction["state"]): void {
    const { transaction } = this.#root;
    transaction.state = state;
    closeStream(transaction);
    stopWaiting(transaction);
    if (!this.#transaction.hasRunning) return;
    for (const scope of transaction.running) if (scope.kind !== "attempt") markCutOff(scope, "outlived");
    transaction.running.clear();
  }

  async #runHooks(): Promise<void> {
    const { transaction } = this.#root;
    await this.#evictions;
    for (const hook of transaction.hooks.splice(0)) {
      if (!isRolledBack(hook.scope)) await runHook("afterCommit", hook.run);
    }
    // The hooks of a call that has timed out may still begin transactions.
    const context = this.#reason ? OUTSIDE : this.#caller;
    for (const hook of drained(transaction.afterRollback)) {
      const isUndone = !transaction.isInDoubt && isRolledBack(hook.scope);
      if (isUndone) await startInContext(context, () => runHook("afterRollback", hook.run));
    }
    transaction.isOver = true;
    if (this.#reason) await this.#running;
  }
}

/** Takes each item out of the list in turn, even those that are added meanwhile. */
function* drained<T>(list: T[] = []): Generator<T> {
  while (list.length > 0) yield* list.splice(0);
}

async function runBeforeCommit({ beforeCommit }: Transaction): Promise<void> {
  for (const hook of drained(beforeCommit)) if (!isRolledBack(hook.scope)) await hook.run();
}

/**
 * PostgreSQL aborts a transaction at its first SQL error, even one that is caught, and then answers `commit` by rolling
 * back. Many libraries take that for a success. One more statement makes it fail.
 */
async function confirm(root: Scope): Promise<void> {
  const { hasFailedStatement, connection } = root.transaction;
  try {
    if (hasFailedStatement && !root.veto) await connection?.execute("select 1");
  } catch (error) {
    root.veto = error as Error;
  }
}

function notAwaited(): Error {
  return new Error("aspect-weaver: the transaction adapter must call work and wait for it.");
}

/** A wait for a connection by code whose caller holds one. */
export interface LimitedWait {
  /** Settles as `promise` does, or rejects when the time is up. */
  limit<T>(promise: PromiseLike<T>): Promise<T>;
  /** Stops the clock. */
  end(): void;
}

/**
 * When every connection of a pool is held by a call that waits for a second, none comes free. So that wait has a limit,
 * and this throws where it could never end. There is no limit for code that holds no connection.
 */
export function limitedWait(
  what: string,
  name: string,
  { adapter, acquireTimeoutMs }: Database,
  { scopes, suspended = [] }: TransactionContext,
): LimitedWait | undefined {
  if (scopes.length === 0 && suspended.length === 0) return undefined;
  const holders = [...scopes.map((scope) => ({ scope, isWaiting: true })), ...suspended];
  const isOpen = ({ scope }: { scope: Scope }): boolean => scope.transaction.state === "open";
  const held = holders.filter(isOpen);
  if (held.length === 0) return undefined;
  if (
    adapter.hasOneConnection &&
    held.some(({ scope, isWaiting }) => isWaiting && scope.transaction.database === name)
  ) {
    throw illegalState(
      `${what} needs a second connection, and would wait for ever: its caller holds the only connection`,
    );
  }
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isOver = false;
  const end = (): void => {
    isOver = true;
    clearTimeout(timer);
  };
  const limit = <T>(promise: PromiseLike<T>): Promise<T> =>
    new Promise<T>((resolve, reject) => {
      const giveUp = (): void => {
        const holder = held.find(isOpen)?.scope.call;
        if (holder === undefined) return;
        reject(
          acquireTimeout(
            `${what} waited ${acquireTimeoutMs} ms for a connection of the database "${name}", while ${holder} holds ` +
              "one. The pool may be used up by calls that each wait for a second. Make it larger, or join the transaction",
          ),
        );
      };
      if (!isOver) timer = setTimeout(giveUp, acquireTimeoutMs);
      promise.then(resolve, reject);
    }).finally(end);
  return { limit, end };
}
