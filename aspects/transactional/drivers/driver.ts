// What the drivers share. Each is typed by the members that it uses, so that no library becomes a dependency.
import { errorMonitor } from "node:events";
import {
  type Connection,
  type DatabaseAdapter,
  type DriverConnection,
  ISOLATION_LEVELS,
  type IsolationLevel,
} from "../adapter.js";
import { currentContext, OUTSIDE, runInContext } from "../context.js";
import type { Session } from "../session.js";
import type { RowStream } from "../statements.js";

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that each library's overloads fit */
export type Method<Result = unknown> = (...args: any[]) => Result;

/** As much of Node's `EventEmitter` and `Readable` as is used. The package's types load without those of Node. */
export interface Emitter {
  on: Method<this>;
  once: Method<this>;
  prependOnceListener: Method<this>;
  off: Method<this>;
  emit: Method<boolean>;
  listeners: Method<unknown[]>;
}

export interface ReadableRows extends Emitter {
  push: Method<boolean>;
  destroy(reason: Error): unknown;
}

export interface Library {
  /** As in "useDatabase takes …". */
  readonly title: string;
  readonly recognises: (db: object) => boolean;
  /** Throws if the object cannot be served. */
  driverOf(db: object): Driver;
}

/** All that the package knows of one library. It is the adapter, and it is what `useDatabase` works with. */
export interface Driver<Native = unknown> extends DatabaseAdapter {
  /** What the connections come from. Two objects with one source are one database. */
  readonly source: object;
  /** Checks the hook points and sets the hooks. Gives the function that removes them. */
  attach(router: Router<Native>): () => void;
}

/** Tells a driver's hooks where the statements of the calling code belong. */
export interface Router<Native = unknown> {
  /** The shared session of its transaction. `undefined` outside one. */
  session(): Session<Native> | undefined;
  /** Whether it has left a transaction that is still open. It must then go through one of the two below. */
  holdsConnection(): boolean;
  /** Limits the wait for a connection. One that comes too late is given back. */
  acquire<T>(get: () => Promise<T>, giveBack: (connection: T) => unknown): Promise<T>;
  /** The same where the library does not show that wait: the statement gets a transaction to itself. */
  inOwnTransaction<T>(statement: (session: Session<Native>) => PromiseLike<T>, isolation?: IsolationLevel): Promise<T>;
}

/** The `work` of an adapter, as a driver calls it. */
export type DriverWork<Native> = (connection: DriverConnection<Native>) => Promise<void>;

export function forDriver<Native>(work: (connection: Connection) => Promise<void>): DriverWork<Native> {
  return work as unknown as DriverWork<Native>;
}

/** A library that talks to the server itself, on whose connections others build. */
export interface SqlClient<Native> {
  readonly dialect: "postgres" | "mysql";
  /** The statements that begin a transaction. */
  begin(isolation: IsolationLevel | undefined, readOnly: boolean | undefined): string[];
  execute(native: Native, sql: string): Promise<unknown>;
  /** An object like `session.native`, whose statements go through the session. */
  over(session: Session<Native>): Native;
}

/** A connection that is out of its pool. */
export interface Lease<Native> {
  readonly native: Native;
  release(isBroken: boolean): unknown;
}

/** The `begin` of a driver over a pool of that client's connections. */
export function beginOn<Native extends Emitter>(
  client: SqlClient<Native>,
  source: object,
  acquire: () => Promise<Lease<Native>>,
  handleOf: (session: Session<Native>) => unknown,
): Driver["begin"] {
  return async (work, isolation, readOnly) => {
    const { native, release } = await acquire();
    const execute = (sql: string): Promise<unknown> => client.execute(native, sql);
    let isBroken = false;
    // Without a listener, a connection that breaks while it is out of the pool ends the process.
    const markBroken = (): void => void (isBroken = true);
    native.on("error", markBroken);
    try {
      for (const sql of client.begin(isolation, readOnly)) await execute(sql);
      const { dialect } = client;
      await forDriver<Native>(work)({ source, native, dialect, execute, handle: (_, session) => handleOf(session) });
      await execute("commit");
    } catch (error) {
      await execute("rollback").catch(markBroken);
      throw error;
    } finally {
      if (!isBroken) native.off("error", markBroken);
      release(isBroken);
    }
  };
}

/** Replaces methods of the library's objects, and puts them back. */
export class Hooks {
  readonly #library: string;
  readonly #undo: (() => void)[] = [];

  constructor(library: string) {
    this.#library = library;
  }

