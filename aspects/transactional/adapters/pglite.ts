import type { DatabaseAdapter } from "../adapter.js";
import { overlay, sentMethods, unsuitable, workAndConfirm } from "./wrapping.js";

interface PGlite {
  transaction(work: (tx: { exec(sql: string): Promise<unknown> }) => Promise<void>): Promise<unknown>;
}

/** For PGlite. `currentTransaction()` gives its `Transaction`. */
export function pgliteAdapter(db: PGlite): DatabaseAdapter {
  if (typeof db?.transaction !== "function") throw unsuitable("pgliteAdapter", "a PGlite");
  return {
    hasOneConnection: true,
    begin: (work, isolation) =>
      db.transaction(async (tx) => {
        if (isolation) await tx.exec(`set transaction isolation level ${isolation}`);
        await workAndConfirm(work, {
          handle: (send) => overlay(tx, sentMethods(tx, ["query", "sql", "exec"], send)),
          execute: (sql) => tx.exec(sql),
        });
      }),
  };
}
