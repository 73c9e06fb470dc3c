import type { ProceedingJoinPoint } from "../../runtime/api.js";
import { type ErrorFilter, matches } from "../errors.js";
import { currentScopes, findScope, runHook, runInScope, type Scope } from "./scope.js";

export { afterCommit, currentTransaction } from "./scope.js";
export type { ErrorFilter };

/** Begins a transaction and calls `work` with its handle. Commits if `work` succeeds, and rolls back if it fails. */
export type TransactionAdapter = (work: (handle: unknown) => Promise<void>) => PromiseLike<unknown>;

export interface TransactionalOptions {
  readonly transaction: TransactionAdapter;
  /** `"required"`, the default, joins the transaction in progress. `"requiresNew"` always starts its own. */
  readonly propagation?: "required" | "requiresNew" | undefined;
  /** Errors that go on to the caller after a commit. */
  readonly noRollbackFor?: ErrorFilter | undefined;
  /** Tells several databases apart. A call joins only a transaction of the same database. */
  readonly database?: string | undefined;
}

/** One run of the body. An adapter may ask for another, as after a serialization failure. */
interface Attempt {
  readonly scope: Scope;
  outcome?: { readonly result: unknown } | { readonly error: unknown };
}

/** Runs each call in a transaction: commits when it returns, and rolls back when an error escapes from it. */
export class Transactional {
  readonly #options: TransactionalOptions;

  constructor(options: TransactionalOptions) {
    if (typeof options?.transaction !== "function") {
      throw new TypeError(
        "aspect-weaver: the transactional aspect needs an adapter for your database. Before the first advised call: " +
          "provideAspect(Transactional, (options) => new Transactional({ ...options, transaction })).",
      );
    }
    this.#options = options;
  }

  /** Around advice for async functions. */
  async transact(jp: ProceedingJoinPoint): Promise<unknown> {
    const { propagation, database = "default" } = this.#options;
    const joined = propagation === "requiresNew" ? undefined : findScope(database);
    if (joined?.state === "open") return runInScope(joined, currentScopes(), () => jp.proceed());

    const { scope, outcome } = await this.#inNewTransaction(jp, database);
    if (!outcome) throw new Error("aspect-weaver: the transaction adapter must call work and wait for it.");
    if (scope.state === "committed") for (const hook of scope.hooks.splice(0)) await runHook(hook);
    if ("error" in outcome) throw outcome.error;
    return outcome.result;
  }

  async #inNewTransaction(jp: ProceedingJoinPoint, database: string): Promise<Attempt> {
    // Taken now, as a pool may call back in the async context of another request.
    const outer = currentScopes();
    let latest = newAttempt(database, undefined);
    try {
      await this.#options.transaction((handle) => {
        latest = newAttempt(database, handle);
        return this.#run(jp, latest, outer);
      });
    } catch (error) {
      latest.scope.state = "rolledBack";
      throw error;
    }
    return latest;
  }

  /** Rejects if the adapter is to roll back. */
  async #run(jp: ProceedingJoinPoint, attempt: Attempt, outer: readonly Scope[]): Promise<void> {
    const { scope } = attempt;
    try {
      attempt.outcome = { result: await runInScope(scope, outer, () => jp.proceed()) };
    } catch (error) {
      attempt.outcome = { error };
      scope.state = "rolledBack";
      if (!matches(this.#options.noRollbackFor ?? [], error)) throw error;
    }
    scope.state = "committed";
  }
}

function newAttempt(database: string, handle: unknown): Attempt {
  return { scope: { database, handle, hooks: [], state: "open" } };
}
