// The errors of the transaction manager, and what it reads from those of a database.
import { isObject } from "../errors.js";
import { withCauses } from "../handled-errors.js";

/** The `code` of the error that left-over work gets. */
export const TRANSACTION_ENDED = "TRANSACTION_ENDED";

export function endedError(reason: string): Error {
  return codedError(TRANSACTION_ENDED, reason);
}

export function unexpectedRollback(reason: string, cause?: unknown): Error {
  return codedError("UNEXPECTED_ROLLBACK", `the transaction was rolled back, because ${reason}`, { cause });
}

export function illegalState(reason: string): Error {
  return codedError("ILLEGAL_TRANSACTION_STATE", reason);
}

export function acquireTimeout(reason: string): Error {
  return codedError("ACQUIRE_TIMEOUT", reason);
}

function codedError(code: string, reason: string, options?: ErrorOptions): Error {
  return Object.assign(new Error(`aspect-weaver: ${reason}.`, options), { code });
}

/** Of SQL, and of Prisma. Only a new transaction can get past one. */
export function isSerializationFailure(error: unknown): boolean {
  return codesOf(error).some((code) => code === "40001" || code === "P2034");
}

/**
 * The classes of SQLSTATE for bad data, a broken constraint, the transaction's state, a rollback and a trigger's own
 * error. 40003 is left out, which means "completion unknown". Then the like of Prisma and of SQLite.
 */
const REFUSAL = /^((22|23|25|27|44|P0)\w{3}|40(?!003)\w{3}|P20(02|03|04|34)|SQLITE_(BUSY|CONSTRAINT)\w*)$/;

/** Whether a failure of COMMIT is the server's answer that it has not committed. */
export function isRefusedCommit(error: unknown): boolean {
  return codesOf(error).some((code) => REFUSAL.test(code));
}

/** What the libraries keep of a database's error, at whatever depth they wrap it. */
interface DatabaseError {
  readonly code?: unknown;
  readonly sqlState?: unknown;
  readonly originalCode?: unknown;
  readonly state?: unknown;
  readonly meta?: { readonly code?: unknown; readonly driverAdapterError?: { readonly cause?: unknown } };
}

function codesOf(error: unknown): string[] {
  try {
    return (withCauses(error) as (DatabaseError | undefined)[])
      .flatMap((cause) => [cause, cause?.meta, cause?.meta?.driverAdapterError?.cause])
      .filter(isObject)
      .flatMap(({ code, sqlState, originalCode, state }: DatabaseError) => [code, sqlState, originalCode, state])
      .filter((code) => typeof code === "string" || typeof code === "number")
      .map(String);
  } catch {
    return []; // A getter that throws must not take the place of the error.
  }
}
