// Each adapter is given the library's real object with no cast, so the build checks that its types fit.
import { PGlite, type Transaction } from "@electric-sql/pglite";
import { PrismaPg } from "@prisma/adapter-pg";
import * as adapters from "aspect-weaver/aspects/transactional";
import { eq, sql } from "drizzle-orm";
import { drizzle as drizzleOnPg } from "drizzle-orm/node-postgres";
import { integer, type PgDatabase, type PgQueryResultHKT, pgTable } from "drizzle-orm/pg-core";
import { drizzle as drizzleOnPGlite } from "drizzle-orm/pglite";
import { CompiledQuery, Kysely, PostgresDialect } from "kysely";
import { Client, Pool } from "pg";
import { DataSource, type EntityManager, EntitySchema } from "typeorm";
import { type Prisma, PrismaClient } from "../prisma-client/index.js";
import type { Library } from "./work.js";

interface Account {
  id: number;
  balance: number;
}

interface Queryable {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

const bySql = {
  open: (on: Queryable, id: number, sum: number) => on.query("insert into accounts values ($1, $2)", [id, sum]),
  add: (on: Queryable, id: number, amount: number) =>
    on.query("update accounts set balance = balance + $2 where id = $1", [id, amount]),
  accounts: async (on: Queryable) => (await on.query("select * from accounts")).rows,
  rows: async (on: Queryable, text: string) => (await on.query(text)).rows,
};

export function pg(connectionString: string): Library<Queryable> {
  const pool = new Pool({ connectionString });
  return { ...bySql, adapter: adapters.pgAdapter(pool), outside: pool, close: () => pool.end() };
}

export function pglite(): Library<Pick<Transaction, "query">> {
  const db = new PGlite();
  return { ...bySql, adapter: adapters.pgliteAdapter(db), outside: db, close: () => db.close() };
}

const accounts = pgTable("accounts", { id: integer().primaryKey(), balance: integer().notNull() });
const schema = { accounts };
type Drizzle = PgDatabase<PgQueryResultHKT, typeof schema>;

function byDrizzle(db: Drizzle, close: () => Promise<void>): Library<Drizzle> {
  return {
    adapter: adapters.drizzleAdapter(db),
    outside: db,
    open: (on, id, balance) => on.insert(accounts).values({ id, balance }),
    add: (on, id, amount) =>
      on
        .update(accounts)
        .set({ balance: sql`balance + ${amount}` })
        .where(eq(accounts.id, id)),
    accounts: (on) => on.query.accounts.findMany(),
    rows: async (on, text) => ((await on.execute(text)) as { rows: unknown[] }).rows,
    close,
  };
}

export function drizzle(connectionString: string): Library<Drizzle> {
  const pool = new Pool({ connectionString });
  return byDrizzle(drizzleOnPg(pool, { schema }), () => pool.end());
}

export function drizzlePglite(): Library<Drizzle> {
  const db = new PGlite();
  return byDrizzle(drizzleOnPGlite(db, { schema }), () => db.close());
}

export async function drizzleOnOneClient(connectionString: string): Promise<Library<Drizzle>> {
  const client = new Client({ connectionString });
  await client.connect();
  return byDrizzle(drizzleOnPg(client, { schema }), () => client.end());
}

export function kysely(connectionString: string): Library<Kysely<{ accounts: Account }>> {
  const pool = new Pool({ connectionString }).on("connect", (client) => client.on("error", () => {}));
  const db = new Kysely<{ accounts: Account }>({ dialect: new PostgresDialect({ pool }) });
  return {
    adapter: adapters.kyselyAdapter(db),
    outside: db,
    open: (on, id, balance) =>
      on.withSchema("public").withoutPlugins().insertInto("accounts").values({ id, balance }).execute(),
    add: (on, id, amount) =>
      on
        .updateTable("accounts")
        .set((column) => ({ balance: column("balance", "+", amount) }))
        .where("id", "=", id)
        .execute(),
    accounts: (on) => on.selectFrom("accounts").selectAll().execute(),
    rows: async (on, text) => (await on.executeQuery(CompiledQuery.raw(text))).rows,
    close: () => db.destroy(),
  };
}

export async function typeorm(url: string): Promise<Library<EntityManager>> {
  const columns = { id: { type: Number, primary: true }, balance: { type: Number } };
  const entity = new EntitySchema<Account>({ name: "accounts", columns });
  const source = await new DataSource({ type: "postgres", url, entities: [entity] }).initialize();
  return {
    adapter: adapters.typeormAdapter(source),
    outside: source.manager,
    open: (on, id, balance) => on.getRepository(entity).save({ id, balance }),
    add: (on, id, amount) => on.increment(entity, { id }, "balance", amount),
    accounts: (on) => on.find(entity),
    rows: (on, text) => on.query(text),
    close: () => source.destroy(),
  };
}

export function prisma(connectionString: string): Library<Prisma.TransactionClient> {
  const client = new PrismaClient({ adapter: new PrismaPg({ connectionString }) });
  return {
    adapter: adapters.prismaAdapter(client, { maxWait: 120_000, timeout: 120_000 }),
    outside: client,
    open: (on, id, balance) => on.accounts.create({ data: { id, balance } }),
    add: (on, id, increment) => on.accounts.update({ where: { id }, data: { balance: { increment } } }),
    accounts: (on) => on.accounts.findMany(),
    rows: (on, text) => on.$queryRawUnsafe<unknown[]>(text),
    close: () => client.$disconnect(),
  };
}
