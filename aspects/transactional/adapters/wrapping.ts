// What the adapters share. Each is typed by the members that it uses, so that no library becomes a dependency.
import type { Connection, Send } from "../adapter.js";

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that each library's overloads fit */
export type Method<Result = unknown> = (...args: any[]) => Result;

/** An object that is `original` in all but `members`. */
export function overlay<T extends object>(original: T, members: object): T {
  return Object.create(original, Object.getOwnPropertyDescriptors(members)) as T;
}

/** Those of the named methods that `original` has, each run through `send`. */
export function sentMethods(original: object, names: readonly string[], send: Send): Record<string, Method> {
  const methods = original as Record<string, Method | undefined>;
  const sent =
    (name: string) =>
    async (...args: unknown[]) =>
      send(() => methods[name]?.(...args));
  return Object.fromEntries(names.filter((name) => methods[name]).map((name) => [name, sent(name)]));
}

/**
 * PostgreSQL aborts a transaction at its first SQL error, even one that is caught, and then answers `commit` by rolling
 * back. Most libraries take that for a success. One more statement makes it fail.
 */
export async function workAndConfirm(
  work: (connection: Connection) => Promise<void>,
  connection: Required<Connection>,
): Promise<void> {
  await work(connection);
  await connection.execute("select 1");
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

export function unsuitable(adapter: string, need: string): TypeError {
  return new TypeError(`aspect-weaver: ${adapter} needs ${need}.`);
}
