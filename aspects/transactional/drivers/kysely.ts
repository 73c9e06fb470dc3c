// Kysely. The hooks are on its driver, which an instance shares with all that `withSchema` and `withPlugin` make from it.
import { classNamesOf } from "../../names.js";
import type { SqlDialect } from "../adapter.js";
import { aroundCallback, type Session } from "../session.js";
import type { RowStream } from "../statements.js";
import {
  type Driver,
  type Emitter,
  forDriver,
  hasMethods,
  Hooks,
  ignore,
  isolationOf,
  keepingFirstError,
  type Library,
  type Method,
  unknownVersion,
  unsuitable,
} from "./driver.js";

interface Kysely {
  readonly isTransaction: boolean;
  transaction(): KyselyTransactionBuilder;
}

interface KyselyTransactionBuilder {
  setIsolationLevel: Method<KyselyTransactionBuilder>;
  setAccessMode?: Method<KyselyTransactionBuilder>;
  execute: Method<Promise<unknown>>;
}

interface KyselyTransaction {
  getExecutor(): KyselyExecutor;
  withoutPlugins(): KyselyTransaction;
}

/** Every builder gets its connection from the executor that it was given. */
interface KyselyExecutor {
  readonly adapter: { readonly supportsMultipleConnections?: boolean };
  provideConnection: Method<Promise<unknown>>;
  withConnectionProvider(provider: Pick<KyselyExecutor, "provideConnection">): KyselyExecutor;
  withoutPlugins(): KyselyExecutor;
}

interface KyselyConnection {
  executeQuery(query: { readonly sql: string }): Promise<unknown>;
  streamQuery(query: { readonly sql: string }, ...rest: unknown[]): AsyncIterableIterator<unknown>;
}

/** What an instance keeps in a private field. */
interface KyselyProps {
  readonly executor: KyselyExecutor;
  readonly dialect: { createDriver(): unknown };
  readonly driver: { releaseConnection(connection: unknown): unknown };
}

export const kysely: Library = {
  title: "a Kysely",
  recognises: (db) => hasMethods(db, "transaction", "getExecutor"),
  driverOf: (db) => kyselyDriver(db, "useDatabase"),
};

export function kyselyDriver(given: object, caller: string): Driver<KyselyConnection> {
  const db = given as Kysely;
  if (!hasMethods(db, "transaction", "getExecutor") || db.isTransaction) {
    throw unsuitable(caller, "a Kysely");
  }
  const props = frozenBy<KyselyProps>(() => db.transaction(), "driver");
  if (!props) throw unknownVersion("Kysely", "driver that can be reached");
  const dialect = dialectOf(props.executor.adapter);
  const pool = poolOf(props);
  if (dialect === "postgres" && !pool?.listeners("acquire").includes(listenForErrors))
    pool?.on("acquire", listenForErrors);
  const hasOneConnection =
    dialect === "sqlite" ||
    props.executor.adapter.supportsMultipleConnections === false ||
    classNamesOf(props.dialect).some((name) => /pglite/i.test(name)) ||
    (pool?.options?.max ?? pool?.config?.connectionLimit) === 1;
  const canBeReadOnly =
    (dialect === "postgres" || dialect === "mysql") && hasMethods(db.transaction(), "setAccessMode");
  return {
    source: props.driver,
    hasOneConnection,
    canBeReadOnly,
    begin(work, isolation, readOnly) {
      // SQLite is always serializable, and Kysely ignores the setting there.
      let builder = db.transaction();
      if (isolation) builder = builder.setIsolationLevel(isolation);
      if (readOnly) builder = builder.setAccessMode?.("read only") ?? builder;
      return keepingFirstError<KyselyTransaction>(
        (run) => builder.execute(run),
        async (trx) => {
          const native = (await trx.getExecutor().provideConnection(async (own: unknown) => own)) as KyselyConnection;
          await forDriver<KyselyConnection>(work)({
            source: props.driver,
            native,
            dialect,
            execute: (sql) => native.executeQuery(compiled(sql)),
            handle: (_, session) => transactionOver(trx, new SessionConnection(session)),
          });
        },
      );
    },
    attach(router) {
      const { driver } = props;
      const hooks = new Hooks("Kysely");
      hooks.set(driver, "acquireConnection", (original, args) => {
        const session = router.session();
        if (session) return Promise.resolve(new SessionConnection(session.another()));
        if (!router.holdsConnection()) return original(...args);
        return router.acquire(
          () => original(...args),
          (late) => driver.releaseConnection(late),
        );
      });
      const inSession = (
        name: string,
        run: (session: Session, settings?: { isolationLevel?: string }) => unknown,
      ): void =>
        hooks.set(driver, name, (original, args) =>
          args[0] instanceof SessionConnection ? Promise.resolve(run(args[0].session, args[1])) : original(...args),
        );
      inSession("releaseConnection", (session) => session.release());
      inSession("beginTransaction", (session, settings) => session.begin(isolationOf(settings?.isolationLevel)));
      inSession("commitTransaction", (session) => session.commit());
      inSession("rollbackTransaction", (session) => session.rollBack());
      // Each setting makes a new builder.
      hooks.set(Object.getPrototypeOf(db.transaction()), "execute", (original, [work]) =>
        aroundCallback(work, original),
      );
      return hooks.remove;
    },
  };
}

