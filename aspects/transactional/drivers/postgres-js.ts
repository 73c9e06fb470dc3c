// postgres.js, which is served for Drizzle. A query is lazy, and calls its `handler` when it is awaited. The hook is there,
// since nothing can be put in front of the tag function itself.
import { textOf } from "../../errors.js";
import { ISOLATION_LEVELS, type IsolationLevel } from "../adapter.js";
import { illegalState } from "../failures.js";
import type { Session } from "../session.js";
import { type Driver, facade, forDriver, Hooks, type Method } from "./driver.js";

export interface PostgresJs {
  readonly options?: { readonly max?: number };
  unsafe: Method<Query>;
  begin: Method<Promise<unknown>>;
}

interface Query extends Promise<unknown> {
  readonly strings: readonly string[];
  readonly executed: boolean;
  readonly cursorFn?: unknown;
  readonly streaming?: boolean;
  handler: (query: Query) => unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

export function postgresJsDriver(
  client: object,
  handleOf: (session: Session<ReservedConnection>) => unknown,
): Driver<ReservedConnection> {
  const sql = client as PostgresJs;
  return {
    source: sql,
    hasOneConnection: sql.options?.max === 1,
    canBeReadOnly: true,
    begin: (work, isolation, readOnly) =>
      inTransaction(
        sql,
        `${isolation ? `isolation level ${isolation}` : ""}${readOnly ? " read only" : ""}`,
        (native) =>
          forDriver<ReservedConnection>(work)({
            source: sql,
            native,
            dialect: "postgres",
            execute: (text) => native.send(Object.assign(sql.unsafe(text), { executed: true })),
            handle: (_, session) => handleOf(session),
          }),
      ),
    attach(router) {
      const hooks = new Hooks("postgres.js");
      const sample = sql.unsafe("");
      hooks.require(sample, "handler", "resolve", "reject");
      hooks.set(Object.getPrototypeOf(sample), "handle", (original, _, query: Query) => {
        if (query.executed || query.handler !== sample.handler) return original();
        const session = router.session();
        if (session) redirect(query, () => run(session, query));
        else if (router.holdsConnection() && !isStream(query)) {
          redirect(query, () => router.inOwnTransaction((own) => run(own, query)));
        }
        return original();
      });
      hooks.set(sql, "begin", (original, args) => {
        const session = router.session();
        if (session) return nest(session, sql, args);
        if (!router.holdsConnection()) return original(...args);
        return router.inOwnTransaction((own) => nest(own, sql, args), isolationIn(args));
      });
      return hooks.remove;
    },
  };
}

/** The connection of one `begin`. */
export class ReservedConnection {
  /** Set once it is known to have closed. Version 3 then opens it anew for others, so nothing more may be sent. */
  closedBy: unknown;
  readonly #handler: Query["handler"];

  constructor(readonly sql: PostgresJs) {
    this.#handler = sql.unsafe("").handler;
  }

  /** Gives the outcome in place of settling the query. */
  send(query: Query): Promise<unknown> {
    return new Promise((resolve, fail) => {
      if (this.closedBy) throw this.closedBy;
      const reject = (error: unknown): void => {
        if (/^(CONNECTION_|ECONN|EPIPE|57P0)/.test(textOf(error, "code") ?? "")) this.closedBy ??= error;
        fail(error);
      };
      // `begin` watches each query, and rolls back if one has failed, even where a savepoint of ours has undone that.
      const watch = "watch" in query ? "watch" : "catch";
      this.#handler(Object.assign(query, { resolve, reject, [watch]: () => Reflect.deleteProperty(query, watch) }));
    });
  }
}

/** `begin` rejects as soon as its connection closes. This waits for `work`, and then keeps `begin` from going on. */
function inTransaction(
  sql: PostgresJs,
  mode: string,
  work: (connection: ReservedConnection) => Promise<void>,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let working: ReservedConnection | undefined;
    let first: { readonly error: unknown } | undefined;
    const run = async (scoped: PostgresJs): Promise<unknown> => {
      const connection = (working = new ReservedConnection(scoped));
      await work(connection).catch((error: unknown) => (first = { error }));
      working = undefined;
      if (!connection.closedBy) return first && Promise.reject(first.error);
      reject(first ? first.error : connection.closedBy);
      return new Promise(() => {});
    };
    sql.begin(mode, run).then(resolve, (error: unknown) => {
      if (working) working.closedBy ??= error;
      else reject(first ? first.error : error);
    });
  });
}

/** As much of a client as Drizzle uses. */
export function postgresJsOver(session: Session<ReservedConnection>): Pick<PostgresJs, "unsafe"> {
  return {
    unsafe(...args) {
      const query = session.native.sql.unsafe(...args);
      redirect(query, () => run(session, query));
      return query;
    },
  };
}

/** When the query is awaited, it gets the outcome of `send`. */
function redirect(query: Query, send: () => Promise<unknown>): void {
  const [resolve, reject] = [query.resolve.bind(query), query.reject.bind(query)];
  query.handler = Object.assign(() => send().then(resolve, reject), query.handler);
}

function run(session: Session<ReservedConnection>, query: Query): Promise<unknown> {
  if (isStream(query)) {
    const reason = "a cursor or stream of postgres.js cannot join a transaction. Open it with outsideTransaction";
    return Promise.reject(illegalState(reason));
  }
  return session.run(
    query.strings.join("?"),
    () => session.native.send(query),
    () => [],
  );
}

function isStream({ cursorFn, streaming }: Query): boolean {
  return Boolean(cursorFn ?? streaming);
}

/** `begin(mode?, callback)`. The callback may return a list of queries. */
function nest(session: Session, sql: PostgresJs, args: unknown[]): Promise<unknown> {
  const savepoint = (...given: unknown[]): Promise<unknown> => nest(session, sql, given.slice(-1));
  return session.nest(() => {
    const result = (args.at(-1) as Method)(facade(sql, { savepoint }));
    return Array.isArray(result) ? Promise.all(result) : result;
  }, isolationIn(args));
}

function isolationIn([mode]: unknown[]): IsolationLevel | undefined {
  return ISOLATION_LEVELS.find((level) => typeof mode === "string" && mode.toLowerCase().includes(level));
}
