// Weaves what `import` loads. Node calls these hooks in a thread of their own, or, from 24.11 on, in the program's.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Plans } from "../../project/plans/plan-cache.js";
import type { NodeEnvironment } from "./environment.js";
import { checkWoven, endOverride, type LoadedFile, Loading, overrideNextRead } from "./loading.js";
import { findSource, missingFileOf } from "./resolve.js";

/** A promise in the hooks' own thread. */
type Soon<T> = T | Promise<T>;
type Next<Context, Result> = (subject: string, context: Context) => Soon<Result>;

let loading: Loading;
let entry: string | undefined;

export interface HookData {
  readonly environment: NodeEnvironment;
  readonly givenWarnings: Map<string, string>;
  readonly plans: Plans | undefined;
}

export function initialize(data: HookData | Loading): void {
  loading = data instanceof Loading ? data : new Loading(data.environment, data.givenWarnings);
  if ("plans" in data) loading.files.main.adopt(data.plans);
}

export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext, ResolveFnOutput>,
): Soon<ResolveFnOutput> {
  if (loading.environment.host === "tsx") return next(specifier, context);
  const { parentURL } = context;
  if (parentURL === undefined) return then(next(specifier, context), (found) => ((entry = found.url), found));

  const guess = (thrown: unknown): ResolveFnOutput => {
    const from = fileOf(parentURL);
    const meant = [specifier, missingFileOf(thrown) ?? specifier];
    const [found] = meant.flatMap((one) => (from && findSource(one, from, loading.files.main.first())) || []);
    if (found) return { url: pathToFileURL(found).href, shortCircuit: true };
    throw thrown;
  };
  try {
    const found = next(specifier, context);
    return found instanceof Promise ? found.catch(guess) : found;
  } catch (thrown) {
    return guess(thrown);
  }
}

export function load(
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext, LoadFnOutput>,
): Soon<LoadFnOutput> {
  const path = fileOf(url);
  const loaded = path && loading.load(path);
  if (!loaded) return next(url, context);
  if (loaded.format === "commonjs" && loading.required.has(path)) return next(url, context);
  const { host, checksModules } = loading.environment;
  if (host === "tsx") return handToTsx(loaded, context, (given) => next(url, given));

  // A CommonJS module that comes with its source gets a lesser `require`. An import needs the source, for its names.
  const source = loaded.format === "commonjs" && url === entry ? undefined : loaded.text;
  const own = { format: loaded.format, source, shortCircuit: true };
  return checksModules ? then(next(url, context), (theirs) => (loaded.isWoven ? own : theirs)) : own;
}

/** tsx may be the next hook or the one before. Node's own, at the end, takes the source that it is given. */
function handToTsx(
  { fileName, text, map }: LoadedFile,
  context: LoadHookContext,
  next: (context: LoadHookContext) => Soon<LoadFnOutput>,
): Soon<LoadFnOutput> {
  overrideNextRead(fileName, text);
  return then(
    next(context.format === "commonjs" ? context : Object.assign({}, context, { source: text })),
    (result) => {
      if (!result.format?.startsWith("commonjs")) endOverride(fileName);
      if (!result.source) return result;
      const source = typeof result.source === "string" ? result.source : new TextDecoder().decode(result.source);
      if (source.replace(/^\ufeff/, "") === map.sourcesContent[0]) return { ...result, source: text };
      checkWoven(source, fileName);
      return result;
    },
  );
}

function fileOf(url: string): string | undefined {
  return url.startsWith("file:") ? fileURLToPath(url) : undefined;
}

function then<T, U>(value: Soon<T>, use: (value: T) => U): Soon<U> {
  return value instanceof Promise ? value.then(use) : use(value);
}