/** Kysely keeps its parts in private fields, and shows them only to `Object.freeze`. Gives the one that has `key`. */
function frozenBy<T>(run: () => unknown, key: string): T | undefined {
  const { freeze } = Object;
  let found: T | undefined;
  const spy = (value: object): object => {
    if (key in Object(value)) found ??= value as T;
    return freeze(value);
  };
  try {
    if (Reflect.set(Object, "freeze", spy)) run();
  } finally {
    Reflect.set(Object, "freeze", freeze);
  }
  return found;
}

function dialectOf(adapter: object): SqlDialect {
  const names = classNamesOf(adapter).join().toLowerCase();
  return (["postgres", "mysql", "sqlite"] as const).find((dialect) => names.includes(dialect)) ?? "other";
}

interface KyselyPool extends Emitter {
  readonly options?: { readonly max?: number };
  readonly config?: { readonly connectionLimit?: number };
}

/** Only the dialects that come with Kysely show their pool. */
function poolOf({ dialect }: KyselyProps): KyselyPool | undefined {
  if (!["PostgresDialect", "MysqlDialect"].includes(classNamesOf(dialect)[0] ?? "")) return undefined;
  const pool = frozenBy<{ pool: unknown }>(() => dialect.createDriver(), "pool")?.pool;
  return hasMethods(pool, "on", "listeners") ? (pool as KyselyPool) : undefined;
}

/** Kysely listens for no error of a client of pg that is out of the pool, so a broken one would end the process. */
function listenForErrors(client: Emitter): void {
  if (!client.listeners("error").includes(ignore)) client.on("error", ignore);
}

/** A transaction takes a new executor only from a method of its own executor, so one of those is made to give ours. */
function transactionOver(trx: KyselyTransaction, connection: KyselyConnection): KyselyTransaction {
  const executor = trx.getExecutor();
  const sending = executor.withConnectionProvider({ provideConnection: async (use: Method) => use(connection) });
  executor.withoutPlugins = () => sending;
  return trx.withoutPlugins();
}

class SessionConnection implements KyselyConnection {
  constructor(readonly session: Session<KyselyConnection>) {}

  executeQuery(query: { readonly sql: string }, ...rest: []): Promise<unknown> {
    const { session } = this;
    return session.run<unknown>(
      query.sql,
      () => session.native.executeQuery(query, ...rest),
      () => ({ rows: [] }),
    );
  }

  async *streamQuery(query: { readonly sql: string }, ...rest: unknown[]): AsyncIterableIterator<unknown> {
    const chunks = this.session.native.streamQuery(query, ...rest);
    let failure: Error | undefined;
    let end!: (outcome: unknown) => void;
    let fail!: (error: unknown) => void;
    const stream: RowStream = {
      ended: new Promise((...settlers) => ([end, fail] = settlers)),
      close(reason) {
        failure = reason;
        end(chunks.return?.());
      },
    };
    await new Promise<void>((isOpen, refuse) => this.session.stream(query.sql, () => (isOpen(), stream)).catch(refuse));
    try {
      yield* chunks;
    } catch (error) {
      fail(error);
      throw error;
    } finally {
      end(undefined);
    }
    if (failure) throw failure;
  }
}

/** What `CompiledQuery.raw(sql)` makes. */
function compiled(sql: string): { readonly sql: string } {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] };
  return { sql, query, parameters: [], queryId: { queryId: "aspect-weaver" } } as { sql: string };
}
