// node-postgres. The hooks are the pool's `connect` and `query`.
import { EventEmitter } from "node:events";
import { Readable } from "node:stream";
import { currentContext, runInContext } from "../context.js";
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

interface PgPool {
  readonly totalCount: number;
  readonly options?: { readonly max?: number | undefined };
  connect(): Promise<unknown>;
}

export interface PgClient extends Emitter {
  readonly connection?: unknown;
  query: Method<Promise<unknown>>;
  release(destroy?: boolean): void;
}

/** A cursor, a stream or a `Query`, which the client drives through these methods. */
interface Submittable {
  readonly text?: string;
  readonly cursor?: { readonly text?: string };
  handleReadyForQuery: Method;
  handleError: Method;
  read?: Method;
  close?: Method;
}

export const pg: Library = {
  title: "a Pool of pg",
  recognises: (db) => hasMethods(db, "connect", "query") && ("totalCount" in db || "connectionParameters" in db),
  driverOf: (db) => pgDriver(db, "useDatabase"),
};

export const pgClient: SqlClient<PgClient> = {
  dialect: "postgres",
  begin: (isolation, readOnly) => [
    `begin${isolation ? ` isolation level ${isolation}` : ""}${readOnly ? " read only" : ""}`,
  ],
  execute: (client, sql) => (sql === "commit" ? client.query(sql).then(checkCommitted) : client.query(sql)),
  over: (session) =>
    facade(session.native, { query: (...args: unknown[]) => query(session, args), release: () => session.release() }),
};

export function pgDriver(db: object, caller: string, handleOf = handleOfSession): Driver<PgClient> {
  const pool = db as PgPool;
  if (typeof pool?.totalCount !== "number") throw unsuitable(caller, "a Pool of pg, and not a single Client");
  const acquire = async (): Promise<Lease<PgClient>> => {
    const native = (await pool.connect()) as PgClient;
    return { native, release: (isBroken: boolean) => native.release(isBroken) };
  };
  return {
    source: pool,
    hasOneConnection: pool.options?.max === 1,
    canBeReadOnly: true,
    begin: beginOn(pgClient, pool, acquire, handleOf),
    attach(router) {
      const hooks = new Hooks("pg");
      // Where the pool serves those that wait. Pools that only imitate it have no such method.
      if (hasMethods(pool, "_pulseQueue")) hooks.set(pool, "_pulseQueue", withoutTransactions);
      hooks.set(pool, "query", (original, args) => {
        const session = router.session();
        return session ? query(session, args) : original(...args);
      });
      hooks.set(pool, "connect", (original, args) => {
        const session = router.session();
        if (!session && !router.holdsConnection()) return withoutTransactions(original, args);
        const client = session
          ? Promise.resolve(pgClient.over(session.another()))
          : router.acquire(
              () => withoutTransactions(original, []) as Promise<PgClient>,
              (late) => late.release(),
            );
        return calledBack(client, args[0], (given) => [given, given.release]);
      });
      return hooks.remove;
    },
  };
}

function handleOfSession(session: Session<PgClient>): unknown {
  const release = (): never => {
    throw new Error("aspect-weaver: the client of a transaction is released when that ends.");
  };
  return facade(session.native, { query: (...args: unknown[]) => query(session, args), release });
}

/** `query(text or config, values?, callback?)`, or `query(submittable)`. */
function query(session: Session<PgClient>, args: unknown[]): unknown {
  let config = args[0] as string | { text?: string; submit?: unknown; callback?: unknown } | undefined;
  if (typeof config === "object" && config?.submit) return submit(session, config as Submittable, args);
  const callback = args.find((arg) => typeof arg === "function") ?? (config as { callback?: unknown })?.callback;
  if (typeof config === "object" && config?.callback)
    config = Object.create(config, { callback: { value: undefined } });
  const values = typeof args[1] === "function" ? undefined : args[1];
  const sql = typeof config === "string" ? config : config?.text;
  const answer = (): unknown => ({ command: commandOf(sql), rowCount: null, oid: null, rows: [], fields: [] });
  return calledBack(
    session.run(sql, () => session.native.query(config, values), answer),
    callback,
  );
}

function commandOf(sql = ""): string | undefined {
  return /\w+/.exec(sql)?.[0].toUpperCase();
}

function submit(session: Session<PgClient>, submittable: Submittable, args: unknown[]): Submittable {
  const { native } = session;
  const { handleReadyForQuery, handleError } = submittable;
  const close = closerOf(submittable);
  if (submittable instanceof EventEmitter) bindListeners(submittable);
  let isSent = false;
  let isOver = false;
  const open = (): RowStream => {
    const ended = new Promise<void>((resolve, reject) => {
      if (submittable instanceof Readable && submittable.destroyed) return resolve();
      submittable.handleReadyForQuery = (...given) => {
        isOver = true;
        resolve();
        return handleReadyForQuery.apply(submittable, given);
      };
      submittable.handleError = (error, ...rest) => {
        isOver = true;
        reject(error);
        return handleError.call(submittable, error, ...rest);
      };
      native.query(...args);
      isSent = true;
    });
    return { ended, close: (reason) => void (isOver || close(reason)) };
  };
  session.stream(submittable.text ?? submittable.cursor?.text, open).catch((error: unknown) => {
    if (isSent) return;
    const callback = args.find((arg) => typeof arg === "function");
    if (callback) callback(error);
    else handleError.call(submittable, error, native.connection);
  });
  return submittable;
}

/** A cursor that has been closed gives no more rows, as if there were none. So its `read` is made to fail. */
function closerOf(submittable: Submittable): (reason: Error) => void {
  if (hasMethods(submittable, "destroy"))
    return (reason) => destroyWith(submittable as unknown as ReadableRows, reason);
  const { read, close } = submittable;
  if (!read || !close) return ignore;
  let failure: Error | undefined;
  submittable.read = (count: number, callback?: Method) => {
    if (failure) return calledBack(Promise.reject(failure), callback);
    const context = currentContext();
    const bound = callback && ((...given: unknown[]) => runInContext(context, () => callback(...given)));
    return read.call(submittable, count, bound);
  };
  return (reason) => {
    failure = reason;
    close.call(submittable, ignore);
  };
}

/** The code is PostgreSQL's own for a statement in a transaction that it has aborted. */
function checkCommitted(result: unknown): void {
  if ((result as { command?: string }).command === "COMMIT") return;
  const message = "aspect-weaver: PostgreSQL rolled the transaction back, because a statement in it had failed.";
  throw Object.assign(new Error(message), { code: "25P02" });
}
