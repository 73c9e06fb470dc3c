// TypeORM. Managers, repositories and query builders all get a query runner from the data source, which is the hook.
import { remember } from "../../../runtime/state.js";
import type { DriverConnection, SqlDialect } from "../adapter.js";
import { currentContext, runInContext, type TransactionContext } from "../context.js";
import type { Session } from "../session.js";
import type { RowStream } from "../statements.js";
import {
  withoutTransactions,
  type Driver,
  forDriver,
  hasMethods,
  Hooks,
  ignore,
  isolationOf,
  type Library,
  type Method,
  overlay,
  type ReadableRows,
  rowStreamOf,
  unsuitable,
} from "./driver.js";

interface DataSource {
  createQueryRunner(): object;
  createEntityManager: Method<object>;
  readonly manager: object;
  readonly options: {
    readonly type: string;
    readonly poolSize?: number;
    readonly extra?: { readonly max?: number; readonly connectionLimit?: number };
  };
  readonly subscribers: readonly { readonly beforeQuery?: unknown; readonly afterQuery?: unknown }[];
}

interface QueryRunner extends RunnerMethods {
  isTransactionActive: boolean;
  isReleased: boolean;
  /** Hands its runner to subscribers. */
  broadcaster: { readonly queryRunner: QueryRunner };
  data: unknown;
  manager: object;
  connect(): Promise<unknown>;
}

/** Those that use the connection, or end that use. */
interface RunnerMethods {
  release(): Promise<void>;
  query: Method<Promise<unknown>>;
  stream: Method<Promise<ReadableRows>>;
  startTransaction(isolation?: string): Promise<unknown>;
  commitTransaction(): Promise<unknown>;
  rollbackTransaction(): Promise<unknown>;
}

const DIALECTS: Readonly<Record<string, SqlDialect>> = {
  postgres: "postgres",
  cockroachdb: "postgres",
  mysql: "mysql",
  mariadb: "mysql",
};

export const typeorm: Library = {
  title: "a DataSource of TypeORM",
  recognises: (db) => hasMethods(db, "createQueryRunner", "createEntityManager"),
  driverOf: (db) => typeormDriver(db, "useDatabase"),
};

export function typeormDriver(db: object, caller: string): Driver<TransactionRunner> {
  const source = db as DataSource;
  if (typeof source?.createQueryRunner !== "function") throw unsuitable(caller, "a DataSource");
  const { type, poolSize, extra } = source.options;
  // A runner takes a connection only at its first statement.
  const newRunner = (): QueryRunner => withoutTransactions(() => source.createQueryRunner(), []) as QueryRunner;
  if (newRunner() === newRunner()) {
    throw unsuitable(caller, `a driver with a pool. With ${type}, concurrent calls would share a transaction`);
  }
  const dialect = DIALECTS[type] ?? "other";
  return {
    source,
    hasOneConnection: (extra?.max ?? extra?.connectionLimit ?? poolSize) === 1,
    canBeReadOnly: dialect !== "other",
    async begin(work, isolation, readOnly) {
      const runner = newRunner();
      const native = new TransactionRunner(source, runner);
      const connection: DriverConnection<TransactionRunner> = {
        source,
        native,
        dialect,
        execute: (sql) => native.query(sql),
        handle: (_, session) => native.join(session),
      };
      try {
        // MySQL takes this for the next transaction, and PostgreSQL for the one in progress.
        if (readOnly && dialect === "mysql") await native.query("set transaction read only");
        await runner.startTransaction(isolation?.toUpperCase());
        if (readOnly && dialect === "postgres") await native.query("set transaction read only");
        await forDriver<TransactionRunner>(work)(connection);
        await runner.commitTransaction().catch((error: unknown) => {
          // A subscriber has thrown after the commit.
          connection.hasCommitted = !runner.isTransactionActive;
          throw error;
        });
      } catch (error) {
        if (runner.isTransactionActive) await runner.rollbackTransaction().catch(() => native.discard());
        throw error;
      } finally {
        await native.release();
      }
    },
    attach(router) {
      const hooks = new Hooks("TypeORM");
      hooks.set(source, "createQueryRunner", (original, args) => {
        const session = router.session();
        if (session) return session.native.another(session.another());
        const runner: QueryRunner = original(...args);
        const connect = runner.connect.bind(runner);
        const get = (): Promise<unknown> => withoutTransactions(connect, []) as Promise<unknown>;
        if (router.holdsConnection()) runner.connect = () => router.acquire(get, () => releaseAgain(runner));
        return runner;
      });
      hooks.set(source.manager, "transaction", (original, args) => {
        const session = router.session();
        return session ? nest(session, session.handle, args) : original(...args);
      });
      return hooks.remove;
    },
  };
}

/** It was released before it had its connection. */
function releaseAgain(runner: QueryRunner): Promise<void> {
  return Object.assign(runner, { isReleased: false }).release();
}

