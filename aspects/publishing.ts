// The entry `aspect-weaver/options`: what an aspect of another package needs to take options as the bundled ones do.
import { type AspectAnnotation, aspectAnnotation } from "../runtime/aspect-annotations.js";
import { joinCopies } from "./copies.js";

export { type OptionRules, Options } from "./options.js";
export type { AspectAnnotation };

/**
 * Makes the annotation of an aspect, which takes the options of its constructor. The names are those of its manifest.
 *
 * @example
 * export const Audited = defineAspectAnnotation(Audit, { name: "audit", annotation: "Audited" });
 */
export function defineAspectAnnotation<Name extends string, Given>(
  type: new (options: Given) => object,
  { name, annotation }: { readonly name: Name; readonly annotation: string },
): AspectAnnotation<Name, NonNullable<Given>> {
  joinCopies(type, name);
  return joinCopies(aspectAnnotation(annotation, name), name);
}
