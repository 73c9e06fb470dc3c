// TypeScript 7.1 and later run in a process of their own, which answers questions over a pipe.
import type * as Ast from "typescript-native/ast" with { "resolution-mode": "import" };
import type * as Fs from "typescript-native/fs" with { "resolution-mode": "import" };
import type * as Sync from "typescript-native/sync" with { "resolution-mode": "import" };

export type { Ast, Fs, Sync };

/** The entries of the project's own `typescript` package. */
export interface NativeModules {
  readonly ast: typeof Ast;
  readonly fs: typeof Fs;
  readonly sync: typeof Sync;
}

export const LOST_COMPILER =
  "TypeScript's native process has crashed or was killed, so nothing was woven. " +
  "If it happens again, set ASPECT_WEAVER_NATIVE=0 to do without it.";

/** Whether a question failed because the process is gone, or has given up on it. */
export function isLostCompiler(thrown: unknown): boolean {
  const { code = "", message = "" } = (thrown ?? {}) as Partial<NodeJS.ErrnoException>;
  return (
    ["EPIPE", "ECONNRESET", "EOF"].includes(code) || /^Unexpected EOF while reading from child|^panic:/.test(message)
  );
}
