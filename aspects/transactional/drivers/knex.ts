// Knex on pg or mysql2. The hooks are on its pool, which an instance shares with those that `withUserParams` makes.
import { aroundCallback, type Session } from "../session.js";
import {
  withoutTransactions,
  beginOn,
  type Driver,
  hasMethods,
  Hooks,
  ignore,
  type Lease,
  type Library,
  type Method,
  type Router,
  type SqlClient,
  unsuitable,
} from "./driver.js";
import { mysqlClient, type MysqlConnection } from "./mysql2.js";
import { type PgClient, pgClient } from "./pg.js";

interface Knex {
  readonly client: KnexClient;
  readonly isTransaction?: boolean;
}

type KnexConnection = (PgClient | MysqlConnection) & { __knex__disposed?: unknown };

interface KnexClient {
  readonly driverName: string;
  readonly pool?: KnexPool;
  acquireConnection(): Promise<KnexConnection>;
  releaseConnection(connection: KnexConnection): unknown;
  destroyRawConnection(connection: KnexConnection): Promise<unknown>;
}

interface KnexPool {
  readonly max?: number;
  release(connection: unknown): boolean;
}

export const knex: Library = {
  title: "a Knex",
  recognises: (db) => hasMethods(db, "queryBuilder", "transaction") && "client" in db,
  driverOf: (db) => knexDriver(db as Knex),
};

function knexDriver(db: Knex): Driver<KnexConnection> {
  const { client } = db;
  const clients: Record<string, unknown> = { pg: pgClient, mysql2: mysqlClient };
  const sqlClient = clients[client.driverName] as SqlClient<KnexConnection> | undefined;
  if (!sqlClient) throw unsuitable("useDatabase", `Knex on pg or mysql2, and not on ${client.driverName}`);
  if (db.isTransaction) throw unsuitable("useDatabase", "a Knex, and not one of its transactions");
  const acquire = async (): Promise<Lease<KnexConnection>> => {
    const native = await client.acquireConnection();
    const release = (isBroken: boolean): unknown => {
      if (isBroken) {
        native.__knex__disposed ??= "Its transaction could not be ended.";
        Promise.resolve(client.destroyRawConnection(native)).catch(ignore);
      }
      return client.releaseConnection(native);
    };
    return { native, release };
  };
  return {
    source: client,
    hasOneConnection: client.pool?.max === 1,
    canBeReadOnly: true,
    begin: beginOn(sqlClient, client, acquire, () => db),
    attach(router) {
      if (!client.pool) throw unsuitable("useDatabase", "a Knex that has a connection, and has not been destroyed");
      const hooks = new Hooks("Knex");
      const hookPool = (): void => client.pool && setPoolHooks(hooks, client.pool, sqlClient, router);
      hookPool();
      hooks.set(client, "initializePool", (original, args) => (original(...args), hookPool()));
      // On the class, since each transaction has a client of its own, on which the next one inside it begins.
      hooks.set(Object.getPrototypeOf(client), "transaction", (original, [work, ...rest]) =>
        aroundCallback(work, (callback: Method) => original(callback, ...rest)),
      );
      return hooks.remove;
    },
  };
}

function setPoolHooks(
  hooks: Hooks,
  pool: KnexPool,
  client: SqlClient<KnexConnection>,
  router: Router<KnexConnection>,
): void {
  const sessions = new WeakMap<object, Session>();
  const connectionOver = (session: Session<KnexConnection>): KnexConnection => {
    const joined = client.over(session);
    sessions.set(joined, session);
    return joined;
  };
  hooks.set(pool, "acquire", (original, args) => {
    const session = router.session();
    if (session) return { promise: Promise.resolve(connectionOver(session.another())), abort: ignore };
    if (!router.holdsConnection()) return withoutTransactions(original, args);
    const get = (): Promise<unknown> => (withoutTransactions(original, args) as { promise: Promise<unknown> }).promise;
    return { promise: router.acquire(get, (late) => pool.release(late)), abort: ignore };
  });
  hooks.set(pool, "release", (original, args) => {
    const session = sessions.get(args[0]);
    session?.release();
    return session ? true : withoutTransactions(original, args);
  });
}
