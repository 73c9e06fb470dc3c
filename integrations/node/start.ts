// The start of a program that is woven as it loads.
import fs from "node:fs";
import { isMainThread } from "node:worker_threads";
import { Failure } from "../../project/diagnostics.js";
import type { WovenFiles } from "../../project/plans/woven-files.js";

/** At once, from any thread. */
export function warn(message: string): void {
  fs.writeSync(2, `${message}\n`);
}

/** An error stops the run before any of the program has run. */
export function planAhead(files: WovenFiles, beforeExit: () => void): void {
  try {
    const { tsconfig, warnings, errors } = files.main.first();
    files.giveWarnings(tsconfig, warnings, isMainThread ? warn : () => {});
    if (errors) throw new Failure(errors);
    files.main.release();
  } catch (thrown) {
    if (!(thrown instanceof Failure) || !isMainThread) throw thrown;
    warn(thrown.message);
    beforeExit();
    process.exit(1);
  }
}
