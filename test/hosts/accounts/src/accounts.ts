import { PGlite } from "@electric-sql/pglite";
import { configureAspects } from "aspect-weaver/annotations";
import { z } from "zod";
import { NotFoundError } from "./errors.js";

export interface Account {
  readonly name: string;
  readonly password: string;
}

configureAspects({
  validate: { schemas: { find: { id: z.int() }, open: { account: z.object({ name: z.string() }) } } },
});

const db = await PGlite.create();
await db.exec("create table accounts (id serial primary key, name text unique, password text)");

class AccountService {
  async find(id: number) {
    const { rows } = await db.query<{ name: string }>("select name from accounts where id = $1", [id]);
    if (!rows[0]) throw new NotFoundError(`There is no account ${id}`);
    return rows[0];
  }

  async open(account: Account) {
    await db.query("insert into accounts (name, password) values ($1, $2)", [account.name, account.password]);
    return { name: account.name };
  }

  async total() {
    return (await db.query("select sum(balance) from accounts")).rows;
  }
}

export const accounts = new AccountService();

/** What the middleware does. No aspect sees it. */
export function checkSession(session: unknown): void {
  if (session === "broken") throw new Error("The session store at redis://:hunter2@cache is down");
  if (session === "unknown") throw new NotFoundError("There is no such session");
}
