// `@annotation(A)`, `@within(A)` and `@target(A)`
import type { AnnotationUse } from "../../model/annotations.js";
import type { StaticJoinPoint } from "../../model/join-points.js";
import { matchAnnotationWithin, matchClassAnnotation, matchMemberAnnotation } from "../match-annotation.js";
import { annotationList, differs, wanted } from "../mismatch.js";
import type { Designator } from "./designator.js";
import { type OfType, takesTypeOrName } from "./forms.js";
import { explainInstance, matchInstance } from "./this-target.js";

function explaining(
  usesAt: (joinPoint: StaticJoinPoint) => readonly AnnotationUse[],
  lead: string,
): Designator<OfType>["explain"] {
  return ({ type }, { joinPoint, world }) =>
    differs(lead, annotationList(usesAt(joinPoint)), `@${wanted(type, world)}`);
}

export const annotation: Designator<OfType> = {
  ...takesTypeOrName("annotation"),
  match: ({ type }, { joinPoint }) => matchMemberAnnotation(type, joinPoint),
  explain: explaining(({ member }) => member?.annotations() ?? [], "it has"),
  picks: true,
};

export const annotationWithin: Designator<OfType> = {
  ...takesTypeOrName("annotation"),
  match: ({ type }, { joinPoint, world }) => matchAnnotationWithin(type, joinPoint, world),
  explain: explaining((joinPoint) => joinPoint.within()[0]?.annotations() ?? [], "its class has"),
};

export const annotationOfTarget: Designator<OfType> = {
  ...takesTypeOrName("annotation"),
  match: ({ type }, at) => matchInstance("target", at, (target) => matchClassAnnotation(type, target)),
  explain: ({ type }, at) => explainInstance("target", at, `of a class with @${wanted(type, at.world)}`),
};
