// Prisma. A client, those that extend it and those of its transactions have one request handler, which comes after all
// extensions. That and the two forms of `$transaction` are the hooks. None of them is public.
import type { DatabaseAdapter, IsolationLevel, SqlDialect } from "../adapter.js";
import { currentScopes } from "../context.js";
import type { Session } from "../session.js";
import {
  type Driver,
  forDriver,
  hasMethods,
  Hooks,
  isolationOf,
  type Library,
  type Method,
  type Router,
  unknownVersion,
  unsuitable,
} from "./driver.js";

interface PrismaClient {
  $extends: Method;
  $transaction: Method<Promise<unknown>>;
}

interface PrismaInternals extends PrismaClient {
  /** The client before any extension. */
  readonly _originalClient: PrismaInternals;
  readonly _requestHandler: object;
  readonly _activeProvider: string;
  readonly _engineConfig: { readonly transactionOptions: PrismaLimits & { readonly isolationLevel?: string } };
  _createPrismaPromise(run: (transaction: PrismaTransaction | undefined) => unknown): PrismaPromise;
  _createItxClient(transaction: PrismaTransaction, scopeId: string, scopeState: object): PrismaInternals;
  $executeRawUnsafe(sql: string): PrismaPromise;
}

/** An interactive transaction, as requests name it. */
interface PrismaTransaction {
  readonly kind: string;
}

interface PrismaPromise extends PromiseLike<unknown> {
  requestTransaction(transaction?: PrismaTransaction): PromiseLike<unknown>;
}

interface PrismaRequest {
  readonly transaction?: PrismaTransaction | undefined;
  readonly action: string;
  readonly args?: { readonly query?: unknown };
}

/** Prisma's own limits for an interactive transaction, in milliseconds. */
interface PrismaLimits {
  readonly maxWait?: number;
  readonly timeout?: number;
}

const LEVELS = {
  "read uncommitted": "ReadUncommitted",
  "read committed": "ReadCommitted",
  "repeatable read": "RepeatableRead",
  serializable: "Serializable",
};

const DIALECTS: Readonly<Record<string, SqlDialect>> = {
  postgresql: "postgres",
  cockroachdb: "postgres",
  mysql: "mysql",
  sqlite: "sqlite",
};

/** Prisma's defaults, which code that was written without a transaction would run into. */
const DEFAULT_LIMITS = { maxWait: 2000, timeout: 5000 };
const NO_LIMIT = 2 ** 31 - 1;

export const prisma: Library = {
  title: "a Prisma client",
  recognises: (db) => hasMethods(db, "$transaction", "$extends"),
  driverOf(db) {
    const client = checked(db as PrismaClient);
    const { maxWait, timeout } = client._engineConfig.transactionOptions;
    return prismaDriver(client, {
      ...(maxWait === DEFAULT_LIMITS.maxWait && { maxWait: NO_LIMIT }),
      ...(timeout === DEFAULT_LIMITS.timeout && { timeout: NO_LIMIT }),
    });
  },
};

/** For a `PrismaClient` on a SQL database. `currentTransaction()` gives a `Prisma.TransactionClient`. */
export function prismaAdapter(client: PrismaClient, limits: PrismaLimits = {}): DatabaseAdapter {
  if (typeof client?.$extends !== "function") throw unsuitable("prismaAdapter", "a PrismaClient");
  return prismaDriver(checked(client), limits);
}

function checked(given: PrismaClient): PrismaInternals {
  const client = given as PrismaInternals;
  const hooks = new Hooks("Prisma");
  hooks.require(client._originalClient, "_createPrismaPromise", "_createItxClient");
  hooks.require(client._requestHandler, "request");
  if (!client._engineConfig?.transactionOptions) throw unknownVersion("Prisma", "transactionOptions");
  if (!hasMethods(client, "$executeRawUnsafe")) throw unsuitable("a transaction on Prisma", "a SQL database");
  return client;
}