/** `transaction(isolation?, callback)` */
function nest(session: Session, manager: unknown, args: unknown[]): Promise<unknown> {
  return session.nest(() => (args.findLast((arg) => arg) as Method)(manager), isolationOf(args[0]));
}

/**
 * The one query runner of a transaction, which is all that subscribers see. Its methods go through the session,
 * except for the driver itself.
 */
class TransactionRunner {
  readonly #source: DataSource;
  readonly #runner: QueryRunner;
  /** The runner's methods as they were. */
  readonly #own: RunnerMethods;
  /** The context of the statement in progress, if a subscriber to queries may send another from inside it. */
  #statement: TransactionContext | undefined;
  /** That in which the driver commits, and subscribers are told of it. */
  readonly #driverContext = currentContext();

  constructor(source: DataSource, runner: QueryRunner) {
    const { query, stream, release, startTransaction, commitTransaction, rollbackTransaction } = runner;
    this.#source = source;
    this.#runner = runner;
    this.#own = { query, stream, release, startTransaction, commitTransaction, rollbackTransaction };
  }

  query(...args: unknown[]): Promise<unknown> {
    const run = (): Promise<unknown> => this.#own.query.apply(this.#runner, args);
    if (!this.#source.subscribers.some(({ beforeQuery, afterQuery }) => beforeQuery ?? afterQuery)) return run();
    return runInContext((this.#statement = { ...currentContext() }), run).finally(() => (this.#statement = undefined));
  }

  /** Gives the manager. */
  join(session: Session<TransactionRunner>): object {
    const runner = this.#runner;
    const joined = this.#methodsOver(session);
    const isDirect = (): boolean => currentContext() === this.#statement || currentContext() === this.#driverContext;
    for (const [name, own] of Object.entries(this.#own) as [keyof typeof joined, Method][]) {
      const method: Method = joined[name];
      runner[name] = ((...args: unknown[]) => (isDirect() ? own.apply(runner, args) : method(...args))) as never;
    }
    return withNesting(runner.manager, session);
  }

  /** A runner for code that asks for one. It has transactions of its own, and else is the transaction's. */
  another(session: Session<TransactionRunner>): QueryRunner {
    const runner = this.#runner;
    const other = Object.create(prototypeFor(runner)) as QueryRunner;
    other.broadcaster = runner.broadcaster;
    Object.assign(other, runner, this.#methodsOver(session));
    // Left-over work is to get the session's refusal, and not that of a runner that has been released.
    other.isReleased = false;
    other.isTransactionActive = true;
    other.manager = withNesting(this.#source.createEntityManager(other), session);
    return other;
  }

  /** A connection whose transaction could not be ended must not go back into the pool. */
  async discard(): Promise<void> {
    const connection = (await this.#runner.connect().catch(ignore)) as { destroy?: Method; end?: Method } | undefined;
    if (connection?.destroy) connection.destroy();
    else Promise.resolve(connection?.end?.()).catch(ignore);
  }

  release(): Promise<void> {
    return this.#own.release.call(this.#runner);
  }

  #methodsOver(session: Session<TransactionRunner>): RunnerMethods {
    const empty = (isStructured: unknown): unknown => (isStructured ? { raw: [], records: [] } : []);
    return {
      query: (...args: unknown[]) =>
        session.run(
          args[0],
          () => this.query(...args),
          () => empty(args[2]),
        ),
      stream: (...args: unknown[]) =>
        new Promise<ReadableRows>((resolve, reject) => {
          const open = async (): Promise<RowStream> => {
            const stream = await this.#own.stream.apply(this.#runner, args);
            resolve(stream);
            return rowStreamOf(stream);
          };
          session.stream(args[0], open).catch(reject);
        }),
      // A builder releases its runner just before the stream hears of its last row.
      release: () => Promise.resolve().then(() => session.release()),
      startTransaction: (isolation?: string) => session.begin(isolationOf(isolation)),
      commitTransaction: () => session.commit(),
      rollbackTransaction: () => session.rollBack(),
    };
  }
}

const prototypes = /* @__PURE__ */ new WeakMap<object, object>();

/** `save` leaves its option `data` on its runner, for subscribers. One prototype for each class keeps the runners fast. */
function prototypeFor(runner: QueryRunner): object {
  const base = Object.getPrototypeOf(runner) as object;
  return remember(prototypes, base, () =>
    overlay(base, {
      get data() {
        return (this as QueryRunner).broadcaster.queryRunner.data;
      },
      set data(value) {
        (this as QueryRunner).broadcaster.queryRunner.data = value;
      },
    }),
  );
}

function withNesting(manager: object, session: Session): object {
  return Object.assign(manager, { transaction: (...args: unknown[]) => nest(session, manager, args) });
}
