// What stands between the transaction manager and a database library.
import { shared } from "../../runtime/state.js";
import type { Session } from "./session.js";

/** Weakest first. */
export const ISOLATION_LEVELS = ["read uncommitted", "read committed", "repeatable read", "serializable"] as const;

export type IsolationLevel = (typeof ISOLATION_LEVELS)[number];

/** Begins a transaction and calls `work` with its handle. Commits if `work` succeeds, and rolls back if it fails. */
export type TransactionAdapter = (work: (handle: unknown) => Promise<void>) => PromiseLike<unknown>;

/** An adapter that can also set an isolation level and take savepoints. */
export interface DatabaseAdapter {
  /** Set if a second transaction can only begin when the first has ended. */
  readonly hasOneConnection?: boolean;
  /** Set if `begin` honours `readOnly`. */
  readonly canBeReadOnly?: boolean;
  /** Like a `TransactionAdapter`. */
  begin(
    work: (connection: Connection) => Promise<void>,
    isolation?: IsolationLevel,
    readOnly?: boolean,
  ): PromiseLike<unknown>;
}

export interface Connection {
  /** Makes what `currentTransaction()` gives. Each statement that is sent through it must pass through `send`. */
  handle(send: Send): unknown;
  /** Runs a statement of the aspect's own, such as `savepoint x`, without `send`. */
  execute?(sql: string): PromiseLike<unknown>;
}

/** Runs a statement after those before it. Throws at once if the calling code may no longer use the transaction. */
export type Send = <T>(statement: () => T | PromiseLike<T>) => Promise<T>;

export type SqlDialect = "postgres" | "mysql" | "sqlite" | "other";

/** The connection that a driver of this package gives. `Native` is the library's own object for it. */
export interface DriverConnection<Native = unknown> {
  /** The pool, or whatever else of the library's the connection came from. */
  readonly source: object;
  readonly native: Native;
  readonly dialect: SqlDialect;
  /** Set by a driver that knows that the commit went through, though it reports a failure. */
  hasCommitted?: boolean;
  handle(send: Send, session: Session<Native>): unknown;
  execute(sql: string): PromiseLike<unknown>;
}

export const DEFAULT_DATABASE = "default";
export const DEFAULT_ACQUIRE_TIMEOUT_MS = 10_000;

/** Where the transactions of one name come from. */
export interface Database {
  readonly adapter: DatabaseAdapter;
  readonly acquireTimeoutMs: number;
}

/** What `useDatabase` was given. */
export interface RegisteredDatabase extends Database {
  readonly source: object;
  release(): void;
}

export const registeredDatabases = /* @__PURE__ */ shared("databases", () => new Map<string, RegisteredDatabase>());

/** A plain function's handle is given out as it is. */
export function databaseOf(given: TransactionAdapter | DatabaseAdapter): Database {
  if (typeof given !== "function") return { adapter: given, acquireTimeoutMs: DEFAULT_ACQUIRE_TIMEOUT_MS };
  return databaseOf({
    begin(work, isolation) {
      if (!isolation) return given((handle) => work({ handle: () => handle }));
      throw new TypeError(`aspect-weaver: "isolation" needs an adapter that can set it, such as pgAdapter(pool).`);
    },
  });
}
