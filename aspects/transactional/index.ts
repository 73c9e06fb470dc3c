import type { ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import type { ErrorFilter } from "../errors.js";
import { qualifiedName } from "../names.js";
import { asDatabaseAdapter, ISOLATION_LEVELS } from "./adapter.js";
import { currentContext, currentScope, withScope } from "./context.js";
import { inSavepoint } from "./nested.js";
import { checkOptions, type Propagation, type TransactionalOptions } from "./options.js";
import { deliver, type Outcome, outcomeOf } from "./outcome.js";
import { forbidCommit, unexpectedRollback } from "./savepoints.js";
import { cutOff, endScope, newScope, type Scope } from "./scope.js";
import { checkOpen, endedError, noteUse } from "./statements.js";
import { inNewTransaction, type TransactionPlan } from "./transaction.js";

export type { Connection, DatabaseAdapter, IsolationLevel, Send, TransactionAdapter } from "./adapter.js";
export { drizzleAdapter } from "./adapters/drizzle.js";
export { kyselyAdapter } from "./adapters/kysely.js";
export { pgAdapter } from "./adapters/pg.js";
export { pgliteAdapter } from "./adapters/pglite.js";
export { prismaAdapter } from "./adapters/prisma.js";
export { typeormAdapter } from "./adapters/typeorm.js";
export { afterCommit, currentTransaction } from "./current.js";
export type { ErrorFilter, TransactionalOptions };

/** Runs each call in a transaction: commits when it returns, and rolls back when an error escapes from it. */
export class Transactional {
  static {
    joinCopies(this, "transactional");
  }

  readonly #propagation: Propagation;
  readonly #plan: TransactionPlan;

  constructor(options: TransactionalOptions) {
    checkOptions(options);
    const { transaction, propagation = "required", database = "default", isolation, rollbackOnly = false } = options;
    const isIndependent = propagation === "requiresNew";
    const adapter = asDatabaseAdapter(transaction);
    this.#propagation = propagation;
    this.#plan = { adapter, database, isolation, isIndependent, rollbackOnly, rules: options };
  }

  /** Around advice for async functions. */
  async transact(jp: ProceedingJoinPoint): Promise<unknown> {
    const call = qualifiedName(jp.signature);
    const body = (): unknown => jp.proceed();
    const { database, isIndependent } = this.#plan;
    let outer = currentScope(database);
    // Left-over work is free only if the commit goes through.
    while (!isIndependent && outer?.transaction.state === "committing" && !cutOff(outer)) {
      await outer.transaction.ended;
      outer = currentScope(database);
    }
    if (isIndependent) this.#checkSecondConnection(call, outer);
    else if (outer) return deliver(await this.#inside(outer, call, body));

    if (this.#propagation === "never") return body();
    if (this.#propagation === "mandatory")
      throw misplaced(call, `is "mandatory", and was called outside a transaction`);
    if (!isIndependent && currentContext().watchers.some(({ state }) => state === "repeated")) {
      throw endedError(`${call} is left over from an attempt that failed, and is being repeated`);
    }
    return deliver(await inNewTransaction(call, body, this.#plan));
  }

  #inside(outer: Scope, call: string, body: () => unknown): Promise<Outcome> {
    const { isolation, rules } = this.#plan;
    checkOpen(outer);
    if (this.#propagation === "never") throw misplaced(call, `is "never", and was called in a transaction`);
    const given = outer.transaction.isolation;
    if (isolation && ISOLATION_LEVELS.indexOf(isolation) > ISOLATION_LEVELS.indexOf(given ?? "read committed")) {
      throw misplaced(
        call,
        `needs a transaction that is ${isolation}, and was called in one that did not ask for that`,
      );
    }
    return this.#propagation === "nested" ? inSavepoint(call, body, outer, rules) : this.#join(outer, call, body);
  }

  async #join(outer: Scope, call: string, body: () => unknown): Promise<Outcome> {
    const { transaction } = outer;
    const scope = newScope("joined", call, transaction, outer);
    if (!transaction.execute) noteUse(scope);
    const outcome = await outcomeOf(body, withScope(currentContext(), scope), this.#plan.rules);
    if (outcome.rollsBack && scope.state === "running" && (this.#plan.rollbackOnly || transaction.rollbackOnly)) {
      forbidCommit(scope, unexpectedRollback(`${call} failed in it`, outcome.value));
    }
    endScope(scope);
    return outcome;
  }

  #checkSecondConnection(call: string, outer: Scope | undefined): void {
    if (outer?.transaction.state === "open" && this.#plan.adapter.hasOneConnection) {
      throw misplaced(call, `is "requiresNew", and would wait for ever: its caller holds the only connection`);
    }
  }
}

function misplaced(call: string, reason: string): Error {
  return Object.assign(new Error(`aspect-weaver: ${call} ${reason}.`), { code: "ILLEGAL_TRANSACTION_STATE" });
}
