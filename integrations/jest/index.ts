// The entry `aspect-weaver/jest`: hands woven TypeScript to another transformer, such as @swc/jest or babel-jest.
import { createRequire } from "node:module";
import path from "node:path";
import { memoize } from "../../transformer/memo.js";
import { Failure } from "../../project/diagnostics.js";
import { hashOf, orElse } from "../../project/files.js";
import type { Options } from "../../project/options.js";
import { TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { inJestConfig, type TransformEntry } from "./config.js";

interface JestOptions {
  readonly config: { readonly rootDir: string };
  readonly configString: string;
  readonly cacheFS?: unknown;
  readonly transformerConfig?: unknown;
}

type Request = [text: string, fileName: string, options: JestOptions];

interface Transformer {
  readonly canInstrument?: boolean | undefined;
  getCacheKey?(...request: Request): string;
  process(...request: Request): unknown;
  processAsync?(...request: Request): Promise<unknown>;
  createTransformer?(options: unknown): Transformer | Promise<Transformer>;
}

/** Adds the weaver to each transformer of a Jest config, or of the one that a function makes. */
function withAspects<Config extends object>(config: Config, options: Options = {}): Config {
  if (typeof config !== "function") return inJestConfig(config, options);
  const make = config as unknown as (...args: unknown[]) => Promise<object>;
  return (async (...args: unknown[]) => inJestConfig(await make(...args), options)) as Config;
}

/** For Jest. `use` is the transformer to wrap, as it would stand under "transform". */
async function createTransformer(settings: Options & { readonly use?: TransformEntry } = {}): Promise<object> {
  const { use = "babel-jest", ...options } = settings;
  const [name, transformerConfig = {}] = typeof use === "string" ? [use] : use;
  const loaded = loadTransformer(name);
  const inner = (await loaded.createTransformer?.(transformerConfig)) ?? loaded;
  const filesIn = memoize((rootDir: string) => {
    const tsconfig = options.tsconfig?.replace("<rootDir>", rootDir);
    return new WovenFiles(rootDir, { ...options, tsconfig }, TARGETS.compiler);
  });

  let lastFiles: unknown;
  const woven = (...[text, fileName, given]: Request): Request => {
    const files = filesIn(given.config.rootDir);
    // Jest makes a new one for each test file.
    if (given.cacheFS !== lastFiles) files.refresh();
    lastFiles = given.cacheFS;
    const file = files.load(fileName, (message) => process.stderr.write(`${message}\n`), text);
    return [file ? withInlineMap(file) : text, fileName, { ...given, transformerConfig }];
  };
  return {
    canInstrument: inner.canInstrument,
    getCacheKey(...given): string {
      const request = woven(...given);
      const [text, fileName, { configString }] = request;
      return hashOf(JSON.stringify([text, fileName, inner.getCacheKey?.(...request) ?? configString]));
    },
    process: (...request) => inner.process(...woven(...request)),
    processAsync: async (...request) => (inner.processAsync ?? inner.process).apply(inner, woven(...request)),
  } satisfies Transformer;
}

/** From the project, or from Jest itself, which brings babel-jest. */
function loadTransformer(name: string): Transformer {
  const places = [
    path.resolve("package.json"),
    ...Object.keys(require.cache).filter((one) => /jest-config[\\/]build/.test(one)),
  ];
  const found = places.map((from) => orElse(() => createRequire(from).resolve(name), undefined)).find(Boolean);
  if (!found) throw new Failure(`aspect-weaver/jest cannot find the transformer '${name}'. Install it.`);
  const exported = createRequire(found)(found) as Transformer & { default?: Transformer };
  return exported.default ?? exported;
}

// In a module that has named exports, Jest would look only at the default.
export = { createTransformer, withAspects };
