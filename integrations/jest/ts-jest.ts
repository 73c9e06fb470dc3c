// The entry `aspect-weaver/ts-jest`: ts-jest with the weaver in it, and with the weaving in its cache keys.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import path from "node:path";
import { memoize } from "../../transformer/memo.js";
import { Failure } from "../../project/diagnostics.js";
import { TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";

/** Those of ts-jest, and `config`: the path of the config, relative to the tsconfig. */
interface Options {
  readonly config?: string;
  readonly tsconfig?: unknown;
  readonly useESM?: boolean;
  readonly astTransformers?: { readonly before?: readonly unknown[] };
}

type Request = [text: string, fileName: string, options: { config: { rootDir: string }; cacheFS?: unknown }];

interface JestTransformer {
  getCacheKey(...request: Request): string;
  process(...request: Request): unknown;
  processAsync(...request: Request): Promise<unknown>;
}

function createTransformer(options: Options = {}): JestTransformer {
  const inFolder = memoize((rootDir: string) => createWeavingTsJest(rootDir, options));
  const serving = ([, , { config }]: Request): JestTransformer => inFolder(config.rootDir);
  return {
    getCacheKey: (...request) => serving(request).getCacheKey(...request),
    process: (...request) => serving(request).process(...request),
    processAsync: (...request) => serving(request).processAsync(...request),
  };
}

function createWeavingTsJest(rootDir: string, { config, ...options }: Options): JestTransformer {
  const files = openFiles(rootDir, { config, ...options });
  const warn = (message: string): void => void process.stderr.write(`${message}\n`);
  const weaver = {
    path: path.join(__dirname, "ast-transformer.js"),
    options: { transformer: files.transformer(warn) },
  };
  const before = [weaver, ...(options.astTransformers?.before ?? [])];
  const tsJest = loadTsJest(rootDir).createTransformer({
    ...options,
    astTransformers: { ...options.astTransformers, before },
  });

  let lastFiles: unknown;
  return {
    getCacheKey(...request): string {
      const [, fileName, { cacheFS }] = request;
      // Jest makes a new one for each test file.
      if (cacheFS !== lastFiles) files.refresh();
      lastFiles = cacheFS;
      return createHash("sha1")
        .update(tsJest.getCacheKey(...request))
        .update(files.fingerprint(fileName, warn))
        .digest("hex");
    },
    process: (...request) => tsJest.process(...request),
    processAsync: (...request) => tsJest.processAsync(...request),
  };
}

/** Jest makes a transformer for each pattern, and ts-jest keeps the settings of the first. So they share one plan. */
const opened = new Map<string, WovenFiles>();

function openFiles(folder: string, { config, tsconfig: given, useESM }: Options): WovenFiles {
  const tsconfig = typeof given === "string" ? given.replace("<rootDir>", folder) : undefined;
  const target = useESM ? TARGETS.tsJestForEsm : TARGETS.tsJest;
  const key = JSON.stringify([folder, tsconfig, config, target]);
  const files = opened.get(key) ?? new WovenFiles(folder, { tsconfig, config }, target);
  opened.set(key, files);
  return files;
}

interface TsJest {
  createTransformer(options: object): JestTransformer;
}

function loadTsJest(rootDir: string): TsJest {
  const requireThere = createRequire(path.join(rootDir, "package.json"));
  try {
    requireThere.resolve("ts-jest");
  } catch {
    throw new Failure("aspect-weaver/ts-jest needs ts-jest. Install it with 'npm install -D ts-jest'.");
  }
  return (requireThere("ts-jest") as { default: TsJest }).default;
}

export = { createTransformer };