function prismaDriver(client: PrismaInternals, limits: PrismaLimits): Driver<PrismaTransaction> {
  const source = client._originalClient;
  const dialect = DIALECTS[source._activeProvider] ?? "other";
  const routes = routesOf(source);
  return {
    source,
    hasOneConnection: dialect === "sqlite",
    canBeReadOnly: dialect === "postgres" || dialect === "mysql",
    begin: (work, isolation, readOnly) =>
      client.$transaction(
        async (tx: PrismaInternals) => {
          const native = transactionOf(tx) as PrismaTransaction;
          // A copy has no session, and the original client has no extensions.
          const execute = (sql: string): PromiseLike<unknown> =>
            source.$executeRawUnsafe(sql).requestTransaction({ ...native });
          const level = isolation ?? isolationOf(source._engineConfig.transactionOptions.isolationLevel);
          if (readOnly) for (const sql of readOnlyStatements(dialect, level)) await execute(sql);
          await forDriver<PrismaTransaction>(work)({
            source,
            native,
            dialect,
            execute,
            handle: (_, session) => (routes.sessions.set(native, session), tx),
          });
        },
        { ...limits, ...(isolation && { isolationLevel: LEVELS[isolation] }) },
      ),
    attach(router) {
      routes.routers.unshift(router);
      return () => void routes.routers.splice(routes.routers.indexOf(router), 1);
    },
  };
}

/** Prisma has no such setting. MySQL takes it only for the next transaction, so the empty one is ended first. */
function readOnlyStatements(dialect: SqlDialect, isolation: IsolationLevel | undefined): string[] {
  if (dialect !== "mysql") return ["set transaction read only"];
  return [
    "commit",
    `set transaction ${isolation ? `isolation level ${isolation}, ` : ""}read only`,
    "commit and chain",
  ];
}

/** `undefined` unless it is the client of an interactive transaction. */
function transactionOf(client: PrismaInternals): PrismaTransaction | undefined {
  let found: PrismaTransaction | undefined;
  client._createPrismaPromise((transaction) => Promise.resolve((found = transaction))).requestTransaction();
  return found;
}

/** Where the requests of one client go. An adapter needs the hooks too, so they are set once, and stay. */
interface PrismaRoutes {
  readonly sessions: WeakMap<PrismaTransaction, Session<PrismaTransaction>>;
  /** One for each `useDatabase` that is in force. */
  readonly routers: Router<PrismaTransaction>[];
}

const routesByClient = /* @__PURE__ */ new WeakMap<object, PrismaRoutes>();

function routesOf(source: PrismaInternals): PrismaRoutes {
  const known = routesByClient.get(source);
  if (known) return known;
  const routes: PrismaRoutes = { sessions: new WeakMap(), routers: [] };
  setHooks(source, routes);
  routesByClient.set(source, routes);
  return routes;
}

function setHooks(source: PrismaInternals, { sessions, routers }: PrismaRoutes): void {
  const hooks = new Hooks("Prisma");
  const sessionFor = (transaction: PrismaTransaction | undefined): Session<PrismaTransaction> | undefined =>
    transaction ? sessions.get(transaction) : routers[0]?.session();

  hooks.set(source._requestHandler, "request", (original, [request]: [PrismaRequest]) => {
    const run = (session: Session<PrismaTransaction>): Promise<unknown> =>
      session.run(
        request.action === "executeRaw" || request.action === "queryRaw" ? request.args?.query : undefined,
        () => original({ ...request, transaction: session.native }),
        () => (request.action === "executeRaw" ? 0 : { columns: [], types: [], rows: [] }),
      );
    const session = sessionFor(request.transaction);
    if (session) return run(session);
    const [router] = routers;
    if (request.transaction || !router?.holdsConnection()) return original(request);
    return router.alone(() => run(router.session() as Session<PrismaTransaction>));
  });

  type Options = { readonly isolationLevel?: string } | undefined;
  hooks.set(source, "_transactionWithCallback", (original, [given], client: PrismaInternals) => {
    const { callback, options } = given as { callback: Method; options: Options };
    const session = sessionFor(transactionOf(client));
    if (!session) return original(given);
    const tx = transactionOf(client) ? client : client._createItxClient(session.native, "aspect-weaver", { stack: [] });
    return session.nest(() => callback(tx), isolationOf(options?.isolationLevel));
  });

  hooks.set(source, "_transactionWithArray", (original, [given], client: PrismaInternals) => {
    const { promises, options } = given as { promises: PrismaPromise[]; options: Options };
    // Extensions send lists through the client that they were made from, so these join under an adapter too.
    const session = sessionFor(transactionOf(client)) ?? sessionOn(source);
    if (!session || !promises.every((promise) => hasMethods(promise, "requestTransaction"))) return original(given);
    return session.nest(async () => {
      const results = [];
      for (const promise of promises) results.push(await promise.requestTransaction(session.native));
      return results;
    }, isolationOf(options?.isolationLevel));
  });
}

function sessionOn(source: object): Session<PrismaTransaction> | undefined {
  const scope = currentScopes().find(({ transaction }) => transaction.connection?.source === source);
  return scope?.transaction.session as Session<PrismaTransaction> | undefined;
}
