import type { AnnotationIndex } from "../../model/annotations.js";
import type { ProgramContext } from "../context.js";
import { findLost } from "./lost.js";
import { mayHaveAspectAnnotations, mayHaveInheritedMarkers, mayHaveMarkers } from "./markers.js";
import { findWithOptions, findWritten } from "./written.js";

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
