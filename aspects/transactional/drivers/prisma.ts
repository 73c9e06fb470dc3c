// Prisma. A client, those that extend it and those of its transactions have one request handler, which comes after all
// extensions. That and the two forms of `$transaction` are the hooks. None of them is public.
import { MAX_TIMER_MS } from "../../limits.js";
import type { IsolationLevel, SqlDialect } from "../adapter.js";
import { currentScopes } from "../context.js";
import type { Session } from "../session.js";
import {
  type Driver,
  forDriver,
  hasMethods,
  Hooks,
  ignore,
  isolationOf,
  type Library,
  type Method,
  type Router,
  unknownVersion,
  unsuitable,
} from "./driver.js";

interface PrismaClient {
  $transaction: Method<Promise<unknown>>;
  /** The client before any extension. */
  readonly _originalClient: PrismaClient;
  readonly _requestHandler: object;
  readonly _activeProvider: string;
  readonly _engine: {
    transaction(action: "start" | "commit" | "rollback", headers: object, detail: object): Promise<unknown>;
  };
  readonly _engineConfig: { readonly transactionOptions: PrismaLimits & { readonly isolationLevel?: string } };
  _createPrismaPromise(run: (transaction: PrismaTransaction | undefined) => unknown): PrismaPromise;
  _createItxClient(transaction: PrismaTransaction, scopeId: string, scopeState: object): PrismaClient;
  $executeRawUnsafe(sql: string): PrismaPromise;
}

/** An interactive transaction, as requests name it. */
interface PrismaTransaction {
  readonly id: string;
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

const DEFAULT_LIMITS = { maxWait: 2000, timeout: 5000 };

export const prisma: Library = {
  title: "a Prisma client",
  recognises: (db) => hasMethods(db, "$transaction", "$extends"),
  driverOf: (db) => prismaDriver(db, "useDatabase"),
};

function checked(given: object, caller: string): PrismaClient {
  if (!hasMethods(given, "$extends")) throw unsuitable(caller, "a PrismaClient");
  const client = given as PrismaClient;
  const hooks = new Hooks("Prisma");
  hooks.require(client._originalClient, "_createPrismaPromise", "_createItxClient");
  hooks.require(client._requestHandler, "request");
  if (!client._engineConfig?.transactionOptions) throw unknownVersion("Prisma", "transactionOptions");
  if (!hasMethods(client, "$executeRawUnsafe")) throw unsuitable(caller, "Prisma on a SQL database");
  return client;
}

/** Prisma's default limits are lifted, since code that was written without a transaction would run into them. */
function limitsOf({ _engineConfig: { transactionOptions } }: PrismaClient): PrismaLimits {
  return {
    ...(transactionOptions.maxWait === DEFAULT_LIMITS.maxWait && { maxWait: MAX_TIMER_MS }),
    ...(transactionOptions.timeout === DEFAULT_LIMITS.timeout && { timeout: MAX_TIMER_MS }),
  };
}

export function prismaDriver(db: object, caller: string, given?: PrismaLimits): Driver<PrismaTransaction> {
  const client = checked(db, caller);
  const limits = given ?? limitsOf(client);
  const source = client._originalClient;
  const dialect = DIALECTS[source._activeProvider] ?? "other";
  const routes = routesOf(source);
  return {
    source,
    hasOneConnection: dialect === "sqlite",
    canBeReadOnly: dialect === "postgres" || dialect === "mysql",
    begin: (work, isolation, readOnly) =>
      client.$transaction(
        async (tx: PrismaClient) => {
          const native = transactionOf(tx) as PrismaTransaction;
          // A copy has no session, and the original client has no extensions.
          const execute = (sql: string): PromiseLike<unknown> =>
            source.$executeRawUnsafe(sql).requestTransaction({ ...native });
          const level = isolation ?? isolationOf(source._engineConfig.transactionOptions.isolationLevel);
          if (readOnly) for (const sql of readOnlyStatements(dialect, level)) await execute(sql);
          const savepoints =
            dialect === "mysql" && nestsTransactions(source) ? new EngineSavepoints(source, native) : undefined;
          const working = forDriver<PrismaTransaction>(work)({
            source,
            native,
            dialect,
            execute: (sql) => savepoints?.execute(sql) ?? execute(sql),
            handle: (_, session) => (routes.sessions.set(native, session), tx),
          });
          await (savepoints ? savepoints.endAfter(working) : working);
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

/** The two further parameters came with nested transactions. */
function nestsTransactions(client: PrismaClient): boolean {
  return client._createItxClient.length >= 3;
}

/**
 * Prisma prepares each raw statement, and MySQL cannot prepare SAVEPOINT. So there the savepoints are nested transactions
 * of Prisma's engine, which keeps a stack of them.
 */
class EngineSavepoints {
  readonly #names: string[] = [];

  constructor(
    private readonly client: PrismaClient,
    private readonly transaction: PrismaTransaction,
  ) {}

  /** `undefined` for a statement that is not about a savepoint. */
  execute(sql: string): Promise<void> | undefined {
    const [, verb, name] = /^(release |rollback to )?savepoint (\w+)$/.exec(sql) ?? [];
    if (!name) return undefined;
    if (!verb) return this.#take(name);
    const depth = this.#names.lastIndexOf(name);
    if (depth < 0) return Promise.reject(new Error(`aspect-weaver: there is no savepoint ${name}.`));
    return verb === "release "
      ? this.#unwind(depth, "commit")
      : this.#unwind(depth, "rollback").then(() => this.#take(name));
  }

  /** While one is left, Prisma's commit or rollback would end only that. */
  async endAfter(working: Promise<void>): Promise<void> {
    try {
      await working;
      await this.#unwind(0, "commit");
    } finally {
      while (this.#names.length > 0) await this.#unwind(0, "rollback").catch(ignore);
    }
  }

  async #take(name: string): Promise<void> {
    const { _engine: engine, _engineConfig: config } = this.client;
    await engine.transaction("start", {}, { ...config.transactionOptions, newTxId: this.transaction.id });
    this.#names.push(name);
  }

  async #unwind(depth: number, action: "commit" | "rollback"): Promise<void> {
    while (this.#names.length > depth) {
      this.#names.pop();
      await this.client._engine.transaction(action, {}, this.transaction);
    }
  }
}

/** `undefined` unless it is the client of an interactive transaction. */
function transactionOf(client: PrismaClient): PrismaTransaction | undefined {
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

function routesOf(source: PrismaClient): PrismaRoutes {
  const known = routesByClient.get(source);
  if (known) return known;
  const routes: PrismaRoutes = { sessions: new WeakMap(), routers: [] };
  setHooks(source, routes);
  routesByClient.set(source, routes);
  return routes;
}

function setHooks(source: PrismaClient, { sessions, routers }: PrismaRoutes): void {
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
    return router.inOwnTransaction(run);
  });

  type Options = { readonly isolationLevel?: string } | undefined;
  hooks.set(source, "_transactionWithCallback", (original, [given], client: PrismaClient) => {
    const { callback, options } = given as { callback: Method; options: Options };
    const session = sessionFor(transactionOf(client));
    if (!session) return original(given);
    const tx = transactionOf(client) ? client : client._createItxClient(session.native, "aspect-weaver", { stack: [] });
    return session.nest(() => callback(tx), isolationOf(options?.isolationLevel));
  });

  hooks.set(source, "_transactionWithArray", (original, [given], client: PrismaClient) => {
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