  /** Refuses a version of the library that lacks one of these methods. */
  require(owner: unknown, ...names: string[]): void {
    const missing = names.find((name) => typeof (owner as Record<string, unknown> | undefined)?.[name] !== "function");
    if (missing === undefined) return;
    this.remove();
    throw unknownVersion(this.#library, missing);
  }

  /** `hook` gets the original, bound to the receiver, then the arguments and the receiver. */
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any -- each hook states the types that it expects */
  set(owner: object, name: string, hook: (original: Method<any>, args: any, receiver: any) => unknown): void {
    this.require(owner, name);
    const methods = owner as Record<string, Method>;
    const original = methods[name] as Method;
    const before = Object.getOwnPropertyDescriptor(owner, name);
    let isActive = true;
    const hooked = function (this: unknown, ...args: unknown[]): unknown {
      return isActive ? hook((...given) => original.apply(this, given), args, this) : original.apply(this, args);
    };
    Object.defineProperty(owner, name, {
      value: hooked,
      configurable: true,
      writable: true,
      enumerable: before?.enumerable ?? false,
    });
    this.#undo.push(() => {
      isActive = false;
      // Another hook may have been set over this one.
      if (methods[name] !== hooked) return;
      if (before) Object.defineProperty(owner, name, before);
      else delete methods[name];
    });
  }

  readonly remove = (): void => {
    for (const undo of this.#undo.splice(0).reverse()) undo();
  };
}

/**
 * Runs a pool's own code outside any transaction. A socket keeps the async context in which it was opened, and a pool
 * calls back those that wait in the context of whoever releases. Neither may lead into a stranger's transaction.
 */
export function withoutTransactions(original: Method, args: unknown[]): unknown {
  return currentContext() === OUTSIDE ? original(...args) : runInContext(OUTSIDE, () => original(...args));
}

/** Gives a promise's outcome to a callback in Node's style if there is one, and else the promise. */
export function calledBack<T>(
  promise: Promise<T>,
  callback: unknown,
  argsOf = (value: T): unknown[] => [value],
): unknown {
  if (typeof callback !== "function") return promise;
  // What the callback throws is an uncaught exception, as it is without a transaction.
  promise.then(
    (value) => process.nextTick(callback, null, ...argsOf(value)),
    (error: unknown) => process.nextTick(callback, error),
  );
  return undefined;
}

/** An object that is `original` in all but `members`. Its other methods run on the original. */
export function facade<T extends object>(original: T, members: object): T {
  return new Proxy(original, {
    get(target, key) {
      if (Object.hasOwn(members, key)) return Reflect.get(members, key);
      const value: unknown = Reflect.get(target, key);
      const isMethod = typeof value === "function" && key !== "constructor" && !Object.hasOwn(target, key);
      return isMethod ? value.bind(target) : value;
    },
  });
}

/** Like `facade`, but the other methods run on the new object, and so use `members`. */
export function overlay<T extends object>(original: T, members: object): T {
  return Object.create(original, Object.getOwnPropertyDescriptors(members)) as T;
}

/** Has the listeners run in the transaction of the calling code, and not in the context of the socket. */
export function bindListeners(emitter: Pick<Emitter, "emit">): void {
  const context = currentContext();
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args) => runInContext(context, () => emit(...args));
}

/** The connection is free once the last row is in the stream's buffer, though it may not have been read. */
export function rowStreamOf(stream: ReadableRows): RowStream {
  let isOver = false;
  bindListeners(stream);
  const ended = new Promise<void>((resolve, reject) => {
    const end = (): void => {
      isOver = true;
      resolve();
    };
    const push = stream.push.bind(stream);
    stream.push = (row, encoding) => (row === null && end(), push(row, encoding));
    stream.once(errorMonitor, reject).once("close", end);
  });
  return { ended, close: (reason) => void (isOver || destroyWith(stream, reason)) };
}

/** A stream that nobody reads is not to end the process. */
export function destroyWith(stream: ReadableRows, reason: Error): void {
  if (stream.listeners("data").length === 0) stream.on("error", ignore);
  stream.destroy(reason);
}

/** From a library's own spelling, such as `READ COMMITTED` or `ReadCommitted`. Of its other levels, none is weak. */
export function isolationOf(level: unknown): IsolationLevel | undefined {
  if (typeof level !== "string") return undefined;
  const letters = level.replace(/\W/g, "").toLowerCase();
  return ISOLATION_LEVELS.find((known) => known.replace(" ", "") === letters) ?? "serializable";
}

/** For libraries that throw the error of a failed rollback in place of the one that caused it. */
export async function keepingFirstError<Handle>(
  begin: (work: (handle: Handle) => Promise<void>) => PromiseLike<unknown>,
  work: (handle: Handle) => Promise<void>,
): Promise<void> {
  let first: { readonly error: unknown } | undefined;
  try {
    await begin((handle) =>
      work(handle).catch((error: unknown) => {
        first = { error };
        throw error;
      }),
    );
  } catch (error) {
    throw first ? first.error : error;
  }
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === "function");
}

export function ignore(): void {}

export function unsuitable(caller: string, need: string): TypeError {
  return new TypeError(`aspect-weaver: ${caller} needs ${need}.`);
}

export function unknownVersion(library: string, missing: string): TypeError {
  return new TypeError(
    `aspect-weaver: this version of ${library} is not supported: it has no ${missing}. ` +
      "docs/reference/aspects/databases.md lists the versions that are.",
  );
}
