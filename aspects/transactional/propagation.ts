// What a transactional call does about the transaction in progress: join it, leave it, or begin its own.
import { configured } from "../options.js";
import { type Database, DEFAULT_DATABASE, registeredDatabases } from "./adapter.js";
import { currentContext, scopeIn, startInContext, suspend, watchersIn, withScope } from "./context.js";
import { endedError, illegalState, unexpectedRollback } from "./failures.js";
import {
  type CallOutcome,
  checkChoice,
  checkKeys,
  deliver,
  outcomeOfError,
  outcomeOfResult,
  planOf,
  type TransactionalOptions,
  type TransactionPlan,
} from "./options.js";
import { forbidCommit, inSavepoint } from "./savepoints.js";
import { cutOff, endScope, newScope, type Scope } from "./scope.js";
import { checkIsolation, checkOpen, noteUse } from "./statements.js";
import { inNewTransaction } from "./transaction.js";

const databases = /* @__PURE__ */ registeredDatabases();

/** Runs `body` as the plan says. Never throws at once. */
export function transact(call: string, body: () => unknown, plan: TransactionPlan): Promise<unknown> {
  try {
    const outer = plan.isIndependent ? undefined : scopeIn(currentContext().scopes, plan.database);
    if (!outer) return outside(call, body, plan);
    // Left-over work is free only if the commit goes through.
    if (outer.transaction.state !== "committing" || cutOff(outer)) return inside(outer, call, body, plan);
    return outer.transaction.ended.then(() => transact(call, body, plan));
  } catch (error) {
    return Promise.reject(error);
  }
}

function outside(call: string, body: () => unknown, plan: TransactionPlan): Promise<unknown> {
  const { propagation } = plan;
  const context = currentContext();
  const database = plan.ownDatabase ?? registered(call, plan.database);
  if (propagation === "mandatory") throw illegalState(`${call} is "mandatory", and was called outside a transaction`);
  if (propagation === "never" || propagation === "supports" || propagation === "notSupported") {
    return startInContext(context, body);
  }
  for (const { state, timeout } of watchersIn(context.watchers)) {
    if (timeout) throw endedError(`${call} is left over from a call that has timed out`);
    if (state === "repeated" && !plan.isIndependent) {
      throw endedError(`${call} is left over from an attempt that failed, and is being repeated`);
    }
  }
  return inNewTransaction(call, body, plan, database);
}

function inside(outer: Scope, call: string, body: () => unknown, plan: TransactionPlan): Promise<unknown> {
  const { propagation } = plan;
  checkOpen(outer);
  if (propagation === "never") throw illegalState(`${call} is "never", and was called in a transaction`);
  if (propagation === "notSupported") return startInContext(suspend(currentContext(), true, plan.database), body);
  checkIsolation(call, plan.isolation, outer.transaction);
  return propagation === "nested" ? inSavepoint(call, body, outer, plan).then(deliver) : join(outer, call, body, plan);
}

function join(outer: Scope, call: string, body: () => unknown, plan: TransactionPlan): Promise<unknown> {
  const { transaction } = outer;
  const context = currentContext();
  const scope = newScope("joined", call, transaction, outer);
  if (!transaction.execute) noteUse(scope);
  const leave = (outcome: CallOutcome): unknown => {
    if (outcome.rollsBack && scope.state === "running" && (plan.rollbackOnly || transaction.rollbackOnly)) {
      forbidCommit(scope, unexpectedRollback(`${call} failed in it`, outcome.value));
    }
    endScope(scope);
    return deliver(outcome);
  };
  return startInContext(withScope(context, scope), body).then(
    (result) => leave(outcomeOfResult(result, plan, context)),
    (error: unknown) => leave(outcomeOfError(error, plan)),
  );
}

function registered(call: string, name: string): Database {
  const database = databases.get(name);
  if (database) return database;
  const known = [...databases.keys()].map((key) => JSON.stringify(key)).join(", ");
  if (known) {
    throw new TypeError(
      `aspect-weaver: ${call} needs the database "${name}", and useDatabase has been given only ${known}. ` +
        `The option "database" says which.`,
    );
  }
  throw new TypeError(
    `aspect-weaver: ${call} is transactional, and needs an adapter or a database. Before the first call: ` +
      `useDatabase(db${name === DEFAULT_DATABASE ? "" : `, { name: "${name}" }`}), or ` +
      "provideAspect(Transactional, (options) => new Transactional({ ...options, transaction: pgAdapter(pool) })). " +
      "In a unit test with mocks: configureAspects({ transactional: { transaction: (work) => work(undefined) } })",
  );
}

export interface WithTransactionOptions extends TransactionalOptions {
  /** Rolls back whatever `work` does, as a test wants. Inside a transaction, that is to a savepoint. */
  readonly rollback?: boolean | undefined;
}

const OPTIONS: readonly (keyof WithTransactionOptions)[] = [
  "propagation",
  "isolation",
  "readOnly",
  "database",
  "rollback",
  "rollbackOnly",
  "noRollbackFor",
  "rollbackForResult",
  "transaction",
];

/** Runs `work` as if it were a transactional method with these options. */
export async function withTransaction<T>(
  work: () => T | PromiseLike<T>,
  options: WithTransactionOptions = {},
): Promise<T> {
  if (typeof work !== "function") throw new TypeError("aspect-weaver: withTransaction takes a function, then options.");
  checkKeys("withTransaction", options, OPTIONS);
  checkChoice("rollback", options.rollback, [true, false]);
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const plan = planOf({ ...configured<TransactionalOptions>("transactional"), ...given });
  return (await transact(work.name || "withTransaction", work, options.rollback ? rollingBack(plan) : plan)) as T;
}

function rollingBack(plan: TransactionPlan): TransactionPlan {
  if (!["required", "nested", "requiresNew"].includes(plan.propagation)) {
    throw new TypeError(`aspect-weaver: "rollback" does not go with the propagation "${plan.propagation}".`);
  }
  const propagation = plan.isIndependent ? "requiresNew" : "nested";
  return { ...plan, propagation, noRollbackFor: undefined, rollbackForResult: () => true };
}
