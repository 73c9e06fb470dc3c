// The connection of a transaction, as a library sees it that believes it has one of its own. The library's
// statements take their turn with all others, and its transactions become savepoints.
import type { DriverConnection, IsolationLevel } from "./adapter.js";
import { currentContext, runInContext, start, withScope } from "./context.js";
import { illegalState, unexpectedRollback } from "./failures.js";
import { deliver, type RollbackRules } from "./options.js";
import { commitNested, forbidCommit, inSavepoint, rollBackNested, takeSavepoint } from "./savepoints.js";
import { isWithin, newScope, rootOf, type Scope, unitOf } from "./scope.js";
import { controlOf, type TransactionControl } from "./sql.js";
import {
  checkIsolation,
  checkOpen,
  failTransaction,
  markUsed,
  type RowStream,
  send,
  senderIn,
  sendStream,
} from "./statements.js";

/** A transaction that the library has begun. `name` is set if it began it with SAVEPOINT. */
interface LibraryTransaction {
  readonly scope: Scope;
  readonly name: string | undefined;
}

/** No method throws at once: a refusal is a rejection. */
export class Session<Native = unknown> {
  readonly #root: Scope;
  readonly #connection: DriverConnection<Native>;
  readonly #isShared: boolean;
  /** Outermost first. */
  readonly #open: LibraryTransaction[] = [];
  /** Set while a BEGIN or its end is under way. What the library sends meanwhile comes after it. */
  #busy: Promise<unknown> | undefined;
  #stream: RowStream | undefined;

  /** Each transaction has one shared session, for all that do not ask for a connection of their own. */
  constructor(scope: Scope, isShared: boolean) {
    this.#root = rootOf(scope);
    this.#connection = scope.transaction.connection as DriverConnection<Native>;
    this.#isShared = isShared;
  }

  get native(): Native {
    return this.#connection.native;
  }

  /** What `currentTransaction()` gives. */
  get handle(): unknown {
    return this.#root.transaction.handle;
  }

  /** For a library that has asked its pool for a connection. */
  another(): Session<Native> {
    return new Session(this.#root, false);
  }

  /** Runs `statement`, whose text is `sql`. If that is BEGIN or the like, it is not run, and `answer` gives the result. */
  run<T>(sql: unknown, statement: () => T | PromiseLike<T>, answer: () => T): Promise<T> {
    const control = typeof sql === "string" ? controlOf(sql, this.#connection.dialect) : undefined;
    if (!control) return this.#inTurn(() => send(this.#sender(), statement));
    return this.#exclusively(async () => ((await this.#apply(control)) ? answer() : send(this.#sender(), statement)));
  }

  /** Runs a statement that keeps the connection until its rows have been read. Settles when it has ended. */
  stream(sql: unknown, open: () => RowStream | PromiseLike<RowStream>): Promise<void> {
    return this.#inTurn(() => {
      if (typeof sql === "string" && controlOf(sql, this.#connection.dialect)) {
        throw refusal("it would end the transaction. If it is BEGIN, COMMIT or ROLLBACK, send it as a plain query");
      }
      return sendStream(this.#sender(), async () => (this.#stream = await open()));
    });
  }

  /** The library's transaction around a callback. */
  nest<T>(work: () => T | PromiseLike<T>, isolation?: IsolationLevel, rules: RollbackRules = {}): Promise<T> {
    return this.#inTurn(() => {
      const parent = this.#sender();
      checkOpen(parent);
      checkIsolation(nameIn(parent), isolation, parent.transaction);
      return inSavepoint(nameIn(parent), work, parent, rules).then(deliver) as Promise<T>;
    });
  }

  /** These three are the library's transaction where the application ends it itself. */
  begin(isolation?: IsolationLevel): Promise<unknown> {
    return this.#exclusively(() => this.#apply({ kind: "begin", isolation }));
  }

  commit(): Promise<unknown> {
    return this.#exclusively(() => this.#apply({ kind: "commit" }));
  }

  rollBack(): Promise<unknown> {
    return this.#exclusively(() => this.#apply({ kind: "rollback" }));
  }

