import type { DatabaseAdapter, Send } from "../adapter.js";
import { type Method, overlay, sentMethods, unsuitable, workAndConfirm } from "./wrapping.js";

interface DataSource {
  transaction: Method<Promise<unknown>>;
  createQueryRunner(): object;
  createEntityManager: Method<object>;
}

/** Managers, repositories and query builders all send their statements through one of these. */
interface QueryRunner {
  query(sql: string): Promise<unknown>;
  /** Hands the runner to subscribers. */
  readonly broadcaster: object;
}

/** For a `DataSource` of TypeORM. `currentTransaction()` gives an `EntityManager`. */
export function typeormAdapter(source: DataSource): DatabaseAdapter {
  if (typeof source?.createQueryRunner !== "function") throw unsuitable("typeormAdapter", "a DataSource");
  // A runner takes a connection only at its first statement.
  if (source.createQueryRunner() === source.createQueryRunner()) {
    throw unsuitable(
      "typeormAdapter",
      "a driver with a pool. With this one, concurrent calls would share a transaction",
    );
  }
  return {
    begin(work, isolation) {
      const inTransaction = ({ queryRunner }: { queryRunner: QueryRunner }): Promise<void> =>
        workAndConfirm(work, {
          handle: (send) => guarded(source, queryRunner, send),
          execute: (sql) => queryRunner.query(sql),
        });
      return isolation ? source.transaction(isolation.toUpperCase(), inTransaction) : source.transaction(inTransaction);
    },
  };
}

function guarded(source: DataSource, original: QueryRunner, send: Send): object {
  const queryRunner = overlay(original, sentMethods(original, ["query", "stream"], send));
  const manager = source.createEntityManager(queryRunner);
  Object.assign(queryRunner, { manager, broadcaster: overlay(original.broadcaster, { queryRunner }) });
  return manager;
}
