// Annotations that a pointcut names, written where they have no effect. A guard must not be missing without a word.
import type { Config } from "../../config/config.js";
import { type Place, type Problem, warning } from "../../diagnostics/problem.js";
import { listFew, quote } from "../../diagnostics/suggest.js";
import { groupBy } from "../../collections.js";
import { memoize } from "../../memo.js";
import type { AnnotationName, AnnotationUse, LostAnnotation, WrittenAnnotation } from "../../model/annotations.js";
import { isOrdinary, type StaticJoinPoint } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { designatorOf } from "../../pointcut/designators/index.js";
import { Matcher } from "../../pointcut/match.js";
import { matchesAnnotation } from "../../pointcut/match-type.js";
import { mentionsInType } from "../../pointcut/mentions.js";
import { designatorsOf, type NamePattern, type Pointcut } from "../../pointcut/syntax/tree.js";
import { hasWildcard } from "../../pointcut/wildcards.js";
import { isInPreset } from "../../paths.js";

/** One place at which a pointcut names an annotation. */
interface Naming {
  readonly pattern: NamePattern;
  readonly pointcut: Pointcut;
  /** `elsewhere`: on a value's class or on what is called, where it counts in any file. */
  readonly by: "@annotation" | "@within" | "execution" | "parameter" | "elsewhere";
}

export const LOST: Record<LostAnnotation["cause"], string> = {
  unsure:
    "the weaver cannot tell what it ends up on. Apply it without a condition, or write it directly as a decorator.",
  call: "it is applied by a call that may not run, or may apply it to something else. Write it as a decorator.",
  package: "this decorator comes from another package, where the weaver cannot follow it. Compose it in this project.",
  tag: "a tag is not evaluated, so it cannot use a constant or a factory. Write the annotation itself as the tag.",
};

const MISPLACED: Record<Exclude<WrittenAnnotation["on"], "class">, string> = {
  interface: "an interface has no code. Put it on the classes, or make it a marker with { inherited: true }.",
  signature: "this signature has no body. Put it on the implementations, or make it a marker with { inherited: true }.",
  parameter: "it stands on a parameter. Put it on the function.",
  field: "this field holds no function that the weaver can advise. Put it on a method or an accessor.",
  other: "it stands on no function that the weaver can advise. Put it right above one, outside any aspect.",
};

export const EXCLUDED = `the config leaves this file out. See its "include" and "exclude".`;
const NOT_ASKED_FOR = "a signature selects this kind of function only on request. Name it with @annotation(...).";

export function findStrayAnnotations(
  pointcuts: readonly Pointcut[],
  joinPoints: () => readonly StaticJoinPoint[],
  config: Config,
  world: TypeWorld,
): Problem[] {
  const namings = pointcuts.flatMap(namingsIn).filter(({ pattern }) => !isInPreset(pattern.place));
  if (namings.length === 0) return [];
  const namingsOf = (annotation: AnnotationName): Naming[] => namings.filter((one) => isNamedBy(one, annotation));
  const isNamed = (annotation: AnnotationName): boolean => namingsOf(annotation).length > 0;
  const bearersOf = findingBearers(joinPoints());
  const names = namings.map(({ pattern }) => simpleName(pattern)).filter((name) => !hasWildcard(name));

  const misplaced = world.annotations.written(isNamed).flatMap((written) => {
    const { use } = written;
    const cause = !written.doubt && whyIdle(written, namingsOf(use), bearersOf(written), config, world);
    return cause ? { name: use.name, place: use.place(), cause } : [];
  });
  const lost = world.annotations.lost(names, isNamed).map((one) => ({ ...one, cause: LOST[one.cause] }));
  return [...misplaced, ...lost]
    .sort((left, right) => comparePlaces(left.place, right.place))
    .map(({ name, place, cause }) =>
      warning("strayAnnotation", place, `A pointcut names ${quote(name)}, and misses it here: ${cause}`),
    );
}

/** The simple names of the annotations that a pointcut asks for, but for those that it qualifies with this package. */
export function annotationsNamedIn(pointcut: Pointcut): string[] {
  const isOurs = ({ segments }: NamePattern): boolean =>
    segments.length > 1 && /^aspect.?weaver/.test(segments[0] ?? "");
  return namingsIn(pointcut).flatMap(({ pattern }) => (isOurs(pattern) ? [] : simpleName(pattern)));
}

