import type { DatabaseAdapter, Send } from "../adapter.js";
import { keepingFirstError, type Method, overlay, sentMethods, unsuitable, workAndConfirm } from "./wrapping.js";

interface Database {
  transaction: Method<PromiseLike<unknown>>;
  execute(sql: string): PromiseLike<unknown>;
}

/** Every builder makes its statements with the `prepareQuery` of the session that it was given. */
interface Internals extends Database {
  readonly session: {
    readonly client?: { on?: Method; off?: Method; exec?: unknown };
    prepareQuery: Method<object>;
  };
  /** The builders of relational queries, by table. */
  readonly query?: Record<string, object>;
}

/** For a Drizzle database on PostgreSQL or MySQL. `currentTransaction()` gives what its `transaction` does. */
export function drizzleAdapter(db: Database): DatabaseAdapter {
  const { session } = (db ?? {}) as Partial<Internals>;
  if (!session || typeof db.execute !== "function")
    throw unsuitable("drizzleAdapter", "a PostgreSQL or MySQL database");
  return {
    // Of the drivers, only PGlite has `exec`.
    hasOneConnection: typeof session.client?.exec === "function",
    async begin(work, isolationLevel) {
      let client: Internals["session"]["client"];
      const inTransaction = async (tx: Internals): Promise<void> => {
        if (tx.session === session)
          throw unsuitable("drizzleAdapter", "a pool, or concurrent calls would share one client");
        // Drizzle listens for no error of a client that is out of the pool, so a broken one would end the process.
        client = tx.session.client;
        client?.on?.("error", ignore);
        await workAndConfirm(work, { handle: (send) => guarded(tx, send), execute: (sql) => tx.execute(sql) });
      };
      try {
        await keepingFirstError((run) => db.transaction(run, isolationLevel && { isolationLevel }), inTransaction);
      } finally {
        client?.off?.("error", ignore);
      }
    },
  };
}

function ignore(): void {}

function guarded(tx: Internals, send: Send): Internals {
  const prepareQuery: Method<object> = (...args) => {
    const prepared = tx.session.prepareQuery(...args);
    return overlay(prepared, sentMethods(prepared, ["execute", "all"], send));
  };
  const session = overlay(tx.session, { prepareQuery });
  const builders = Object.entries(tx.query ?? {}).map(([table, builder]) => [table, overlay(builder, { session })]);
  return overlay(tx, { session, query: Object.fromEntries(builders) });
}
