import { provideAspect } from "aspect-weaver";
import { type DatabaseAdapter, Transactional } from "aspect-weaver/aspects/transactional";

export { afterCommit, currentTransaction } from "aspect-weaver/aspects/transactional";

/** The table `accounts`, as one library reaches it. `on` is a transaction's handle, or else `outside`. */
export interface Library<Handle> {
  readonly adapter: DatabaseAdapter;
  readonly outside: Handle;
  /** Lazy, if the library's queries are. */
  open(on: Handle, id: number, balance: number): PromiseLike<unknown>;
  add(on: Handle, id: number, amount: number): PromiseLike<unknown>;
  accounts(on: Handle): PromiseLike<unknown[]>;
  rows(on: Handle, sql: string): PromiseLike<unknown[]>;
  close(): Promise<unknown>;
}

export function useAdapter(transaction: DatabaseAdapter): void {
  provideAspect(Transactional, (options) => new Transactional({ ...options, transaction }));
}

type Job = () => Promise<unknown>;

export class Work {
  static required(job: Job) {
    return job();
  }
  static nested(job: Job) {
    return job();
  }
  static anew(job: Job) {
    return job();
  }
  static serializable(job: Job) {
    return job();
  }
  static retried(job: Job) {
    return job();
  }
}
