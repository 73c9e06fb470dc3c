// The table `accounts`, as the libraries reach it whose code is the same on PGlite and on a server.
//
// A library has `db`, for `useDatabase`, and perhaps `adapter()`. The first argument of its other functions is a
// transaction's handle, or else `outside`. What they return is lazy, if the library's queries are.
//   open(on, id, balance), add(on, id, amount), accounts(on), rows(on, sql)
//   own(on, work)   a transaction of the library's, whose handle `work` gets
//   manual()        one that the caller ends: { on, commit(), rollback() }
//   stream(on)      the accounts, as an async iterable
import * as transactional from "aspect-weaver/aspects/transactional";

export { transactional };

/** For pg and PGlite. */
export const byQuery = {
  open: (on, id, balance) => on.query("insert into accounts values ($1, $2)", [id, balance]),
  add: (on, id, amount) => on.query("update accounts set balance = balance + $2 where id = $1", [id, amount]),
  accounts: async (on) => (await on.query("select * from accounts")).rows,
  rows: async (on, sql) => (await on.query(sql)).rows,
};

/** `connect` makes the database from a config. `core` is Drizzle's module for the dialect. */
export function byDrizzle({ eq, sql }, core, connect, rowsOf = (result) => result.rows) {
  const [table, integer] = [core.pgTable ?? core.mysqlTable, core.integer ?? core.int];
  const accounts = table("accounts", { id: integer().primaryKey(), balance: integer().notNull() });
  const db = connect({ schema: { accounts }, mode: "default" });
  const values = { id: sql.placeholder("id"), balance: sql.placeholder("balance") };
  const prepared = db.insert(accounts).values(values).prepare("open");
  const next = core.alias(accounts, "next");
  return {
    db,
    outside: db,
    adapter: () => transactional.drizzleAdapter(db),
    table: accounts,
    open: (on, id, balance) =>
      on === db ? prepared.execute({ id, balance }) : on.insert(accounts).values({ id, balance }),
    add: (on, id, amount) =>
      on
        .update(accounts)
        .set({ balance: sql`balance + ${amount}` })
        .where(eq(accounts.id, id)),
    accounts: (on) => on.query.accounts.findMany(),
    rows: async (on, text) => rowsOf(await on.execute(text)),
    own: (on, work) => on.transaction(work),
    nests: true,
    withNext: (on) =>
      on
        .select()
        .from(accounts)
        .leftJoin(next, eq(next.id, sql`${accounts.id} + 1`)),
  };
}

export function byKysely({ Kysely, sql }, dialect) {
  const db = new Kysely({ dialect });
  return {
    db,
    outside: db.withoutPlugins(),
    adapter: () => transactional.kyselyAdapter(db),
    open: (on, id, balance) => on.withoutPlugins().insertInto("accounts").values({ id, balance }).execute(),
    add: (on, id, amount) =>
      on
        .updateTable("accounts")
        .set((column) => ({ balance: column("balance", "+", amount) }))
        .where("id", "=", id)
        .execute(),
    accounts: (on) => on.selectFrom("accounts").selectAll().execute(),
    rows: async (on, text) => (await sql.raw(text).execute(on)).rows,
    own: (on, work) => on.transaction().execute(work),
    async manual() {
      const on = await db.startTransaction().execute();
      return { on, commit: () => on.commit().execute(), rollback: () => on.rollback().execute() };
    },
  };
}
