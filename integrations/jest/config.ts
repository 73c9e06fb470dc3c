// Puts the weaver into a Jest config.
import { createRequire } from "node:module";
import path from "node:path";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { Failure } from "../../project/diagnostics.js";
import { orElse } from "../../project/files.js";
import type { Options } from "../../project/options.js";

export type TransformEntry = string | readonly [name: string, options?: object];

interface JestConfig {
  readonly rootDir?: string;
  readonly preset?: string;
  readonly transform?: Readonly<Record<string, TransformEntry>>;
  readonly projects?: readonly (string | JestConfig)[];
}

const SCRIPTS = "\\.[jt]sx?$";

export function inJestConfig<Config extends JestConfig>(config: Config, options: Options): Config {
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

function inProject(project: string | JestConfig, options: Options): JestConfig {
  if (typeof project !== "string") return inJestConfig(project, options);
  return refuse(`the project ${quote(project)} has a config of its own. Use withAspects there instead.`);
}

function wrap(entry: TransformEntry, root: string, options: Options): TransformEntry {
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
