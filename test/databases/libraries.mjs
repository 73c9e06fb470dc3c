// Each library on a pool, used as its own docs do. test/aspects/database-libraries.mjs says what the members are.
// `busy()`, where the library tells, is the number of connections that are out of the pool.
import { byDrizzle, byKysely, byQuery, transactional } from "../aspects/database-libraries.mjs";
import { prismaClientFolder, require } from "./install.mjs";

export const POOL_SIZE = 4;

function pgPool(address) {
  const pool = new (require("pg").Pool)({ ...address, max: POOL_SIZE });
  return { pool, busy: () => pool.totalCount - pool.idleCount, close: () => pool.end() };
}

const busyInMysql = (pool) => pool._allConnections.length - pool._freeConnections.length;

function mysqlPool(address) {
  const pool = require("mysql2").createPool({ ...address, connectionLimit: POOL_SIZE });
  return { pool, busy: () => busyInMysql(pool), close: () => pool.promise().end() };
}

const ending = (on, end, release) => ({
  on,
  commit: () => end("commit").finally(release),
  rollback: () => end("rollback").finally(release),
});

function pg({ address }) {
  const { pool, ...rest } = pgPool(address);
  const QueryStream = require("pg-query-stream");
  return {
    ...byQuery,
    ...rest,
    db: pool,
    outside: pool,
    adapter: () => transactional.pgAdapter(pool),
    async manual() {
      const client = await pool.connect();
      await client.query("BEGIN");
      return ending(client, (verb) => client.query(verb), client.release);
    },
    async *stream(on) {
      const client = on === pool ? await pool.connect() : on;
      try {
        yield* client.query(new QueryStream("select * from accounts"));
      } finally {
        if (on === pool) client.release();
      }
    },
  };
}

function mysql2({ address }) {
  const { pool, ...rest } = mysqlPool(address);
  const db = pool.promise();
  return {
    ...rest,
    pool,
    db,
    outside: pool.promise(),
    open: (on, id, balance) => on.execute("insert into accounts values (?, ?)", [id, balance]),
    add: (on, id, amount) => on.query("update accounts set balance = balance + ? where id = ?", [amount, id]),
    accounts: async (on) => (await on.query("select * from accounts"))[0],
    rows: async (on, sql) => (await on.query(sql))[0],
    async manual() {
      const connection = await db.getConnection();
      await connection.beginTransaction();
      return ending(
        connection,
        (verb) => connection[verb](),
        () => connection.release(),
      );
    },
    stream: () => pool.query("select * from accounts").stream(),
  };
}

function drizzle({ dialect, address }) {
  const isMysql = dialect === "mysql";
  const { pool, ...rest } = (isMysql ? mysqlPool : pgPool)(address);
  const connect = (config) => require(`drizzle-orm/${isMysql ? "mysql2" : "node-postgres"}`).drizzle(pool, config);
  const core = require(`drizzle-orm/${isMysql ? "mysql" : "pg"}-core`);
  const library = byDrizzle(require("drizzle-orm"), core, connect, isMysql ? ([rows]) => rows : undefined);
  return { ...library, ...rest, stream: isMysql && ((on) => on.select().from(library.table).iterator()) };
}

const drizzleWith =
  (name) =>
  async ({ address }) => {
    const client = (await import(name)).default({ ...address, max: POOL_SIZE, onnotice() {} });
    const connect = (config) => require("drizzle-orm/postgres-js").drizzle(client, config);
    const library = byDrizzle(require("drizzle-orm"), require("drizzle-orm/pg-core"), connect, (rows) => [...rows]);
    return { ...library, close: () => client.end({ timeout: 1 }) };
  };

const kysely =
  (name) =>
  async ({ dialect, address }) => {
    const module = await import(name);
    const { pool, busy } = (dialect === "mysql" ? mysqlPool : pgPool)(address);
    const Dialect = dialect === "mysql" ? module.MysqlDialect : module.PostgresDialect;
    const library = byKysely(module, new Dialect({ pool, cursor: require("pg-cursor") }));
    const stream = (on) => on.selectFrom("accounts").selectAll().stream(100);
    return { ...library, stream, busy, close: () => library.db.destroy() };
  };

