import type { AnnotationIndex, AnnotationName, WrittenAnnotation } from "../../model/annotations.js";
import type { ProgramContext } from "../context.js";
import { pathOf } from "../modules/packages.js";
import { findLost } from "./lost.js";
import { markersByName, mayHaveAspectAnnotations, mayHaveInheritedMarkers, mayHaveMarkers } from "./markers.js";
import { findWritten } from "./written.js";

export function indexAnnotations(context: ProgramContext): AnnotationIndex {
  return {
    mayHaveMarkers: () => mayHaveMarkers(context),
    mayHaveInheritedMarkers: () => mayHaveInheritedMarkers(context),
    mayHaveAspectAnnotations: () => mayHaveAspectAnnotations(context),
    written: (isNamed) => [...context.build.compiled].flatMap((file) => findWritten(context, file, isNamed)),
    withOptions: (names, isWanted) => findWithOptions(context, names, isWanted),
    lost: (names, isNamed) => findLost(context, names, isNamed),
  };
}

function findWithOptions(
  context: ProgramContext,
  names: ReadonlySet<string>,
  isWanted: (fileName: string) => boolean,
): WrittenAnnotation[] {
  const mayBeAnywhere = mayHaveMarkers(context) || mayHaveAspectAnnotations(context);
  const hasName = (text: string): boolean => [...names].some((name) => text.includes(`@${name}`));
  const takesOptions = (use: AnnotationName): boolean =>
    names.has(use.name) ||
    (use.segments ? use.isMarker() || use.aspect() !== undefined : markersByName(context).has(use.name));
  return [...context.build.compiled]
    .filter((file) => (mayBeAnywhere || hasName(file.text)) && isWanted(pathOf(context, file)))
    .flatMap((file) => findWritten(context, file, takesOptions));
}
