// The entry `aspect-weaver/jest`: hands woven TypeScript to another transformer, such as @swc/jest or babel-jest.
import { createRequire } from "node:module";
import path from "node:path";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { memoize } from "../../transformer/memo.js";
import { Failure } from "../../project/diagnostics.js";
import { hashOf, orElse } from "../../project/files.js";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";

type TransformEntry = string | readonly [name: string, options?: object];

interface JestConfig {
  readonly rootDir?: string;
  readonly preset?: string;
  readonly transform?: Readonly<Record<string, TransformEntry>>;
  readonly projects?: readonly (string | JestConfig)[];
}

const SCRIPTS = "\\.[jt]sx?$";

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
function withAspects<Config extends object>(config: Config, options: HostOptions = {}): Config {
  if (typeof config !== "function") return inJestConfig(config, options);
  const make = config as unknown as (...args: unknown[]) => Promise<object>;
  return (async (...args: unknown[]) => inJestConfig(await make(...args), options)) as Config;
}

/** For Jest. `use` is the transformer to wrap, as it would stand under "transform". */
async function createTransformer(settings: HostOptions & { readonly use?: TransformEntry } = {}): Promise<object> {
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

function inJestConfig<Config extends JestConfig>(config: Config, options: HostOptions): Config {
  if (config.projects) return { ...config, projects: config.projects.map((project) => inProject(project, options)) };
  const root = path.resolve(config.rootDir ?? ".");
  const preset = config.preset === undefined ? undefined : readPreset(config.preset, root);
  // As Jest merges them: the config's own patterns come first, and win.
  const given = (config.transform ?? preset?.transform) && {
    ...config.transform,
    ...preset?.transform,
    ...config.transform,
  };
  const entries = Object.entries(given ?? { [SCRIPTS]: "babel-jest" });
  if (entries.length === 0) refuse(`"transform" is empty, so nothing would be woven. Name a transformer there.`);
  const transform = entries.map(([pattern, entry]) => [pattern, wrap(entry, root, options)]);
  return { ...config, transform: Object.fromEntries(transform) };
}

function inProject(project: string | JestConfig, options: HostOptions): JestConfig {
  if (typeof project !== "string") return inJestConfig(project, options);
  return refuse(`the project ${quote(project)} has a config of its own. Use withAspects there instead.`);
}

function wrap(entry: TransformEntry, root: string, options: HostOptions): TransformEntry {
  const [name, theirs = {}] = typeof entry === "string" ? [entry] : entry;
  if (name.startsWith("aspect-weaver/")) return entry;
  if (/(?:^|[\\/])ts-jest(?:[\\/]|$)/.test(name)) return ["aspect-weaver/ts-jest", { ...theirs, ...options }];
  return ["aspect-weaver/jest", { ...options, use: [name.replace("<rootDir>", root), theirs] }];
}

function readPreset(name: string, root: string): JestConfig {
  const requireThere = createRequire(path.join(root, "package.json"));
  const start = name.replace("<rootDir>", root);
  const candidates = [`${start}/jest-preset`, `${start}/jest-preset.cjs`, `${start}/jest-preset.mjs`, start];
  const found = candidates.map((one) => orElse(() => requireThere.resolve(one), undefined)).find(Boolean);
  const preset = requireThere(found ?? refuse(`cannot find the preset ${quote(name)}.`)) as { default?: JestConfig };
  return preset.default ?? (preset as JestConfig);
}

function refuse(cause: string): never {
  throw new Failure(`aspect-weaver/jest: ${cause}`);
}

// In a module that has named exports, Jest would look only at the default.
export = { createTransformer, withAspects };
