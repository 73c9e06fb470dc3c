// ts-jest takes its transformers from files. This one hands back the transformer that it is given.
import type * as TS from "typescript";

type Transformer = TS.TransformerFactory<TS.SourceFile>;

export const name = "aspect-weaver";
/** The weaver adds to each file's cache key by itself. */
export const version = 1;

export function factory(_: unknown, options: { readonly transformer: Transformer }): Transformer {
  return options.transformer;
}
