import type { DatabaseAdapter, Send } from "../adapter.js";
import { keepingFirstError, type Method, unsuitable, workAndConfirm } from "./wrapping.js";

interface Kysely {
  transaction(): TransactionBuilder;
}

interface TransactionBuilder {
  setIsolationLevel: Method<TransactionBuilder>;
  execute: Method<Promise<unknown>>;
}

interface Transaction {
  getExecutor(): Executor;
  withoutPlugins(): Transaction;
  executeQuery(query: object): Promise<unknown>;
}

/** Every builder gets its connection from the executor that it was given. */
interface Executor {
  provideConnection: Method<Promise<unknown>>;
  withConnectionProvider(provider: Pick<Executor, "provideConnection">): Executor;
  withoutPlugins(): Executor;
}

/** For a `Kysely`. `currentTransaction()` gives its `Transaction`. */
export function kyselyAdapter(db: Kysely): DatabaseAdapter {
  if (typeof db?.transaction !== "function" || !("getExecutor" in db)) throw unsuitable("kyselyAdapter", "a Kysely");
  return {
    begin(work, isolation) {
      const builder = isolation ? db.transaction().setIsolationLevel(isolation) : db.transaction();
      return keepingFirstError<Transaction>(
        (run) => builder.execute(run),
        (trx) => {
          const plain = trx.withoutPlugins();
          return workAndConfirm(work, {
            handle: (send) => guarded(trx, send),
            execute: (sql) => plain.executeQuery(compiled(sql)),
          });
        },
      );
    },
  };
}

/** A transaction takes a new executor only from a method of its own executor, so one of those is made to give ours. */
function guarded(trx: Transaction, send: Send): Transaction {
  const executor = trx.getExecutor();
  const sending = executor.withConnectionProvider({
    provideConnection: async (...args) => send(() => executor.provideConnection(...args)),
  });
  executor.withoutPlugins = () => sending;
  return trx.withoutPlugins();
}

/** What `CompiledQuery.raw(sql)` makes. */
function compiled(sql: string): object {
  const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] };
  return { sql, query, parameters: [], queryId: { queryId: "aspect-weaver" } };
}
