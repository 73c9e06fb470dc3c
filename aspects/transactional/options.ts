import type { ErrorFilter } from "../errors.js";
import { type DatabaseAdapter, ISOLATION_LEVELS, type IsolationLevel, type TransactionAdapter } from "./adapter.js";

const PROPAGATIONS = ["required", "requiresNew", "nested", "mandatory", "never"] as const;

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
  readonly transaction: TransactionAdapter | DatabaseAdapter;
  /** What a call does about a transaction in progress. `"required"`, the default, joins it, or else begins one. */
  readonly propagation?: Propagation | undefined;
  /** For a transaction that the call begins. It does not join one that is weaker. Default: that of the database. */
  readonly isolation?: IsolationLevel | undefined;
  /** A joined call that fails rolls the transaction back, even if its error is caught. */
  readonly rollbackOnly?: boolean | undefined;
  /** Tells several databases apart. A call joins only a transaction of the same database. */
  readonly database?: string | undefined;
}

export function checkOptions(options: TransactionalOptions): void {
  const adapter = options?.transaction;
  if (typeof adapter !== "function" && typeof adapter?.begin !== "function") {
    throw new TypeError(
      "aspect-weaver: the transactional aspect needs an adapter for your database. Before the first advised call: " +
        "provideAspect(Transactional, (options) => new Transactional({ ...options, transaction: pgAdapter(pool) })).",
    );
  }
  checkChoice("propagation", options.propagation, PROPAGATIONS);
  checkChoice("isolation", options.isolation, ISOLATION_LEVELS);
}

/** Adapters write the isolation level into SQL. */
function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new TypeError(`aspect-weaver: "${option}" is one of ${choices.join(", ")}; not ${JSON.stringify(value)}.`);
}
