// What a transactional call asks for, and what its result or error then means for its writes.
import { type ErrorFilter, isObject, matches } from "../errors.js";
import {
  type Database,
  type DatabaseAdapter,
  databaseOf,
  DEFAULT_DATABASE,
  ISOLATION_LEVELS,
  type IsolationLevel,
  type TransactionAdapter,
} from "./adapter.js";
import { type TransactionContext, watchersIn } from "./context.js";
import type { TransactionSettings } from "./scope.js";

const PROPAGATIONS = ["required", "requiresNew", "nested", "mandatory", "never", "supports", "notSupported"] as const;

export type Propagation = (typeof PROPAGATIONS)[number];

/** The properties that a failure has, or a predicate. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that users' predicates fit without casts
export type ResultFilter = Readonly<Record<string, unknown>> | ((result: any) => boolean);

export interface RollbackRules {
  /** Errors that go on to the caller after a commit. */
  readonly noRollbackFor?: ErrorFilter | undefined;
  /** Results that go on to the caller after a rollback, such as `{ ok: false }`. */
  readonly rollbackForResult?: ResultFilter | undefined;
}

export interface TransactionalOptions extends RollbackRules {
  /** What a call does about a transaction in progress. `"required"`, the default, joins it, or else begins one. */
  readonly propagation?: Propagation | undefined;
  /** For a transaction that the call begins. It does not join one that is weaker. Default: that of the database. */
  readonly isolation?: IsolationLevel | undefined;
  /** The database refuses writes in a transaction that the call begins. */
  readonly readOnly?: boolean | undefined;
  /** A joined call that fails rolls the transaction back, even if its error is caught. */
  readonly rollbackOnly?: boolean | undefined;
  /** The name that `useDatabase` was given. A call joins only a transaction of the same database. */
  readonly database?: string | undefined;
  /** An adapter, in place of `useDatabase`. */
  readonly transaction?: TransactionAdapter | DatabaseAdapter | undefined;
}

/** The options, checked and with their defaults. */
export interface TransactionPlan extends TransactionSettings, RollbackRules {
  readonly propagation: Propagation;
  /** From the option `transaction`. */
  readonly ownDatabase: Database | undefined;
}

export function planOf(options: TransactionalOptions): TransactionPlan {
  const { transaction, propagation = "required", database = DEFAULT_DATABASE, isolation, readOnly = false } = options;
  if (transaction !== undefined && typeof transaction !== "function" && typeof transaction?.begin !== "function") {
    throw new TypeError(
      `aspect-weaver: the option "transaction" needs an adapter, such as pgAdapter(pool). ` +
        "To use a pool or a client as it is, give it to useDatabase.",
    );
  }
  checkChoice("propagation", propagation, PROPAGATIONS);
  checkChoice("isolation", isolation, ISOLATION_LEVELS);
  checkChoice("readOnly", readOnly, [true, false]);
  return {
    propagation,
    database,
    isolation,
    readOnly,
    isIndependent: propagation === "requiresNew",
    rollbackOnly: options.rollbackOnly ?? false,
    noRollbackFor: options.noRollbackFor,
    rollbackForResult: options.rollbackForResult,
    ownDatabase: transaction && databaseOf(transaction),
  };
}

/** Drivers write the isolation level into SQL. */
export function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new TypeError(`aspect-weaver: "${option}" is one of ${choices.join(", ")}; not ${JSON.stringify(value)}.`);
}

export function checkKeys(caller: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new TypeError(`aspect-weaver: ${caller} has no option "${unknown}". It has ${known.join(", ")}.`);
}

/** How a transactional call ended. */
export interface CallOutcome {
  readonly threw: boolean;
  /** The result, or the error. */
  readonly value: unknown;
  readonly rollsBack: boolean;
}

export function outcomeOfResult(result: unknown, rules: RollbackRules, caller: TransactionContext): CallOutcome {
  try {
    const rollsBack = isFailure(rules.rollbackForResult, result);
    if (rollsBack) for (const watcher of watchersIn(caller.watchers)) watcher.returnedFailure?.();
    return { threw: false, value: result, rollsBack };
  } catch (filterError) {
    return failedWith(filterError);
  }
}

export function outcomeOfError(error: unknown, rules: RollbackRules): CallOutcome {
  try {
    return { threw: true, value: error, rollsBack: !matches(rules.noRollbackFor ?? [], error) };
  } catch (filterError) {
    return failedWith(filterError);
  }
}

export function failedWith(error: unknown): CallOutcome {
  return { threw: true, value: error, rollsBack: true };
}

export function deliver({ threw, value }: CallOutcome): unknown {
  if (threw) throw value;
  return value;
}

function isFailure(filter: ResultFilter | undefined, result: unknown): boolean {
  if (typeof filter === "function") return filter(result);
  if (!filter || !isObject(result)) return false;
  return Object.entries(filter).every(([key, value]) => Reflect.get(result, key) === value);
}