function comparePlaces(left: Place, right: Place): number {
  return left.source.fileName.localeCompare(right.source.fileName) || left.start - right.start;
}

function namingsIn(pointcut: Pointcut): Naming[] {
  const designators = designatorsOf(pointcut);
  const atCalls = designators.some(({ kind }) => kind === "call" || kind === "get" || kind === "set");
  return designators.flatMap((designator) => {
    const { kind } = designator;
    const by =
      kind === "@within" || (!atCalls && (kind === "@annotation" || kind === "execution")) ? kind : "elsewhere";
    const { mentions, bindable } = designatorOf(designator);
    // The `X` of a parameter of the type `Annotation<typeof X>`.
    const bound = (kind.startsWith("@") ? (bindable?.(designator) ?? []) : []).flatMap((pattern) =>
      pattern.kind === "bound" ? mentionsInType(pattern.also, "annotation") : [],
    );
    return [...(mentions?.(designator) ?? []), ...bound]
      .filter(({ role }) => role === "annotation")
      .map(({ pattern, isOnParameter }): Naming => ({ pattern, pointcut, by: isOnParameter ? "parameter" : by }));
  });
}

function simpleName({ segments }: NamePattern): string {
  return segments.at(-1) ?? "";
}

/** `nestjs.common.*` takes in much that is meant for fields and parameters, so a wildcard speaks for markers alone. */
function isNamedBy({ pattern }: Naming, annotation: AnnotationName): boolean {
  return matchesAnnotation(pattern, annotation) && (!hasWildcard(simpleName(pattern)) || annotation.isMarker());
}

/** The executions that have an annotation, or are written in an object that has it. */
export function findingBearers(
  joinPoints: readonly StaticJoinPoint[],
): (written: WrittenAnnotation) => readonly StaticJoinPoint[] {
  const byFile = groupBy(joinPoints, ({ file }) => file);
  const usesAt = ({ kind, member }: StaticJoinPoint): AnnotationUse[] =>
    kind === "execution"
      ? [...member.annotations(), ...member.owner.annotations()].filter((use) => !use.isFromAbove)
      : [];
  const byStart = memoize((file: string) => {
    const links = (byFile.get(file) ?? []).flatMap((joinPoint) => usesAt(joinPoint).map((use) => ({ joinPoint, use })));
    return groupBy(links, ({ use }) => use.place().start);
  });
  return ({ file, use }) => (byStart(file).get(use.place().start) ?? []).map(({ joinPoint }) => joinPoint);
}

/** Undefined if the annotation counts where it is written. */
function whyIdle(
  written: WrittenAnnotation,
  namings: readonly Naming[],
  bearers: readonly StaticJoinPoint[],
  config: Config,
  world: TypeWorld,
): string | undefined {
  const { on, use, file } = written;
  const isBy = (...ways: Naming["by"][]): boolean => namings.some(({ by }) => ways.includes(by));
  if (!isBy("@annotation", "@within", "execution") || (on === "parameter" && isBy("parameter"))) return undefined;
  if (use.handedDown() && (on === "interface" || on === "signature")) return undefined;
  if (!config.selects(file)) return EXCLUDED;
  if (on === "class") return use.handedDown() && isBy("@within") ? unwovenInheritance(written, config) : undefined;
  if (bearers.length === 0) return MISPLACED[on];
  const isSelected = (joinPoint: StaticJoinPoint): boolean =>
    isOrdinary(joinPoint) ||
    namings.some(({ pointcut }) => new Matcher(joinPoint, world).select(pointcut).test !== false);
  return isBy("@annotation", "@within") || bearers.some(isSelected) ? undefined : NOT_ASKED_FOR;
}

function unwovenInheritance(written: WrittenAnnotation, config: Config): string | undefined {
  const unwoven = written.inheritedMethods().filter(({ file }) => file === undefined || !config.selects(file));
  const labels = unwoven.map(({ label }) => label);
  return labels.length > 0
    ? `the class inherits methods that are not woven: ${listFew(labels, 3)}. Override them, or mark its own methods.`
    : undefined;
}
