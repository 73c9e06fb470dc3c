// The annotation of a declaration, or of the class that a value has at run time.
import { memoizeWeakly } from "../memo.js";
import type { AnnotationUse } from "../model/annotations.js";
import type { StaticJoinPoint } from "../model/join-points.js";
import { ancestorsOf, type DeclaredType, isSubtype, type TypeWorld } from "../model/types.js";
import { matchesAnnotation } from "./match-type.js";
import { matchExactClass, possibleClasses, type TestedValue, testInstance } from "./match-value.js";
import { boundName, type TypePattern } from "./syntax/tree.js";
import { and, anyOf, type MatchResult, NO, resultOf, type Value, YES } from "./test.js";

export const TARGET: Value = { kind: "target" };

/** A class that brings a marker into its hierarchy. */
export interface MarkedClass {
  readonly type: DeclaredType;
  readonly use: AnnotationUse;
}

/** Where woven code finds a use on the member or the class of a join point. */
export function annotationAt(joinPoint: StaticJoinPoint, use: AnnotationUse): Value {
  const isRemote = joinPoint.kind === "call" || "access" in joinPoint || use.isFromAbove === true;
  const of = isRemote && !joinPoint.member?.isConstructor && joinPoint.targetType() ? TARGET : undefined;
  return { kind: "annotation", source: use.source(), isRemote, of };
}

/** Where woven code finds a use on the class of `instance`. */
export function annotationOf(instance: Value, use: AnnotationUse): Value {
  return { kind: "annotation", source: use.source(), isRemote: true, of: instance };
}

function matchAmong(
  pattern: TypePattern,
  uses: readonly AnnotationUse[],
  read: (use: AnnotationUse) => Value,
): MatchResult {
  const use = uses.find((candidate) => matchesAnnotation(pattern, candidate));
  if (!use) return NO;
  const name = boundName(pattern);
  return name === undefined ? YES : resultOf(true, name, read(use));
}

export function matchMemberAnnotation(pattern: TypePattern, joinPoint: StaticJoinPoint): MatchResult {
  return matchAmong(pattern, joinPoint.member?.annotations() ?? [], (use) => annotationAt(joinPoint, use));
}

/** An inherited marker on a subclass goes before that of the class in which the method is written. */
export function matchAnnotationWithin(pattern: TypePattern, joinPoint: StaticJoinPoint, world: TypeWorld): MatchResult {
  const own = matchAmong(pattern, joinPoint.within()[0]?.annotations() ?? [], (use) => annotationAt(joinPoint, use));
  if (own === YES || joinPoint.kind !== "execution") return own;
  const { owner, name } = joinPoint.member;
  // An override is advised by itself, and its call of `super` is not advised again.
  const inherits = ({ type }: MarkedClass): boolean =>
    ![type, ...type.superclasses()].some((link) => link !== owner && isSubtype(link, owner) && link.declares(name));
  const heirs = markedSubclasses(joinPoint, world).filter((heir) => own !== NO || inherits(heir));
  return anyOf([matchMarkedClasses(pattern, heirs, TARGET), own], (outcome) => outcome);
}

/** An inherited marker also covers the subclasses that the build does not know of. */
export function matchClassAnnotation(pattern: TypePattern, subject: TestedValue): MatchResult {
  const { value, world } = subject;
  const exact = matchExactClass(subject, (type) =>
    matchAmong(pattern, type.annotations(), (use) => annotationOf(value, use)),
  );
  if (exact.test === true || !world.annotations.mayHaveInheritedMarkers()) return exact;
  const marked = markedAmong(possibleClasses(subject));
  return anyOf([matchMarkedClasses(pattern, marked, value), exact], (outcome) => outcome);
}

function matchMarkedClasses(pattern: TypePattern, classes: readonly MarkedClass[], instance: Value): MatchResult {
  return anyOf(classes, ({ type, use }) => {
    const outcome = matchAmong(pattern, [use], () => annotationOf(instance, use));
    return outcome === NO ? NO : { ...outcome, test: and(testInstance(type, instance, false), outcome.test) };
  });
}

/** The subclasses that add an inherited marker to the class of the join point's method. */
export function markedSubclasses(joinPoint: StaticJoinPoint, world: TypeWorld): readonly MarkedClass[] {
  const { member } = joinPoint;
  if (!member || member.isConstructor || !world.annotations.mayHaveInheritedMarkers()) return [];
  return joinPoint.targetType() ? markedUnder(world)(member.owner) : [];
}

const markedUnder = memoizeWeakly((world: TypeWorld) =>
  memoizeWeakly((base: DeclaredType) => markedAmong(world.classesUnder(base)).filter(({ type }) => type !== base)),
);

/** Subclasses come before their bases. */
function markedAmong(classes: readonly DeclaredType[]): MarkedClass[] {
  const handedDownBy = (type: DeclaredType): AnnotationUse[] =>
    type.annotations().flatMap((use) => use.handedDown() ?? []);
  const known = new Set(classes);
  return classes
    .flatMap((type) => {
      const above = type.superclasses().flatMap((base) => (known.has(base) ? handedDownBy(base) : []));
      return handedDownBy(type).flatMap((use) => (above.includes(use) ? [] : { type, use }));
    })
    .sort((left, right) => ancestorsOf(right.type).length - ancestorsOf(left.type).length);
}
