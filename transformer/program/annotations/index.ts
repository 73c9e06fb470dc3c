import type { AnnotationIndex } from "../../model/annotations.js";
import type { ProgramContext } from "../context.js";
import { findLost } from "./lost.js";
import { mayHaveInheritedMarkers, mayHaveMarkers } from "./markers.js";
import { findWritten } from "./written.js";

export function indexAnnotations(context: ProgramContext): AnnotationIndex {
  return {
    mayHaveMarkers: () => mayHaveMarkers(context),
    mayHaveInheritedMarkers: () => mayHaveInheritedMarkers(context),
    written: (isNamed) => [...context.build.compiled].flatMap((file) => findWritten(context, file, isNamed)),
    lost: (names, isNamed) => findLost(context, names, isNamed),
  };
}
