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
import { mysqlClient, type MysqlConnection, mysqlDriver } from "./mysql2.js";
import { type PgClient, pgClient, pgDriver } from "./pg.js";
import { pgliteOver, pgliteDriver } from "./pglite.js";
import { postgresJsOver, postgresJsDriver } from "./postgres-js.js";

/** A database, or the `tx` of a transaction. */
interface DrizzleDatabase {
  transaction: Method<PromiseLike<unknown>>;
  execute(sql: string): PromiseLike<unknown>;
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

interface DrizzleClient {
  driverOf(client: object, caller: string, handleOf: (session: Session) => unknown): Driver;
  over(session: Session): unknown;
}

/** By the kind of Drizzle's session. */
const CLIENTS: Readonly<Record<string, DrizzleClient>> = {
  NodePgSession: { driverOf: pgDriver, over: (session: Session<PgClient>) => pgClient.over(session) },
  MySql2Session: {
    driverOf: mysqlDriver,
    over: (session: Session<MysqlConnection>) => mysqlClient.over(session).promise(),
  },
  PgliteSession: { driverOf: pgliteDriver, over: pgliteOver },
  PostgresJsSession: { driverOf: (sql, _, handleOf) => postgresJsDriver(sql, handleOf), over: postgresJsOver },
};

export const drizzle: Library = {
  title: "a Drizzle database",
  recognises: (db) => kindOf((db as Partial<DrizzleDatabase>).session) !== undefined,
  driverOf(db) {
    const driver = drizzleDriver(db as DrizzleDatabase, "useDatabase");
    if (driver) return driver;
    const kind = kindOf((db as DrizzleDatabase).session);
    throw unsuitable("useDatabase", `Drizzle on node-postgres, postgres.js, mysql2 or PGlite, and not a ${kind}`);
  },
};

export function drizzleAdapterOf(given: object): DatabaseAdapter {
  const db = given as DrizzleDatabase;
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

function drizzleDriver(db: DrizzleDatabase, caller: string): Driver | undefined {
  const client = CLIENTS[kindOf(db.session) ?? ""];
  if (!client) return undefined;
  let sample: DrizzleDatabase | undefined;
  const takeSample = async (): Promise<unknown> => (sample ??= await sampleTransaction(db.session));
  const txOver = (session: Session): DrizzleDatabase =>
    transactionOver(sample as DrizzleDatabase, overlay(db.session, { client: client.over(session) }), session);
  const driver = client.driverOf(db.session.client as object, caller, txOver);
  return {
    ...driver,
    begin: (...args) => (sample ? driver.begin(...args) : takeSample().then(() => driver.begin(...args))),
    attach(router) {
      const hooks = new Hooks("Drizzle");
      hooks.require(db.session, "transaction");
      const detach = driver.attach(router);
      hooks.set(db.session, "transaction", (original, [work, config], receiver) => {
        const session = receiver === db.session ? router.session() : undefined;
        if (!session) return original(work, config);
        return session.nest(() => takeSample().then(() => work(txOver(session))), isolationOf(config?.isolationLevel));
      });
      return () => (hooks.remove(), detach());
    },
  };
}

/** Drizzle shows the class of its `tx` only inside a transaction. So one is run on a client that does nothing. */
async function sampleTransaction(session: DrizzleSession): Promise<DrizzleDatabase> {
  const enter = (work: Method): unknown => work(client);
  const client = { query: async () => [[]], begin: enter, transaction: enter };
  const silent = overlay(session, { client, logger: { logQuery: ignore } });
  return (await silent.transaction(async (tx: unknown) => tx)) as DrizzleDatabase;
}

/** A `tx` like that one, whose statements go to `session`, and whose own transactions are savepoints. */
function transactionOver(tx: DrizzleDatabase, session: DrizzleSession, joined: Session): DrizzleDatabase {
  let query: Record<string, object> | undefined;
  const handle: DrizzleDatabase = overlay(tx, {
    session,
    get query() {
      const builders = (): [string, object][] => Object.entries(tx.query ?? {});
      return (query ??= Object.fromEntries(
        builders().map(([table, builder]) => [table, overlay(builder, { session })]),
      ));
    },
    transaction: (work: Method, config?: DrizzleConfig) =>
      joined.nest(() => work(handle), isolationOf(config?.isolationLevel)),
  });
  return handle;
}

/** For the clients that have no driver here, such as those of Neon. Drizzle itself begins the transaction. */
function onOtherClient(db: DrizzleDatabase): DatabaseAdapter {
  const dialect = kindOf(db.dialect) === "PgDialect" ? "postgres" : "mysql";
  return {
    async begin(work, isolationLevel) {
      let client: DrizzleSession["client"];
      const inTransaction = async (tx: DrizzleDatabase): Promise<void> => {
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
