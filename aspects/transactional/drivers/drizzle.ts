// Drizzle sends its statements through a client of another library, so the driver and the hooks are those of that client.
import type { DatabaseAdapter, Send } from "../adapter.js";
import type { Session } from "../session.js";
import {
  type Driver,
  forDriver,
  hasMethods,
  Hooks,
  ignore,
  isolationOf,
  keepingFirstError,
  type Library,
  type Method,
  overlay,
  unsuitable,
} from "./driver.js";
import { mysqlClient, mysqlDriver } from "./mysql2.js";
import { pgClient, pgDriver } from "./pg.js";
import { lendPGlite, pgliteDriver } from "./pglite.js";
import { lendPostgresJs, postgresJsDriver } from "./postgres-js.js";

interface DrizzleDatabase {
  transaction: Method<PromiseLike<unknown>>;
  execute(sql: string): PromiseLike<unknown>;
}

/** A database, or the `tx` of a transaction. */
interface DrizzleInternals extends DrizzleDatabase {
  readonly session: DrizzleSession;
  readonly dialect: object;
  /** The builders of relational queries, by table. */
  readonly query?: Record<string, object>;
}

/** Every builder makes its statements with the `prepareQuery` of the session that it was given. */
interface DrizzleSession {
  readonly client?: { on?: Method; off?: Method };
  prepareQuery: Method<Record<string, Method | undefined>>;
  transaction: Method<Promise<unknown>>;
}

interface DrizzleConfig {
  readonly isolationLevel?: string;
}

const ENTITY_KIND = /* @__PURE__ */ Symbol.for("drizzle:entityKind");

export const drizzle: Library = {
  title: "a Drizzle database",
  recognises: (db) => kindOf((db as Partial<DrizzleInternals>).session) !== undefined,
  driverOf(db) {
    const driver = drizzleDriver(db as DrizzleInternals, "useDatabase");
    if (driver) return driver;
    const kind = kindOf((db as DrizzleInternals).session);
    throw unsuitable("useDatabase", `Drizzle on node-postgres, postgres.js, mysql2 or PGlite, and not a ${kind}`);
  },
};

/** For a Drizzle database on PostgreSQL or MySQL. `currentTransaction()` gives what its `transaction` does. */
export function drizzleAdapter(given: DrizzleDatabase): DatabaseAdapter {
  const db = given as DrizzleInternals;
  if (!db?.session || typeof db.execute !== "function") {
    throw unsuitable("drizzleAdapter", "a PostgreSQL or MySQL database");
  }
  const { client = {} } = db.session;
  const isSingle = hasMethods(client, "query", "connect") && !("totalCount" in client);
  return (!isSingle && drizzleDriver(db, "drizzleAdapter")) || onOtherClient(db);
}

function kindOf(entity: object | undefined): string | undefined {
  return (entity?.constructor as { [ENTITY_KIND]?: string } | undefined)?.[ENTITY_KIND];
}

function drizzleDriver(db: DrizzleInternals, caller: string): Driver | undefined {
  let template: DrizzleInternals | undefined;
  const handleOver =
    <Native>(lend: (session: Session<Native>) => unknown) =>
    (session: Session<Native>): DrizzleInternals =>
      transactionOver(template as DrizzleInternals, overlay(db.session, { client: lend(session) }), session);
  const driver = driverOfClient(db.session, caller, handleOver);
  if (!driver) return undefined;
  return {
    ...driver,
    async begin(...args) {
      template ??= await sampleTransaction(db.session);
      return driver.begin(...args);
    },
    attach(router) {
      const hooks = new Hooks("Drizzle");
      hooks.require(db.session, "transaction");
      const detach = driver.attach(router);
      hooks.set(db.session, "transaction", (original, [work, config], receiver) => {
        const session = receiver === db.session ? router.session() : undefined;
        return session ? nest(session, session.handle, work, config) : original(work, config);
      });
      return () => (hooks.remove(), detach());
    },
  };
}

function driverOfClient(
  session: DrizzleSession,
  caller: string,
  handleOver: <Native>(lend: (session: Session<Native>) => unknown) => (session: Session<Native>) => unknown,
): Driver | undefined {
  const client = session.client as never;
  switch (kindOf(session)) {
    case "NodePgSession":
      return pgDriver(client, caller, handleOver(pgClient.lend));
    case "MySql2Session":
      return mysqlDriver(
        client,
        caller,
        handleOver((lender) => mysqlClient.lend(lender).promise()),
      );
    case "PgliteSession":
      return pgliteDriver(client, handleOver(lendPGlite));
    case "PostgresJsSession":
      return postgresJsDriver(client, handleOver(lendPostgresJs));
    default:
      return undefined;
  }
}

/** Drizzle shows the class of its `tx` only inside a transaction. So one is run on a client that does nothing. */
async function sampleTransaction(session: DrizzleSession): Promise<DrizzleInternals> {
  const enter = (work: Method): unknown => work(client);
  const client = { query: async () => [[]], begin: enter, transaction: enter };
  const silent = overlay(session, { client, logger: { logQuery: ignore } });
  return (await silent.transaction(async (tx: unknown) => tx)) as DrizzleInternals;
}

/** A `tx` like that one, whose statements go to `session`, and whose own transactions are savepoints. */
function transactionOver(tx: DrizzleInternals, session: DrizzleSession, lender: Session): DrizzleInternals {
  let query: Record<string, object> | undefined;
  const handle: DrizzleInternals = overlay(tx, {
    session,
    get query() {
      const builders = (): [string, object][] => Object.entries(tx.query ?? {});
      return (query ??= Object.fromEntries(
        builders().map(([table, builder]) => [table, overlay(builder, { session })]),
      ));
    },
    transaction: (work: Method, config?: DrizzleConfig) => nest(lender, handle, work, config),
  });
  return handle;
}

function nest(session: Session, tx: unknown, work: Method, config: DrizzleConfig | undefined): Promise<unknown> {
  return session.nest(() => work(tx), isolationOf(config?.isolationLevel));
}

/** For the clients that have no driver here, such as those of Neon. Drizzle itself begins the transaction. */
function onOtherClient(db: DrizzleInternals): DatabaseAdapter {
  const dialect = kindOf(db.dialect) === "PgDialect" ? "postgres" : "mysql";
  return {
    async begin(work, isolationLevel) {
      let client: DrizzleSession["client"];
      const inTransaction = async (tx: DrizzleInternals): Promise<void> => {
        if (tx.session === db.session) {
          throw unsuitable("drizzleAdapter", "a pool, or concurrent calls would share one client");
        }
        // Drizzle listens for no error of a client that is out of the pool, so a broken one would end the process.
        client = tx.session.client;
        client?.on?.("error", ignore);
        await forDriver(work)({
          source: db,
          native: tx,
          dialect,
          execute: (sql) => tx.execute(sql),
          handle: (send, session) => transactionOver(tx, sending(tx.session, send), session),
        });
      };
      try {
        await keepingFirstError((run) => db.transaction(run, isolationLevel && { isolationLevel }), inTransaction);
      } finally {
        client?.off?.("error", ignore);
      }
    },
  };
}

function sending(session: DrizzleSession, send: Send): DrizzleSession {
  const prepareQuery: Method<object> = (...args) => {
    const prepared = session.prepareQuery(...args);
    for (const name of ["execute", "all"]) {
      const method = prepared[name];
      if (method) prepared[name] = async (...given) => send(() => method.apply(prepared, given));
    }
    return prepared;
  };
  return overlay(session, { prepareQuery });
}
