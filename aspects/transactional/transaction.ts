// A transaction, from its beginning to its hooks.
import { AsyncLocalStorage } from "node:async_hooks";
import { moment } from "../ledger.js";
import type { Connection, DatabaseAdapter } from "./adapter.js";
import { runHook } from "./current.js";
import { abandonNested } from "./nested.js";
import type { RollbackRules } from "./options.js";
import { failedWith, type Outcome, outcomeOf } from "./outcome.js";
import { stopWaiting } from "./savepoints.js";
import {
  type Context,
  contexts,
  currentContext,
  isRolledBack,
  newScope,
  runInContext,
  type Scope,
  type Transaction,
  withScope,
} from "./scope.js";
import { send } from "./statements.js";

contexts.storage ??= new AsyncLocalStorage<Context>();

export interface TransactionPlan extends Pick<
  Transaction,
  "database" | "isolation" | "isIndependent" | "rollbackOnly"
> {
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

  constructor(call: string, { database, isolation, isIndependent, rollbackOnly, rules }: TransactionPlan) {
    const transaction: Transaction = {
      ...{ database, isolation, isIndependent, rollbackOnly, since: moment(), state: "open", hasFailed: false },
      ended: new Promise((resolve) => (this.#announceEnd = resolve)),
      ...{ handle: undefined, execute: undefined, isUsed: false, statements: Promise.resolve() },
      ...{ running: new Set(), savepoints: [], waiting: new Map(), evictions: [], hooks: [] },
    };
    this.root = newScope("transaction", call, transaction);
    this.#rules = rules;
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
    if (transaction.state !== "open") return;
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
  const work = (connection: Connection): Promise<void> => {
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
    run.end(false);
    // To roll back for a result, `work` has to reject.
    if (run.outcome?.threw !== false || !run.outcome.rollsBack) throw error;
  }
  if (!run.outcome) throw new Error("aspect-weaver: the transaction adapter must call work and wait for it.");
  for (const hook of run.root.transaction.hooks.splice(0)) if (!isRolledBack(hook.scope)) await runHook(hook.run);
  return run.outcome;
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
