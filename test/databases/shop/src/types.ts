// Each library's real object is given with no cast, so the build checks that the types fit. This is not run.
import type { PGlite } from "@electric-sql/pglite";
import * as transactional from "aspect-weaver/aspects/transactional";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import type { Knex } from "knex";
import type { Kysely } from "kysely";
import type { Pool } from "pg";
import type { PrismaClient } from "prisma-client";
import type { DataSource } from "typeorm";

export function adapters(
  pool: Pool,
  lite: PGlite,
  drizzle: NodePgDatabase,
  kysely: Kysely<object>,
  source: DataSource,
  prisma: PrismaClient,
): transactional.DatabaseAdapter[] {
  return [
    transactional.pgAdapter(pool),
    transactional.pgliteAdapter(lite),
    transactional.drizzleAdapter(drizzle),
    transactional.kyselyAdapter(kysely),
    transactional.typeormAdapter(source),
    transactional.prismaAdapter(prisma, { timeout: 10_000 }),
  ];
}

export function keepsTypes(knex: Knex): Promise<number> {
  const db: Knex = transactional.useDatabase(knex, { name: "main" });
  return transactional.withTransaction(() => db("accounts").delete(), { database: "main", rollback: true });
}
