// mysql2. The hooks are on the pool with callbacks, since `promise()` makes a new wrapper around that each time.
import type { Session } from "../session.js";
import type { RowStream } from "../statements.js";
import {
  withoutTransactions,
  beginOn,
  bindListeners,
  calledBack,
  destroyWith,
  type Driver,
  type Emitter,
  facade,
  hasMethods,
  Hooks,
  ignore,
  type Lease,
  type Library,
  type Method,
  type ReadableRows,
  type SqlClient,
  unsuitable,
} from "./driver.js";

interface MysqlPool {
  readonly config: { readonly connectionLimit: number };
  getConnection(callback: (error: unknown, connection: MysqlConnection) => void): void;
}

export interface MysqlConnection extends Emitter {
  readonly config: object;
  query: Method;
  execute: Method;
  prepare: Method;
  promise: Method<object>;
  release(): void;
  destroy(): void;
}

/** What `query` returns. Without a callback it reports through events, or through a stream. */
interface Command extends Emitter {
  readonly sql: string;
  onResult: Method | undefined;
  stream: Method<ReadableRows>;
}

export const mysql2: Library = {
  title: "a pool of mysql2",
  recognises: (db) => hasMethods(db, "query", "execute", "escapeId"),
  driverOf: (db) => mysqlDriver(db, "useDatabase"),
};

export const mysqlClient: SqlClient<MysqlConnection> = {
  dialect: "mysql",
  begin: (isolation, readOnly) => [
    ...(isolation ? [`set transaction isolation level ${isolation}`] : []),
    readOnly ? "start transaction read only" : "start transaction",
  ],
  execute: (connection, sql) => resultsOf((callback) => connection.query(sql, callback)),
  over: connectionOver,
};

export function mysqlDriver(
  db: object,
  caller: string,
  handleOf?: (session: Session<MysqlConnection>) => unknown,
): Driver<MysqlConnection> {
  const pool = ("pool" in db ? db.pool : db) as MysqlPool;
  if (!hasMethods(pool, "getConnection", "releaseConnection", "promise") || !pool.config) {
    throw unsuitable(caller, "a pool of mysql2, and not a single connection or a cluster");
  }
  const connect = (getConnection: Method): Promise<MysqlConnection> =>
    resultsOf(getConnection).then(([connection]) => connection as MysqlConnection);
  const acquire = async (): Promise<Lease<MysqlConnection>> => {
    const native = await connect((callback) => pool.getConnection(callback));
    return { native, release: (isBroken: boolean) => (isBroken ? native.destroy() : native.release()) };
  };
  return {
    source: pool,
    hasOneConnection: pool.config.connectionLimit === 1,
    canBeReadOnly: true,
    begin: beginOn(
      mysqlClient,
      pool,
      acquire,
      handleOf ?? ((session) => (pool === db ? connectionOver(session) : connectionOver(session).promise())),
    ),
    attach(router) {
      const hooks = new Hooks("mysql2");
      hooks.set(pool, "releaseConnection", (original, args) => {
        const session = sessionsByConnection.get(args[0]);
        return session ? session.release() : withoutTransactions(original, args);
      });
      for (const [name, run] of [
        ["query", query],
        ["execute", execute],
      ] as const) {
        hooks.set(pool, name, (original, args) => {
          const session = router.session();
          return session ? run(session, args) : original(...args);
        });
      }
      hooks.set(pool, "getConnection", (original, args) => {
        const session = router.session();
        if (!session && !router.holdsConnection()) return withoutTransactions(original, args);
        const connection = session
          ? Promise.resolve(connectionOver(session.another()))
          : router.acquire(
              () => connect((callback) => withoutTransactions(original, [callback])),
              (late) => late.release(),
            );
        return calledBack(connection, args[0]);
      });
      return hooks.remove;
    },
  };
}

const sessionsByConnection = /* @__PURE__ */ new WeakMap<object, Session<MysqlConnection>>();

