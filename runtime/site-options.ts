// The options that a config entry and annotations give to an aspect at one join point. They are kept by its signature,
// which woven code makes once, so a call pays nothing to carry them.
import { shared } from "./state.js";
import type { Signature } from "./types.js";

/** The `options` of a config entry, or a function that gives the argument of an annotation. */
export type OptionsLayer = object | (() => unknown);

/** By the name of each aspect. A later layer goes over an earlier one. */
type LayersByAspect = Readonly<Record<string, readonly OptionsLayer[]>>;

const layersBySignature = /* @__PURE__ */ shared("site options", () => new WeakMap<Signature, LayersByAspect>());

export function withOptions(signature: Signature, layers: LayersByAspect): Signature {
  layersBySignature().set(signature, layers);
  return signature;
}

export function layersAt(signature: Signature, aspect: string): readonly OptionsLayer[] {
  return layersBySignature().get(signature)?.[aspect] ?? [];
}
