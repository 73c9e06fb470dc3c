// `useDatabase`: has the object that an application already holds join the transaction of the calling code.
import { isObject } from "../errors.js";
import { MAX_TIMER_MS } from "../limits.js";
import { classNamesOf } from "../names.js";
import {
  type Database,
  DEFAULT_ACQUIRE_TIMEOUT_MS,
  DEFAULT_DATABASE,
  type IsolationLevel,
  registeredDatabases,
} from "./adapter.js";
import { currentContext, scopeIn } from "./context.js";
import { drizzle } from "./drivers/drizzle.js";
import { type Driver, ignore, type Library, type Router } from "./drivers/driver.js";
import { knex } from "./drivers/knex.js";
import { kysely } from "./drivers/kysely.js";
import { mysql2 } from "./drivers/mysql2.js";
import { pg } from "./drivers/pg.js";
import { pglite } from "./drivers/pglite.js";
import { prisma } from "./drivers/prisma.js";
import { typeorm } from "./drivers/typeorm.js";
import { illegalState } from "./failures.js";
import { checkKeys, planOf } from "./options.js";
import type { Scope } from "./scope.js";
import type { Session } from "./session.js";
import { inNewTransaction, limitedWait } from "./transaction.js";

export interface DatabaseOptions {
  /** What the option `database` calls it. Default: `"default"`. */
  readonly name?: string | undefined;
  /** How long a call that holds a connection waits for a second. Default 10,000. */
  readonly acquireTimeoutMs?: number | undefined;
}

/**
 * From now on `db`, and every repository, model or builder that was made from it, joins the transaction of the calling
 * code. Outside one it behaves as it did.
 */
export function useDatabase<Db extends object>(db: Db, options: DatabaseOptions = {}): Db {
  const { name = DEFAULT_DATABASE, acquireTimeoutMs = DEFAULT_ACQUIRE_TIMEOUT_MS } = options;
  checkKeys("useDatabase", options, ["name", "acquireTimeoutMs"]);
  if (typeof name !== "string" || name === "") throw new TypeError(`aspect-weaver: a database's "name" is a string.`);
  if (typeof acquireTimeoutMs !== "number" || !(acquireTimeoutMs > 0 && acquireTimeoutMs <= MAX_TIMER_MS)) {
    throw new TypeError(`aspect-weaver: "acquireTimeoutMs" is a number above 0, and at most ${MAX_TIMER_MS}.`);
  }
  const driver = driverOf(db);
  const known = nameOf(driver);
  if (known === undefined) register(name, driver, acquireTimeoutMs);
  else if (options.name !== undefined && known !== name) {
    throw new Error(`aspect-weaver: this database is in use as "${known}", and cannot be "${name}" too.`);
  }
  return db;
}

/** Undoes `useDatabase`. Transactions in progress still get their statements. */
export function releaseDatabase(db: object): void {
  const name = nameOf(driverOf(db));
  if (name === undefined) return;
  registeredDatabases().get(name)?.release();
  registeredDatabases().delete(name);
}

function driverOf(db: object): Driver {
  const libraries: readonly Library[] = [prisma, drizzle, typeorm, kysely, knex, pglite, mysql2, pg];
  const library = isObject(db) ? libraries.find(({ recognises }) => recognises(db)) : undefined;
  if (library) return library.driverOf(db);
  const given = isObject(db) ? `an instance of ${classNamesOf(db)[0] ?? "no class"}` : String(db);
  throw new TypeError(
    `aspect-weaver: useDatabase does not know ${typeof db === "string" ? "a string" : given}. ` +
      `It takes ${libraries.map(({ title }) => title).join(", ")}.`,
  );
}

function nameOf({ source }: Driver): string | undefined {
  return [...registeredDatabases()].find(([, database]) => database.source === source)?.[0];
}

function register(name: string, driver: Driver, acquireTimeoutMs: number): void {
  if (registeredDatabases().has(name)) {
    throw new Error(
      `aspect-weaver: another database is in use as "${name}". Give this one a name of its own, as in ` +
        `useDatabase(db, { name: "reports" }), or call releaseDatabase for the other.`,
    );
  }
  // Without the hooks, the rest of a transaction in progress would run outside it.
  let users = 1;
  const release = (): void => void (--users === 0 && detach());
  const adapter = Object.assign(Object.create(driver) as Driver, {
    begin: ((...args) => {
      const ending = Promise.resolve(driver.begin(...args));
      users++;
      ending.then(release, release);
      return ending;
    }) satisfies Driver["begin"],
  });
  const database = { adapter, acquireTimeoutMs, source: driver.source, release };
  const detach = driver.attach(routerOf(name, driver, database));
  registeredDatabases().set(name, database);
}

const OUTSIDE_STATEMENT = "a statement outside the transaction";

function routerOf(name: string, { source }: Driver, database: Database): Router {
  const isHere = ({ transaction }: Scope): boolean => transaction.connection?.source === source;
  const session = (): Session | undefined => {
    const scope = scopeIn(currentContext().scopes, name);
    if (!scope || isHere(scope)) return scope?.transaction.session;
    // This database has been released, and its name given to another.
    if (registeredDatabases().get(name)?.source !== source) return undefined;
    throw illegalState(
      `${scope.call} is in a transaction of the database "${name}" that did not begin on the object which ` +
        `useDatabase was given. Leave out the option "transaction", or give the two different names`,
    );
  };
  return {
    session,
    holdsConnection: () =>
      currentContext().suspended?.some(({ scope }) => scope.transaction.state === "open" && isHere(scope)) === true,
    async acquire(get, giveBack) {
      const wait = limitedWait(OUTSIDE_STATEMENT, name, database, currentContext());
      const getting = get();
      try {
        return await (wait ? wait.limit(getting) : getting);
      } catch (error) {
        getting.then(giveBack).catch(ignore);
        throw error;
      }
    },
    async inOwnTransaction<T>(statement: (own: Session) => PromiseLike<T>, isolation?: IsolationLevel) {
      const plan = planOf({ database: name, propagation: "requiresNew", isolation });
      return (await inNewTransaction(OUTSIDE_STATEMENT, () => statement(session() as Session), plan, database)) as T;
    },
  };
}
