// postgres.js, which is served for Drizzle. A query is lazy, and calls its `handler` when it is awaited. The hook is there,
// since nothing can be put in front of the tag function itself.
import { ISOLATION_LEVELS } from "../adapter.js";
import { illegalState } from "../failures.js";
import type { Session } from "../session.js";
import { type Driver, facade, forDriver, Hooks, keepingFirstError, type Method } from "./driver.js";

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
  sql: PostgresJs,
  handleOf: (session: Session<PostgresJs>) => unknown,
): Driver<PostgresJs> {
  return {
    source: sql,
    hasOneConnection: sql.options?.max === 1,
    canBeReadOnly: true,
    begin: (work, isolation, readOnly) =>
      keepingFirstError<PostgresJs>(
        (run) => sql.begin(`${isolation ? `isolation level ${isolation}` : ""}${readOnly ? " read only" : ""}`, run),
        (native) =>
          forDriver<PostgresJs>(work)({
            source: sql,
            native,
            dialect: "postgres",
            execute: (text) => unwatched(native.unsafe(text)),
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
          redirect(query, () => router.alone(() => run(router.session() as Session<PostgresJs>, query)));
        }
        return original();
      });
      hooks.set(sql, "begin", (original, args) => {
        const session = router.session();
        return session ? nest(session, sql, args) : original(...args);
      });
      return hooks.remove;
    },
  };
}

/** As much of a client as Drizzle uses. */
export function lendPostgresJs(session: Session<PostgresJs>): Pick<PostgresJs, "unsafe"> {
  return {
    unsafe(...args) {
      const query = session.native.unsafe(...args);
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

function run(session: Session<PostgresJs>, query: Query): Promise<unknown> {
  if (isStream(query)) {
    const reason = "a cursor or stream of postgres.js cannot join a transaction. Open it with outsideTransaction";
    return Promise.reject(illegalState(reason));
  }
  const statement = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      session.native.unsafe("").handler(unwatched(Object.assign(query, { resolve, reject })));
    });
  return session.run(query.strings.join("?"), statement, () => []);
}

function isStream({ cursorFn, streaming }: Query): boolean {
  return Boolean(cursorFn ?? streaming);
}

/**
 * `begin` watches each query, and rolls back if one has failed, even where a savepoint of ours has undone that. It does
 * so with `catch` in version 3, and with `watch` in version 4.
 */
function unwatched(query: Query): Query {
  const name = "watch" in query ? "watch" : "catch";
  return Object.assign(query, { [name]: () => Reflect.deleteProperty(query, name) });
}

/** `begin(mode?, callback)`. The callback may return a list of queries. */
function nest(session: Session<PostgresJs>, sql: PostgresJs, args: unknown[]): Promise<unknown> {
  const [mode] = args;
  const isolation = ISOLATION_LEVELS.find((level) => typeof mode === "string" && mode.toLowerCase().includes(level));
  const savepoint = (...given: unknown[]): Promise<unknown> => nest(session, sql, given.slice(-1));
  return session.nest(() => {
    const result = (args.at(-1) as Method)(facade(sql, { savepoint }));
    return Array.isArray(result) ? Promise.all(result) : result;
  }, isolation);
}
