// The entry `aspect-weaver/next`. `next start` loads it too, so it loads the weaver only when a build asks.
import { createRequire } from "node:module";
import path from "node:path";
import { isAtLeast, requiredPackage } from "../../transformer/package-json.js";
import type { HostOptions } from "../../project/plans/targets.js";
import type webpackPlugin from "../webpack/index.js";

interface WebpackConfig {
  readonly plugins?: readonly unknown[];
}

interface NextConfig {
  readonly typescript?: { readonly tsconfigPath?: string };
  readonly turbopack?: { readonly rules?: object };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const SOURCES = "*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}";
const LOADER = path.join(__dirname, "../webpack/loader.js");

/** Takes Next's config, a function that makes it, or a promise of it, and gives the same with the weaver in it. */
function withAspects<Config extends object>(nextConfig: Config = {} as Config, options: HostOptions = {}): Config {
  if (typeof nextConfig === "function") {
    const make = nextConfig as unknown as (...args: unknown[]) => Promise<object>;
    return (async (...args: unknown[]) => withAspects(await make(...args), options)) as Config;
  }
  if (nextConfig instanceof Promise) return nextConfig.then((config: object) => withAspects(config, options)) as Config;
  return { ...nextConfig, ...additionsTo(nextConfig, options) };
}

function additionsTo({ typescript, turbopack, webpack }: NextConfig, given: HostOptions): NextConfig {
  // Turbopack takes plain JSON only.
  const options = JSON.parse(JSON.stringify({ tsconfig: typescript?.tsconfigPath, ...given })) as HostOptions;
  const { ASPECT_PROFILES: cacheKey } = process.env;
  const loader = { loader: LOADER, options: { ...options, ...(cacheKey && { cacheKey }) } };
  const version = requiredPackage("next", process.cwd())?.version ?? "16";
  const hasTurbopackKey = isAtLeast(version, "15.3");
  if (!hasTurbopackKey && process.env.TURBOPACK) {
    const fix = "Upgrade to 15.3, or run Next without Turbopack.";
    process.emitWarning(`aspect-weaver: no advice runs under the Turbopack of Next ${version}. ${fix}`);
  }
  // From Next 16 on, a rule can pass over packages.
  const rule = { loaders: [loader], ...(isAtLeast(version, "16") && { condition: { not: "foreign" } }) };
  const { [SOURCES]: theirs, ...others } = (turbopack?.rules ?? {}) as Record<string, unknown>;
  return {
    // The last loader runs first.
    ...(hasTurbopackKey && {
      turbopack: { ...turbopack, rules: { ...others, [SOURCES]: theirs ? [theirs, rule].flat() : rule } },
    }),
    webpack(base, context): WebpackConfig {
      const config = webpack ? webpack(base, context) : base;
      const plugin = createRequire(__filename)("../webpack/index.js") as typeof webpackPlugin;
      return Object.assign(config, { plugins: [...(config.plugins ?? []), plugin(options)] });
    },
  };
}

export = Object.assign(withAspects, { default: withAspects });
