// What `jp.annotation` can find at a join point.
import type { AnnotationUse } from "../model/annotations.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import { designatorOf } from "../pointcut/designators/index.js";
import { annotationAt, annotationOf, markedSubclasses, TARGET } from "../pointcut/match-annotation.js";
import { matchesAnnotation } from "../pointcut/match-type.js";
import { possibleClasses, testInstance } from "../pointcut/match-value.js";
import { designatorsOf } from "../pointcut/syntax/tree.js";
import type { Test, Value } from "../pointcut/test.js";
import type { Application } from "./apply.js";

/** The markers of the member, then those of the target's class, then those of the class in which it is written. */
export function markersOf(joinPoint: StaticJoinPoint, applications: readonly Application[], world: TypeWorld): Value[] {
  const { member } = joinPoint;
  if (!member || !world.annotations.mayHaveMarkers()) return [];
  const markersAmong = (uses: readonly AnnotationUse[]): Value[] =>
    uses.filter((use) => use.isMarker()).map((use) => annotationAt(joinPoint, use));
  return [
    ...markersAmong(member.annotations()),
    ...markedSubclasses(joinPoint, world).map(({ type, use }) => provided(testInstance(type, TARGET, false), use)),
    ...markersOfTarget(joinPoint, applications, world),
    ...markersAmong(member.owner.annotations()),
  ].filter((value) => value.kind !== "choice" || isTestable(value.test));
}

/** A marker that is not inherited speaks for an inherited method only where `@target` asks for it. */
function markersOfTarget(joinPoint: StaticJoinPoint, applications: readonly Application[], world: TypeWorld): Value[] {
  const patterns = applications
    .flatMap(({ advice }) => designatorsOf(advice.pointcut))
    .filter(({ kind }) => kind === "@target")
    .flatMap((designator) => designatorOf(designator).bindable?.(designator) ?? []);
  const type = patterns.length > 0 && joinPoint.targetType();
  const isAskedFor = (use: AnnotationUse): boolean =>
    patterns.some((pattern) => matchesAnnotation(pattern, use)) && use.isMarker() && !use.handedDown();
  return (type ? possibleClasses({ type, value: TARGET, world }) : [])
    .filter((exact) => exact !== joinPoint.member?.owner)
    .flatMap((exact) =>
      exact
        .annotations()
        .filter(isAskedFor)
        .map((use) => provided(testInstance(exact, TARGET, true), use)),
    );
}

function provided(test: Test, use: AnnotationUse): Value {
  return { kind: "choice", test, then: annotationOf(TARGET, use), otherwise: { kind: "nothing" } };
}

function isTestable(test: Test): boolean {
  return typeof test === "boolean" || test.kind !== "impossible";
}