function knex({ dialect, address }) {
  const client = dialect === "mysql" ? "mysql2" : "pg";
  const log = { warn() {} };
  const db = require("knex")({ client, connection: { ...address }, pool: { min: 0, max: POOL_SIZE }, log });
  return {
    db,
    outside: db.withUserParams({}),
    open: (on, id, balance) => on("accounts").insert({ id, balance }),
    add: (on, id, amount) => on("accounts").where({ id }).increment("balance", amount),
    accounts: (on) => on("accounts").select(),
    rows: (on, sql) => on.raw(sql).then((result) => result.rows ?? result[0]),
    own: (on, work) => on.transaction(work),
    nests: true,
    async manual() {
      const on = await db.transaction();
      return { on, commit: () => on.commit().then(() => on.executionPromise), rollback: () => on.rollback() };
    },
    stream: (on) => on("accounts").stream(),
    busy: () => db.client.pool.numUsed(),
    close: () => db.destroy(),
  };
}

const typeorm =
  (name) =>
  async ({ dialect, address: { user, ...address } }) => {
    const { DataSource, EntitySchema } = require(name);
    const columns = { id: { type: Number, primary: true }, balance: { type: Number } };
    const entity = new EntitySchema({ name: "accounts", columns });
    const options = { ...address, username: user, type: dialect, entities: [entity], poolSize: POOL_SIZE };
    const db = await new DataSource(options).initialize();
    const injected = db.getRepository(entity);
    const repository = (on) => (on === db.manager ? injected : on.getRepository(entity));
    const { master, pool } = db.driver;
    return {
      db,
      outside: db.manager,
      adapter: () => transactional.typeormAdapter(db),
      open: (on, id, balance) => repository(on).save({ id, balance }),
      add: (on, id, amount) => repository(on).increment({ id }, "balance", amount),
      accounts: (on) => repository(on).find(),
      rows: (on, sql) => on.query(sql),
      own: (on, work) => on.transaction(work),
      nests: true,
      async manual() {
        const runner = db.createQueryRunner();
        await runner.startTransaction();
        return ending(
          runner.manager,
          (verb) => runner[`${verb}Transaction`](),
          () => runner.release(),
        );
      },
      async *stream(on) {
        yield* await repository(on).createQueryBuilder().stream();
      },
      busy: () => (pool ? busyInMysql(pool) : master.totalCount - master.idleCount),
      close: () => db.destroy(),
    };
  };

function prisma({ dialect, address }) {
  const { PrismaClient } = require(prismaClientFolder(dialect === "mysql" ? "mysql" : "postgresql"));
  const { pool, busy, close } = dialect === "mysql" ? {} : pgPool(address);
  const adapter = pool
    ? new (require("@prisma/adapter-pg").PrismaPg)(pool)
    : new (require("@prisma/adapter-mariadb").PrismaMariaDb)({ ...address, connectionLimit: POOL_SIZE });
  class PrismaService extends PrismaClient {}
  const db = new PrismaService({ adapter });
  return {
    db,
    outside: db.$extends({ query: { $allOperations: ({ args, query }) => query(args) } }),
    adapter: () => transactional.prismaAdapter(db, { maxWait: 120_000, timeout: 120_000 }),
    open: (on, id, balance) => on.accounts.create({ data: { id, balance } }),
    add: (on, id, increment) => on.accounts.updateMany({ where: { id }, data: { balance: { increment } } }),
    accounts: (on) => on.accounts.findMany(),
    rows: (on, sql) => on.$queryRawUnsafe(sql),
    own: (on, work) => on.$transaction(work),
    nests: true,
    busy,
    close: () => db.$disconnect().then(close),
  };
}

const BOTH = ["postgres", "mysql"];

/** Each with the dialects that it runs on. */
export const LIBRARIES = [
  ["pg", pg, ["postgres"]],
  ["mysql2", mysql2, ["mysql"]],
  ["drizzle", drizzle, BOTH],
  ["drizzle with postgres.js 4", drizzleWith("postgres"), ["postgres"]],
  ["drizzle with postgres.js 3", drizzleWith("postgres-3"), ["postgres"]],
  ["kysely 0.28", kysely("kysely"), BOTH],
  ["kysely 0.29", kysely("kysely-0.29"), BOTH],
  ["knex", knex, BOTH],
  ["typeorm 1", typeorm("typeorm"), BOTH],
  ["typeorm 0.3", typeorm("typeorm-0.3"), BOTH],
  ["prisma", prisma, BOTH],
].map(([name, connect, dialects]) => ({ name, connect, dialects }));
