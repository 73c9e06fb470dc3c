import fs from "node:fs";
import { normalize } from "node:path";
import { isAtLeast } from "../../transformer/package-json.js";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { planAhead, warn } from "../node/loading.js";

interface Loaded {
  readonly contents: string;
  readonly loader: string;
}

interface Builder {
  /** Only `Bun.build` has one. */
  readonly config?: { readonly tsconfig?: string };
  onLoad(options: { filter: RegExp }, callback: (args: { path: string }) => Loaded | undefined): void;
}

export interface BunPlugin {
  readonly name: string;
  setup(builder: unknown): void;
}

const SOURCES = /^(?!.*[\\/]node_modules[\\/]).*\.[cm]?[jt]sx?$/;

export function bunPlugin(folder: string, options: HostOptions): BunPlugin {
  const setup = (builder: Builder): void => {
    const files = new WovenFiles(folder, { tsconfig: builder.config?.tsconfig, ...options }, TARGETS.compiler);
    if (builder.config) builder.onLoad({ filter: SOURCES }, ({ path }) => load(files, path));
    else setUpRuntime(builder, files);
  };
  return { name: "aspect-weaver", setup };
}

/** Bun ignores the source map of what a plugin gives it. The lines are the same without. */
function load(files: WovenFiles, path: string): Loaded | undefined {
  const woven = files.load(path, warn);
  return woven && asBunTakes(woven.code, path);
}

function asBunTakes(contents: string, path: string): Loaded {
  return { contents, loader: /\.tsx$/.test(path) ? "tsx" : /ts$/.test(path) ? "ts" : "jsx" };
}

function setUpRuntime(builder: Builder, files: WovenFiles): void {
  const isWatching = process.execArgv.some((flag) => flag === "--watch" || flag === "--hot");
  // A watching Bun outlives an error, if it comes from a file.
  if (!isWatching) planAhead(files, () => {});
  const canDecline = isAtLeast(String(process.versions.bun), "1.5");
  const loaded = new Set<string>();
  const followed = new Set<string>();

  builder.onLoad({ filter: canDecline ? SOURCES : narrowFilter(files) }, ({ path }) => {
    // `--hot` loads all files again, but not this plugin, and forgets what it watched.
    if (loaded.has(path)) {
      for (const names of [loaded, followed]) names.clear();
      files.refresh();
    }
    loaded.add(path);
    try {
      return load(files, path) ?? (canDecline ? undefined : asBunTakes(fs.readFileSync(path, "utf8"), path));
    } finally {
      if (isWatching) follow(files.watched.files, followed);
    }
  });
}

/** An earlier Bun takes all that comes through a plugin for an ES module, so JavaScript is kept out unless it is woven. */
function narrowFilter(files: WovenFiles): RegExp {
  const woven = Object.entries(files.main.first().files).flatMap(([path, { isWoven }]) => (isWoven ? path : []));
  for (const path of woven.filter((one) => one.endsWith(".cts"))) {
    warn(`warning TS97040: ${path} gets no advice, because a plugin cannot load CommonJS before Bun 1.5. Upgrade Bun.`);
  }
  const names = woven
    .filter((path) => /jsx?$/.test(path))
    .map((path) => `|^${normalize(path).replace(/\W/g, "\\$&")}$`);
  return new RegExp(`^(?!.*[\\\\/]node_modules[\\\\/]).*\\.m?tsx?$${names.join("")}`);
}

/** Bun watches what is imported. As text and with a query, a file is neither run nor mistaken for its module. */
function follow(fileNames: readonly string[], followed: Set<string>): void {
  for (const fileName of fileNames.filter((name) => !followed.has(name))) {
    followed.add(fileName);
    import(`${fileName}?watched`, { with: { type: "text" } }).catch(() => {});
  }
}
