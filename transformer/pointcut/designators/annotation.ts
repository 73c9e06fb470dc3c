// `@annotation(A)`, `@within(A)` and `@target(A)`
import type { AnnotationUse } from "../../model/annotations.js";
import type { JoinPoint } from "../../model/join-points.js";
import { matchExactClass } from "../exact-class.js";
import { matchesAnnotation } from "../match-type.js";
import type { Subject } from "../match-value.js";
import { annotationList, differs, wanted } from "../mismatch.js";
import { NO, type Outcome, outcomeOf, YES } from "../outcome.js";
import { boundName, type TypePattern } from "../syntax/tree.js";
import type { Designator } from "./designator.js";
import { type OfType, takesTypeOrName } from "./forms.js";
import { explainInstance, matchInstance } from "./this-target.js";

function lookingAt(usesAt: (joinPoint: JoinPoint) => readonly AnnotationUse[], lead: string): Designator<OfType> {
  return {
    ...takesTypeOrName("annotation"),
    match: ({ type }, { joinPoint }) => matchAnnotation(type, usesAt(joinPoint), joinPoint.kind === "call"),
    explain: ({ type }, { joinPoint, world }) =>
      differs(lead, annotationList(usesAt(joinPoint)), `@${wanted(type, world)}`),
  };
}

export const annotation: Designator<OfType> = {
  ...lookingAt(({ member }) => member?.annotations() ?? [], "it has"),
  picks: true,
};

export const annotationWithin = lookingAt((joinPoint) => joinPoint.within()[0]?.annotations() ?? [], "its class has");

export const annotationOfTarget: Designator<OfType> = {
  ...takesTypeOrName("annotation"),
  match: ({ type }, at) => matchInstance("target", at, (target) => matchClassAnnotation(type, target)),
  explain: ({ type }, at) => explainInstance("target", at, `of a class with @${wanted(type, at.world)}`),
};

export function matchClassAnnotation(pattern: TypePattern, subject: Subject): Outcome {
  return matchExactClass(subject, (type) => matchAnnotation(pattern, type.annotations(), true));
}

function matchAnnotation(pattern: TypePattern, uses: readonly AnnotationUse[], isRemote: boolean): Outcome {
  const use = uses.find((candidate) => matchesAnnotation(pattern, candidate));
  if (!use) return NO;
  const name = boundName(pattern);
  return name === undefined ? YES : outcomeOf(true, name, { kind: "annotation", source: use.source(), isRemote });
}
