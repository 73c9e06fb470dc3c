import type { ProceedingJoinPoint } from "../../runtime/api.js";
import { joinCopies } from "../copies.js";
import type { ErrorFilter } from "../errors.js";
import { qualifiedName } from "../names.js";
import { Options } from "../options.js";
import { planOf, type TransactionalOptions, type TransactionPlan } from "./options.js";
import { transact } from "./propagation.js";

export type { Connection, DatabaseAdapter, IsolationLevel, Send, TransactionAdapter } from "./adapter.js";
export { afterCommit, afterRollback, beforeCommit, currentTransaction, outsideTransaction } from "./current.js";
export { type DatabaseOptions, releaseDatabase, useDatabase } from "./databases.js";
export {
  drizzleAdapter,
  kyselyAdapter,
  pgAdapter,
  pgliteAdapter,
  prismaAdapter,
  typeormAdapter,
} from "./drivers/adapters.js";
export { withTransaction, type WithTransactionOptions } from "./propagation.js";
export type { ErrorFilter, TransactionalOptions };

/** Runs each call in a transaction: commits when it returns, and rolls back when an error escapes from it. */
export class Transactional {
  static {
    joinCopies(this, "transactional");
  }

  readonly #options: Options<TransactionalOptions, TransactionPlan>;

  constructor(options: TransactionalOptions = {}) {
    planOf(options); // What is wrong here is reported at once.
    this.#options = new Options("transactional", options, planOf);
  }

  /** Around advice for async functions. */
  transact(jp: ProceedingJoinPoint): Promise<unknown> {
    try {
      return transact(qualifiedName(jp.signature), () => jp.proceed(), this.#options.at(jp));
    } catch (error) {
      return Promise.reject(error);
    }
  }
}
