// A transaction, from its beginning to its hooks.
import { AsyncLocalStorage } from "node:async_hooks";
import { messageOf, textOf } from "../errors.js";
import { withCauses } from "../handled-errors.js";
import type { Connection, DatabaseAdapter } from "./adapter.js";
import { type Context, contexts, currentContext, runInContext, withScope } from "./context.js";
import { runHook } from "./current.js";
import { abandonNested } from "./nested.js";
import type { RollbackRules } from "./options.js";
import { failedWith, type Outcome, outcomeOf } from "./outcome.js";
import { stopWaiting } from "./savepoints.js";
import { isRolledBack, newScope, newTransaction, type Scope, type Settings, type Transaction } from "./scope.js";
import { send } from "./statements.js";

contexts.storage ??= new AsyncLocalStorage<Context>();

export interface TransactionPlan extends Settings {
  readonly adapter: DatabaseAdapter;
  readonly rules: RollbackRules;
}

/** One run of the body. An adapter may ask for another, as after a serialization failure. */
class Run {
  readonly root: Scope;
  outcome: Outcome | undefined;
  hasBegun = false;
  readonly #context = currentContext();
  readonly #rules: RollbackRules;
  #announceEnd!: () => void;

  constructor(call: string, plan: TransactionPlan) {
    const transaction = newTransaction(plan, new Promise((resolve) => (this.#announceEnd = resolve)));
    this.root = newScope("transaction", call, transaction);
    this.#rules = plan.rules;
    for (const watcher of this.#context.watchers) watcher.began?.(transaction);
  }

  /** Rejects if the adapter is to roll back. */
  async work(connection: Connection, body: () => unknown): Promise<void> {
    const { root } = this;
    const { transaction } = root;
    this.hasBegun = true;
    transaction.execute = connection.execute?.bind(connection);
    transaction.handle = connection.handle((statement) => send(root, statement));

    const outcome = await outcomeOf(body, withScope(this.#context, root), this.#rules);
    checkAwaited(transaction.state === "open");
    if (!outcome.rollsBack) abandonNested(root);
    this.#close(outcome.rollsBack ? "rolledBack" : "committing");
    await transaction.statements;

    this.outcome = root.veto && !outcome.rollsBack ? failedWith(root.veto) : outcome;
    transaction.hasFailed = this.outcome.threw || this.outcome.rollsBack;
    if (!this.outcome.rollsBack) return;
    this.#close("rolledBack");
    throw this.outcome.threw ? this.outcome.value : new Error(`aspect-weaver: ${root.call} returned a failure.`);
  }

  end(isAccepted: boolean): void {
    const { transaction } = this.root;
    // A commit that was reported as failed may have gone through, if it was the connection that broke.
    if (transaction.state === "committing") for (const { run } of transaction.evictions.splice(0)) run();
    this.#close(isAccepted && this.outcome && transaction.state === "committing" ? "committed" : "rolledBack");
    transaction.handle = undefined;
    this.#announceEnd();
  }

  #close(state: Transaction["state"]): void {
    const { transaction } = this.root;
    transaction.state = state;
    for (const scope of transaction.running) if (scope.kind !== "attempt") scope.state = "outlived";
    transaction.running.clear();
    stopWaiting(transaction);
  }
}

export async function inNewTransaction(call: string, body: () => unknown, plan: TransactionPlan): Promise<Outcome> {
  let run = new Run(call, plan);
  let isAwaited = true;
  const work = async (connection: Connection): Promise<void> => {
    checkAwaited(isAwaited);
    if (run.hasBegun) {
      run.end(false);
      run = new Run(call, plan);
    }
    return run.work(connection, body);
  };
  try {
    await callAdapter(plan, work);
    run.end(true);
  } catch (error) {
    const { transaction } = run.root;
    transaction.isInDoubt = transaction.state === "committing" && withCauses(error).some(isLostConnection);
    run.end(false);
    // To roll back for a result, `work` has to reject.
    if (run.outcome?.threw !== false || !run.outcome.rollsBack) throw error;
  } finally {
    isAwaited = false;
  }
  checkAwaited(run.outcome);
  for (const hook of run.root.transaction.hooks.splice(0)) if (!isRolledBack(hook.scope)) await runHook(hook.run);
  return run.outcome;
}

/** Work that an adapter has stopped waiting for, as at a timeout, has been reported as failed, and must not commit. */
function checkAwaited(isAwaited: unknown): asserts isAwaited {
  if (!isAwaited) throw new Error("aspect-weaver: the transaction adapter must call work and wait for it.");
}

/** By the codes of Node, SQL, PostgreSQL, mysql2 and Prisma. pg has only a message. */
function isLostConnection(error: unknown): boolean {
  const codes = /^(ECONNRESET|EPIPE|ETIMEDOUT|08...|57P0.|PROTOCOL_CONNECTION_LOST|P1017)$/;
  return codes.test(textOf(error, "code") ?? "") || /connection.* (terminated|lost|closed)/i.test(messageOf(error));
}

/**
 * A pool may call back in the async context of another request, and then the caller's is put back. Otherwise it is left
 * as it is, since some libraries keep their transaction there.
 */
function callAdapter(
  { adapter, isolation }: TransactionPlan,
  work: (connection: Connection) => Promise<void>,
): PromiseLike<unknown> {
  const own = { ...currentContext() };
  const asCaller = AsyncLocalStorage.snapshot();
  return runInContext(own, async () =>
    adapter.begin(
      (connection) => (currentContext() === own ? work(connection) : asCaller(work, connection)),
      isolation,
    ),
  );
}