  /** The library gives the connection back. What it has left open is given up. */
  release(): void {
    if (this.#isShared) return;
    this.#stream?.close(illegalState("a stream or cursor was still open when its connection was released"));
    if (this.#busy || this.#open.length > 0) void this.#exclusively(() => this.#end(0, false));
  }

  /** A statement counts for the calling code, and for the transaction that the library has open on this connection. */
  #sender(): Scope {
    const caller = senderIn(this.#root);
    const own = this.#open.at(-1)?.scope;
    if (!own || isWithin(caller, own)) return caller;
    checkOpen(caller);
    markUsed(caller);
    return own;
  }

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    if (!this.#busy) return start(step);
    return new Promise((resolve) => void this.#exclusively(async () => resolve(start(step))));
  }

  #exclusively<T>(step: () => Promise<T>): Promise<T> {
    const result = this.#busy ? this.#busy.then(step) : start(step);
    const free = (): void => void (this.#busy === busy && (this.#busy = undefined));
    const busy: Promise<void> = (this.#busy = result.then(free, free));
    return result;
  }

  /** Says whether that was all: otherwise the statement is still to be sent. */
  async #apply(control: TransactionControl): Promise<boolean> {
    const isIdle = this.#open.length === 0;
    switch (control.kind) {
      case "refused":
        throw refusal(control.reason);
      case "begin":
        return this.#begin(control.isolation, undefined);
      case "set":
        if (this.#isShared && isIdle) return false;
        checkIsolation(nameIn(senderIn(this.#root)), control.isolation, this.#root.transaction);
        return true;
      case "commit":
      case "rollback":
        if (isIdle && this.#isShared) throw this.#refuseEnd(control.kind);
        // As on a connection of its own, this does nothing where no transaction is open.
        return this.#end(
          this.#open.findLastIndex(({ name }) => name === undefined),
          control.kind === "commit",
        );
      case "savepoint":
      case "release":
      case "rollbackTo":
        return this.#applySavepoint(control.kind, control.name);
    }
  }

  #refuseEnd(kind: "commit" | "rollback"): Error {
    const error = refusal(
      `${kind.toUpperCase()} has no matching BEGIN. To commit, return from the function. To roll back, throw`,
    );
    const sender = senderIn(this.#root);
    checkOpen(sender);
    if (kind === "rollback") forbidCommit(sender, unexpectedRollback(`${sender.call} sent ROLLBACK`));
    return error;
  }

  async #begin(isolation: IsolationLevel | undefined, name: string | undefined): Promise<true> {
    const parent = this.#sender();
    checkOpen(parent);
    checkIsolation(nameIn(parent), isolation, parent.transaction);
    const scope = newScope("nested", nameIn(parent), parent.transaction, parent);
    const { libraryTransaction } = currentContext();
    if (libraryTransaction) libraryTransaction.scope ??= scope;
    this.#open.push({ scope, name });
    await takeSavepoint(scope);
    return true;
  }

  /** Ends the library's transaction at that index, and those inside it. */
  async #end(index: number, commits: boolean): Promise<true> {
    const ending = index < 0 ? [] : this.#open.splice(index).reverse();
    let failure;
    for (const { scope } of ending) {
      if (!commits || failure) await rollBackNested(scope);
      else if (scope.transaction.state === "open") failure = await commitNested(scope);
      else checkOpen(scope);
    }
    if (failure) throw failure.value;
    return true;
  }

  async #applySavepoint(kind: "savepoint" | "release" | "rollbackTo", name: string): Promise<boolean> {
    const { libraryTransaction } = currentContext();
    if (kind === "savepoint" && libraryTransaction && !libraryTransaction.scope) return this.#begin(undefined, name);
    const index = kind === "savepoint" ? -1 : this.#open.findLastIndex((open) => open.name === name);
    if (index >= 0) return this.#end(index, kind === "release");

    // One that the application's own SQL takes is sent as it is, but must not undo the writes of other work unnoticed.
    const sender = this.#sender();
    checkOpen(sender);
    const named = (sender.transaction.namedSavepoints ??= new Map());
    if (kind === "savepoint") named.set(name, { scope: unitOf(sender), isMixed: false });
    else if (kind === "release") named.delete(name);
    else if (named.get(name)?.isMixed) {
      failTransaction(sender, unexpectedRollback(`the savepoint ${name} covers writes of work that ran beside it`));
    }
    return false;
  }
}

/**
 * For a library that sends BEGIN and COMMIT around a callback. `run` calls the library with the callback that it is
 * given, which runs in the scope of that transaction. So all that it does is undone together, whatever object it uses.
 */
export function aroundCallback<Args extends unknown[], Result>(
  callback: (...args: Args) => unknown,
  run: (callback: (...args: Args) => unknown) => Result,
): Result {
  const context = currentContext();
  if (context.scopes.length === 0 || typeof callback !== "function") return run(callback);
  const libraryTransaction: { scope?: Scope } = {};
  return runInContext({ ...context, libraryTransaction }, () =>
    run((...args) => {
      const { scope } = libraryTransaction;
      return runInContext(scope ? withScope(context, scope) : context, () => callback(...args));
    }),
  );
}

function nameIn({ call }: Scope): string {
  return call.startsWith("a transaction in ") ? call : `a transaction in ${call}`;
}

function refusal(reason: string): Error {
  return illegalState(`this statement cannot run inside a transaction: ${reason}`);
}
