// What stands between the aspect and a database library.

/** Weakest first. */
export const ISOLATION_LEVELS = ["read uncommitted", "read committed", "repeatable read", "serializable"] as const;

export type IsolationLevel = (typeof ISOLATION_LEVELS)[number];

/** Begins a transaction and calls `work` with its handle. Commits if `work` succeeds, and rolls back if it fails. */
export type TransactionAdapter = (work: (handle: unknown) => Promise<void>) => PromiseLike<unknown>;

/** An adapter that can also set an isolation level and take savepoints. */
export interface DatabaseAdapter {
  /** Set if a second transaction can only begin when the first has ended. */
  readonly hasOneConnection?: boolean;
  /** Like a `TransactionAdapter`. */
  begin(work: (connection: Connection) => Promise<void>, isolation?: IsolationLevel): PromiseLike<unknown>;
}

export interface Connection {
  /** Makes what `currentTransaction()` gives. Each statement that is sent through it must pass through `send`. */
  handle(send: Send): unknown;
  /** Runs a statement of the aspect's own, such as `savepoint x`, without `send`. */
  execute?(sql: string): PromiseLike<unknown>;
}

/** Runs a statement after those before it. Throws at once if the calling code may no longer use the transaction. */
export type Send = <T>(statement: () => T | PromiseLike<T>) => Promise<T>;

/** A plain function's handle is given out as it is. */
export function asDatabaseAdapter(adapter: TransactionAdapter | DatabaseAdapter): DatabaseAdapter {
  if (typeof adapter !== "function") return adapter;
  return {
    begin(work, isolation) {
      if (!isolation) return adapter((handle) => work({ handle: () => handle }));
      throw new TypeError(`aspect-weaver: "isolation" needs an adapter that can set it, such as pgAdapter(pool).`);
    },
  };
}
