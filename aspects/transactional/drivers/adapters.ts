// The drivers as adapters. Users' compilers read these types, so they name nothing of Node or of a library.
import type { DatabaseAdapter } from "../adapter.js";
import { drizzleAdapterOf } from "./drizzle.js";
import { kyselyDriver } from "./kysely.js";
import { pgDriver } from "./pg.js";
import { pgliteDriver } from "./pglite.js";
import { prismaDriver } from "./prisma.js";
import { typeormDriver } from "./typeorm.js";

/** An object that has these methods. */
type With<Name extends string> = Readonly<Record<Name, (...args: never) => unknown>>;

/** For a `Pool` of node-postgres. `currentTransaction()` gives a `PoolClient`. */
export function pgAdapter(pool: With<"connect"> & { readonly totalCount: number }): DatabaseAdapter {
  return pgDriver(pool, "pgAdapter");
}

/** For PGlite. `currentTransaction()` gives its `Transaction`. */
export function pgliteAdapter(db: With<"transaction">): DatabaseAdapter {
  return pgliteDriver(db, "pgliteAdapter");
}

/** For a Drizzle database on PostgreSQL or MySQL. `currentTransaction()` gives what its `transaction` does. */
export function drizzleAdapter(db: With<"transaction" | "execute">): DatabaseAdapter {
  return drizzleAdapterOf(db);
}

/** For a `Kysely`. `currentTransaction()` gives its `Transaction`. */
export function kyselyAdapter(db: With<"transaction">): DatabaseAdapter {
  return kyselyDriver(db, "kyselyAdapter");
}

/** For a `DataSource` of TypeORM. `currentTransaction()` gives an `EntityManager`. */
export function typeormAdapter(
  source: With<"transaction" | "createQueryRunner" | "createEntityManager">,
): DatabaseAdapter {
  return typeormDriver(source, "typeormAdapter");
}

/**
 * For a `PrismaClient` on a SQL database. `currentTransaction()` gives a `Prisma.TransactionClient`. The limits are
 * Prisma's own for an interactive transaction, in milliseconds.
 */
export function prismaAdapter(
  prisma: With<"$extends" | "$transaction">,
  limits: { readonly maxWait?: number; readonly timeout?: number } = {},
): DatabaseAdapter {
  return prismaDriver(prisma, "prismaAdapter", limits);
}
