// The loaders that need more than to be given the woven JavaScript.
import type * as TS from "typescript";
import { NAME } from "../bundled-project.js";
import type { Loader } from "./types.js";

export function isLoader(name: string): (loader: Loader) => boolean {
  return ({ loader }) => loader.split(/[\\/]/).includes(name);
}

/** ts-loader checks the types of what it is given, so it gets the source, and the weaver as a transformer. */
export function handOverToTsLoader(loaders: Loader[], transformer: TS.TransformerFactory<TS.SourceFile>): void {
  const tsLoader = loaders.find(isLoader("ts-loader"));
  const options = tsLoader?.options ?? {};
  if (!tsLoader || typeof options === "string" || typeof options.getCustomTransformers === "string") return;

  const theirs = options.getCustomTransformers as ((...args: unknown[]) => TS.CustomTransformers) | undefined;
  const getCustomTransformers = (...args: unknown[]): TS.CustomTransformers => {
    const transformers = theirs?.(...args);
    return { ...transformers, before: [transformer, ...(transformers?.before ?? [])] };
  };
  loaders[loaders.indexOf(tsLoader)] = { ...tsLoader, options: { ...options, getCustomTransformers } };

  // Under `--watch`, ts-loader fails if any loader runs before it, so the weaver's cannot even stay idle.
  const own = loaders.findIndex(
    (loader) => typeof loader.options === "object" && loader.options?.plugin?.name === NAME,
  );
  if (own >= 0) loaders.splice(own, 1);
}