function connectionOver(session: Session<MysqlConnection>): MysqlConnection {
  const { native } = session;
  const control = (sql: string) => (callback?: Method) => query(session, [sql, callback]);
  const release = (callback?: unknown): void => {
    session.release();
    if (typeof callback === "function") callback();
  };
  const refuse = (name: string) => (): never => {
    throw new Error(`aspect-weaver: ${name} would end the transaction that this connection is part of.`);
  };
  const joined: MysqlConnection = facade(native, {
    query: (...args: unknown[]) => query(session, args),
    execute: (...args: unknown[]) => execute(session, args),
    prepare: (sql: unknown, callback?: Method) => prepare(session, sql, callback),
    promise: (...args: unknown[]) => native.promise.apply(joined, args),
    beginTransaction: control("START TRANSACTION"),
    commit: control("COMMIT"),
    rollback: control("ROLLBACK"),
    changeUser: refuse("changeUser"),
    reset: refuse("reset"),
    release,
    end: release,
    destroy: release,
    [Symbol.dispose]: release,
  });
  sessionsByConnection.set(joined, session);
  return joined;
}

function query(session: Session<MysqlConnection>, [sql, values, callback]: unknown[]): Command {
  const { native } = session;
  const { createQuery } = native.constructor as unknown as { createQuery: Method<Command> };
  const command = hasMethods(sql, "stream") ? (sql as Command) : createQuery(sql, values, callback, native.config);
  const { onResult } = command;
  if (!onResult) return withEvents(session, command);
  const statement = (): Promise<unknown[]> =>
    resultsOf((done) => native.query(Object.assign(command, { onResult: done })));
  calledBack(session.run(command.sql, statement, okResults), onResult, (results) => results);
  return command;
}

/** A query without a callback. */
function withEvents(session: Session<MysqlConnection>, command: Command): Command {
  const { native } = session;
  const makeStream = command.stream.bind(command);
  let stream: ReadableRows | undefined;
  let isSent = false;
  let isOver = false;
  bindListeners(command);
  command.stream = (options) => {
    bindListeners((stream = makeStream(options)));
    return stream;
  };
  const open = (): RowStream => {
    const ended = new Promise<void>((resolve, reject) => {
      native.query(command);
      isSent = true;
      // A connection that breaks tells no command that lacks a callback.
      const fail = (error: unknown): void => void command.emit("error", error);
      const end = (): void => void ((isOver = true), native.off("error", fail));
      native.on("error", fail);
      command
        .on("error", (error: unknown) => (end(), reject(error)))
        .prependOnceListener("end", () => (end(), resolve()));
    });
    return { ended, close: (reason: Error) => void (stream && !isOver && destroyWith(stream, reason)) };
  };
  session.stream(command.sql, open).catch((error: unknown) => {
    if (!isSent) process.nextTick(() => (command.emit("error", error), command.emit("end")));
  });
  return command;
}

function execute(
  session: Session<MysqlConnection>,
  args: unknown[],
  target: { execute: Method } = session.native,
): void {
  const callback = args.find((arg) => typeof arg === "function");
  const given = args.filter((arg) => arg !== callback);
  const [first] = given as [(string | { sql?: string })?];
  const sql =
    target !== session.native ? (target as { query?: string }).query : typeof first === "string" ? first : first?.sql;
  const results = session.run(sql, () => resultsOf((done) => target.execute(...given, done)), okResults);
  if (callback) calledBack(results, callback, (all) => all);
}

function prepare(session: Session<MysqlConnection>, sql: unknown, callback: Method = ignore): void {
  const preparing = session.run(undefined, () => resultsOf((done) => session.native.prepare(sql, done)), okResults);
  calledBack(preparing, callback, ([given]) => {
    const statement = given as { execute: Method };
    return [facade(statement, { execute: (...args: unknown[]) => execute(session, args, statement) })];
  });
}

/** What a callback in Node's style is given after the error. */
function resultsOf(run: (callback: Method) => unknown): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    run((error: unknown, ...results: unknown[]) => (error ? reject(error) : resolve(results)));
  });
}

function okResults(): unknown[] {
  return [{ fieldCount: 0, affectedRows: 0, insertId: 0, info: "", serverStatus: 0, warningStatus: 0, changedRows: 0 }];
}
