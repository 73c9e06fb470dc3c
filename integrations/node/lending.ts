// tsx has no hook for its input, and reads a CommonJS file by itself. So its next read of that file gets woven text.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { fileURLToPath } from "node:url";
import { lazy } from "../../transformer/memo.js";

const lent = new Map<string, string>();

export function lend(fileName: string, text: string): void {
  intercept();
  lent.set(fileName, text);
}

/** Ends the loan, and gives its text. */
export function takeBack(path: unknown): string | undefined {
  if (lent.size === 0) return undefined;
  const fileName = path instanceof URL && path.protocol === "file:" ? fileURLToPath(path) : String(path);
  const text = lent.get(fileName);
  lent.delete(fileName);
  return text;
}

const intercept = lazy(() => {
  const { readFileSync } = fs;
  const { readFile } = fs.promises;
  const lentFor = ([path, encoding]: unknown[]): string | undefined =>
    encoding === "utf8" ? takeBack(path) : undefined;
  Object.assign(fs, {
    readFileSync: (...args: Parameters<typeof readFileSync>) => lentFor(args) ?? readFileSync(...args),
  });
  Object.assign(fs.promises, {
    readFile: async (...args: Parameters<typeof readFile>) => lentFor(args) ?? readFile(...args),
  });
  syncBuiltinESMExports();
});
