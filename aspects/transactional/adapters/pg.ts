import type { DatabaseAdapter, Send } from "../adapter.js";
import { type Method, overlay, unsuitable } from "./wrapping.js";

interface Pool {
  readonly totalCount: number;
  connect(): Promise<Client>;
}

interface Client {
  query(sql: string): Promise<{ readonly command: string }>;
  on(event: "error", listener: () => void): unknown;
  off(event: "error", listener: () => void): unknown;
  release(destroy?: boolean): void;
}

/** For a `Pool` of node-postgres. `currentTransaction()` gives a `PoolClient`. */
export function pgAdapter(pool: Pool): DatabaseAdapter {
  if (typeof pool?.totalCount !== "number") throw unsuitable("pgAdapter", "a Pool");
  return {
    async begin(work, isolation) {
      const client = await pool.connect();
      let isBroken = false;
      // Without a listener, a connection that breaks while it is out of the pool ends the process.
      const markBroken = (): void => void (isBroken = true);
      client.on("error", markBroken);
      try {
        await client.query(isolation ? `begin isolation level ${isolation}` : "begin");
        await work({ handle: (send) => guarded(client, send), execute: (sql) => client.query(sql) });
        const { command } = await client.query("commit");
        if (command !== "COMMIT") throw abortedError();
      } catch (error) {
        await client.query("rollback").catch(markBroken);
        throw error;
      } finally {
        if (!isBroken) client.off("error", markBroken);
        client.release(isBroken);
      }
    },
  };
}

function guarded(client: Client, send: Send): Client {
  const query: Method = (...args: [{ submit?: unknown; callback?: unknown }?, ...unknown[]]) => {
    const [first] = args;
    const sent = (): Promise<unknown> => send(() => Reflect.apply(client.query, client, args));
    // A cursor and a query with a callback report to their own listeners. The client keeps them in order.
    if (!first?.submit && !first?.callback && typeof args.at(-1) !== "function") return (async () => sent())();
    void sent();
    return first?.submit ? first : undefined;
  };
  const release = (): never => {
    throw new Error("aspect-weaver: the client of a transaction is released when that ends.");
  };
  return overlay(client, { query, release });
}

/** The code is PostgreSQL's own for a statement in such a transaction. */
function abortedError(): Error {
  const message = "aspect-weaver: PostgreSQL rolled the transaction back, because a statement in it had failed.";
  return Object.assign(new Error(message), { code: "25P02" });
}
