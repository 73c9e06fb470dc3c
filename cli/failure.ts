import type { Diagnostic } from "./diagnostics.js";

/** Ends a command that cannot do its work. The user sees the message and the diagnostics, and no stack. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}

/** An error from the file system, whose message names the cause and the path. */
export function isSystemError(thrown: unknown): thrown is NodeJS.ErrnoException {
  return thrown instanceof Error && "syscall" in thrown;
}
