// PGlite. Its one connection is behind a lock that a transaction holds, so each method that takes the lock is hooked.
import type { Session } from "../session.js";
import { type Driver, forDriver, hasMethods, Hooks, type Library, type Method, overlay, unsuitable } from "./driver.js";

interface PGlite {
  transaction(work: (tx: { exec(sql: string): Promise<unknown> }) => Promise<void>): Promise<unknown>;
}

export interface PGliteTransaction {
  readonly closed: boolean;
  query: Method<Promise<unknown>>;
  sql: Method<Promise<unknown>>;
  exec: Method<Promise<unknown>>;
}

export const pglite: Library = {
  title: "a PGlite",
  recognises: (db) => hasMethods(db, "transaction", "exec", "execProtocol"),
  driverOf: (db) => pgliteDriver(db, "useDatabase"),
};

export function pgliteDriver(
  given: object,
  caller: string,
  handleOf: (session: Session<PGliteTransaction>) => unknown = pgliteOver,
): Driver<PGliteTransaction> {
  if (!hasMethods(given, "transaction")) throw unsuitable(caller, "a PGlite");
  const db = given as PGlite;
  return {
    source: db,
    hasOneConnection: true,
    canBeReadOnly: true,
    begin: (work, isolation, readOnly) =>
      db.transaction(async (tx) => {
        if (isolation) await tx.exec(`set transaction isolation level ${isolation}`);
        if (readOnly) await tx.exec("set transaction read only");
        await forDriver<PGliteTransaction>(work)({
          source: db,
          native: tx as PGliteTransaction,
          dialect: "postgres",
          execute: (sql) => tx.exec(sql),
          handle: (_, session) => handleOf(session),
        });
      }),
    attach(router) {
      const hooks = new Hooks("PGlite");
      type InSession = (session: Session<PGliteTransaction>, args: unknown[]) => Promise<unknown>;
      const route = (name: string, inSession: InSession): void =>
        hooks.set(db, name, (original, args) => {
          const session = router.session();
          if (session) return inSession(session, args);
          if (!router.holdsConnection()) return original(...args);
          return router.inOwnTransaction((own) => inSession(own, args));
        });
      // `sql` goes through `query`.
      route("query", (session, args) => run(session, "query", args));
      route("exec", (session, args) => run(session, "exec", args));
      route("transaction", (session, [work]) => nest(session, work as Method));
      // The others, such as `describeQuery` and `listen`, go by the lock, since the transaction holds it for them.
      hooks.set(db, "_runExclusiveTransaction", (original, [work]) => {
        const session = router.session();
        return session ? session.run(undefined, work, work) : original(work);
      });
      return hooks.remove;
    },
  };
}

export function pgliteOver(session: Session<PGliteTransaction>): PGliteTransaction {
  return overlay(session.native, {
    query: (...args: unknown[]) => run(session, "query", args),
    sql: (...args: unknown[]) => run(session, "sql", args),
    exec: (...args: unknown[]) => run(session, "exec", args),
    rollback: () => session.rollBack(),
  });
}

function run(session: Session<PGliteTransaction>, name: "query" | "sql" | "exec", args: unknown[]): Promise<unknown> {
  const [first] = args;
  const empty = { rows: [], fields: [], affectedRows: 0 };
  return session.run<unknown>(
    Array.isArray(first) ? first.join("?") : first,
    () => session.native[name](...args),
    () => (name === "exec" ? [empty] : empty),
  );
}

/** After `tx.rollback()`, the transaction gives its callback's result all the same. */
function nest(session: Session<PGliteTransaction>, work: Method): Promise<unknown> {
  let isRolledBack = false;
  const tx = overlay(pgliteOver(session), {
    rollback: async () => void (isRolledBack = true),
    get closed() {
      return isRolledBack || session.native.closed;
    },
  });
  return session.nest(() => work(tx), undefined, { rollbackForResult: () => isRolledBack });
}
