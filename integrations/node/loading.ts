// The files of a Node process, as the hooks for both kinds of module get them.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isMainThread } from "node:worker_threads";
import { lazy } from "../../transformer/memo.js";
import { Failure } from "../../project/diagnostics.js";
import { TARGETS } from "../../project/plans/targets.js";
import { fileBehind, type WovenFile, WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import type { NodeEnvironment } from "./environment.js";

/** A statement that shows, in what tsx has made of a file, that it was made from the woven text. */
const MARK = '"woven by aspect-weaver"';

export interface LoadedFile extends WovenFile {
  readonly fileName: string;
  /** The code with its source map. */
  readonly text: string;
}

export class Loading {
  readonly files: WovenFiles;
  /** The files that `require` is loading, and has woven code for. Node may ask the other hooks about them too. */
  readonly required = new Set<string>();

  constructor(
    readonly environment: NodeEnvironment,
    givenWarnings?: Map<string, string>,
  ) {
    this.files = new WovenFiles(environment.folder, environment.options, TARGETS[environment.host], givenWarnings);
  }

  /** Undefined for a file that is to run as it is. */
  load(path: string): LoadedFile | undefined {
    // tsx adds queries to paths.
    const fileName = fileBehind(path);
    const woven = fileName && this.files.load(fileName, warn);
    if (!woven) return undefined;
    const code = this.environment.host === "tsx" ? `${woven.code};${MARK};\n` : woven.code;
    return {
      ...woven,
      fileName,
      text: withInlineMap({ code, map: { ...woven.map, sources: [pathToFileURL(fileName).href] } }),
    };
  }
}

export function checkWoven(compiled: string, fileName: string): void {
  if (compiled.includes(MARK)) return;
  throw new Error(
    `aspect-weaver: ${fileName} was compiled without its advice, by a loader that read it in some other way. ` +
      "Upgrade tsx, or run with aspect-weaver/register alone.",
  );
}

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

const overrides = new Map<string, string>();

/** tsx has no hook for its input, and reads a CommonJS file by itself. So its next read of that file gets this text. */
export function overrideNextRead(fileName: string, text: string): void {
  interceptReads();
  overrides.set(fileName, text);
}

/** Gives the text that the next read would have got. */
export function endOverride(path: unknown): string | undefined {
  if (overrides.size === 0) return undefined;
  const fileName = path instanceof URL && path.protocol === "file:" ? fileURLToPath(path) : String(path);
  const text = overrides.get(fileName);
  overrides.delete(fileName);
  return text;
}

const interceptReads = lazy(() => {
  const { readFileSync } = fs;
  const { readFile } = fs.promises;
  const overrideFor = ([path, encoding]: unknown[]): string | undefined =>
    encoding === "utf8" ? endOverride(path) : undefined;
  Object.assign(fs, {
    readFileSync: (...args: Parameters<typeof readFileSync>) => overrideFor(args) ?? readFileSync(...args),
  });
  Object.assign(fs.promises, {
    readFile: async (...args: Parameters<typeof readFile>) => overrideFor(args) ?? readFile(...args),
  });
  syncBuiltinESMExports();
});
