// Where the annotation of a ready-made aspect puts its advice.
import { groupBy } from "../collections.js";
import type { AspectEntry, Config } from "../config/config.js";
import { bundledAnnotations } from "../config/ready-made.js";
import { isOn } from "../config/profiles.js";
import type { AnnotationUse, WrittenAnnotation } from "../model/annotations.js";
import type { ReadyMadeAspect } from "../model/aspects.js";
import { isOrdinary, type StaticJoinPoint } from "../model/join-points.js";
import type { TypeWorld } from "../model/types.js";
import type { Pointcut } from "../pointcut/syntax/tree.js";
import { and, not, or, YES } from "../pointcut/test.js";
import type { Advice } from "./advice.js";
import { type Application, apply } from "./apply.js";
import { annotationsNamedIn } from "./checks/stray-annotations.js";
import { findUnsuitable, type Unsuitability } from "./checks/unsuitable-advice.js";

export type KnownAspect = Pick<ReadyMadeAspect, "name" | "className" | "annotation">;

/** A method that the annotation of its class does not cover, since the aspect cannot serve it. */
export interface PassedOver extends Unsuitability {
  readonly joinPoint: StaticJoinPoint;
  readonly advice: Advice;
  readonly use: AnnotationUse;
}

/** The bundled aspects that have an annotation, and then those that the config names. */
export function knownAspects({ aspects }: Config): KnownAspect[] {
  const all = [...bundledAnnotations(), ...aspects.flatMap(({ readyMade }) => readyMade ?? [])];
  return all.filter(({ annotation }) => annotation !== undefined);
}

/** All that may be the annotation of an aspect or its class in place of one, and the uses of markers. */
export function findAnnotationsWithOptions(config: Config, world: TypeWorld): readonly WrittenAnnotation[] {
  const names = knownAspects(config).flatMap(({ annotation, className }) => [annotation as string, className]);
  return world.annotations.withOptions(new Set(names), config.isNarrowed ? config.selects : () => true);
}

/**
 * The entries whose code the build must read. Those without a pointcut become one for each aspect, and only if its
 * annotation is written somewhere.
 */
export function entriesInUse({ aspects, profiles }: Config, written: readonly WrittenAnnotation[]): AspectEntry[] {
  const isWritten = ({ annotation, readyMade }: AspectEntry): boolean =>
    written.some(({ use }) => (use.segments ? use.aspect() === readyMade?.name : use.name === annotation));
  const byAspect = groupBy(
    aspects.filter(({ annotation }) => annotation),
    ({ readyMade }) => readyMade?.name,
  );
  const merged = [...byAspect.values()].map((entries) => {
    const active = entries.filter((entry) => isOn(entry, profiles));
    return (active.length > 0 ? active : entries).reduce(mergeEntries);
  });
  return [...aspects.filter(({ annotation }) => !annotation), ...merged.filter(isWritten)];
}

function mergeEntries(earlier: AspectEntry, later: AspectEntry): AspectEntry {
  return {
    ...later,
    options: { ...(earlier.options as object), ...(later.options as object) },
    order: later.order ?? earlier.order,
    inside: later.inside ?? earlier.inside,
    reentrant: later.reentrant ?? earlier.reentrant,
  };
}

export class AspectAnnotations {
  /** Grows while the join points are matched. */
  readonly passedOver: PassedOver[] = [];
  /** The aspect that a tag of each name stands for. */
  private readonly aspectsByTag: ReadonlyMap<string | undefined, string>;
  private readonly annotatedFiles: ReadonlySet<string>;

  constructor(
    private readonly config: Config,
    readonly written: readonly WrittenAnnotation[],
    advice: readonly Advice[],
    rules: readonly { readonly pointcut: Pointcut }[],
    private readonly world: TypeWorld,
  ) {
    // A tag that a pointcut names is the project's own. Advice that goes inside the aspect means the aspect's, though.
    const naming = [
      ...advice.flatMap(({ aspect, pointcut }) => (aspect.annotation ? [] : { pointcut, inside: aspect.inside })),
      ...rules.map(({ pointcut }) => ({ pointcut, inside: undefined })),
    ].map(({ pointcut, inside }) => ({ inside, names: written.length > 0 ? annotationsNamedIn(pointcut) : [] }));
    const isTaken = ({ name, annotation }: KnownAspect): boolean =>
      naming.some(({ inside, names }) => inside !== name && names.includes(annotation as string));
    const free = knownAspects(config).filter((aspect) => !isTaken(aspect));
    this.aspectsByTag = new Map(free.map(({ annotation, name }) => [annotation, name]));
    this.annotatedFiles = new Set(written.filter(({ use }) => this.aspectOf(use)).map(({ file }) => file));
  }

  /** The name of the aspect whose annotation this is. */
  aspectOf(use: AnnotationUse): string | undefined {
    if (use.segments) return use.aspect();
    const aspect = this.aspectsByTag.get(use.name);
    return aspect === undefined || use.isMention || use.isMarker() ? undefined : aspect;
  }

  /** The annotations of an aspect on a function itself, and those of its class that cover it. */
  usesAt(joinPoint: StaticJoinPoint, aspect: string | undefined): Record<"own" | "ofClass", AnnotationUse[]> {
    if (joinPoint.kind !== "execution" || !this.annotatedFiles.has(joinPoint.file)) return { own: [], ofClass: [] };
    const { member } = joinPoint;
    const isOfAspect = (use: AnnotationUse): boolean => this.aspectOf(use) === aspect;
    const ofClass = member.owner.annotations().filter(isOfAspect);
    return {
      own: member.annotations().filter(isOfAspect),
      ofClass: ofClass.length > 0 && isPublicInstanceMethod(joinPoint) ? ofClass : [],
    };
  }

  /** The advice of an entry without a pointcut, if the join point has its annotation. */
  apply(advice: Advice, joinPoint: StaticJoinPoint): Application[] {
    const { own, ofClass } = this.usesAt(joinPoint, advice.aspect.readyMade?.name);
    const uses = [...ofClass.slice(0, 1), ...own.slice(0, 1)];
    const [use] = uses;
    const plain = use && apply(advice, joinPoint, YES, this.world);
    if (!use || !plain) return [];
    const application = { ...plain, annotated: { uses, entry: advice.aspect } };
    const unsuitable = own.length === 0 && findUnsuitable(application, joinPoint, this.world);
    if (!unsuitable) return [application];
    this.passedOver.push({ ...unsuitable, joinPoint, advice, use });
    return [];
  }

  /**
   * An entry and an annotation of one aspect run once: the entry's advice takes the annotation's options, and its place
   * unless it has an `order`. The annotation's own advice is left for the calls that the entry's run-time test rules out.
   */
  join(applications: readonly Application[]): readonly Application[] {
    const isWoven = ({ advice }: Application): boolean => isOn(advice.aspect, this.config.profiles);
    const ofAnnotations = applications.filter((one) => one.annotated && isWoven(one));
    if (ofAnnotations.length === 0) return applications;
    const annotationFor = (entry: Application): Application | undefined =>
      entry.annotated || !isWoven(entry) ? undefined : ofAnnotations.find((one) => isSameAdvice(one, entry));
    return applications.flatMap((application): Application[] => {
      const joined = annotationFor(application);
      const hasOrder = ({ advice }: Application): boolean => advice.aspect.order !== undefined;
      if (joined) return hasOrder(application) ? [{ ...application, annotated: joined.annotated }] : [];
      const entries = applications.filter((entry) => annotationFor(entry) === application);
      const otherwise = not(or(...entries.map(({ pointcutTest }) => pointcutTest)));
      return [
        ...entries.filter((one) => !hasOrder(one)).map((one) => ({ ...one, annotated: application.annotated })),
        ...(otherwise === false
          ? []
          : [
              {
                ...application,
                test: and(application.test, otherwise),
                pointcutTest: and(application.pointcutTest, otherwise),
              },
            ]),
      ];
    });
  }
}

export function isPublicInstanceMethod(joinPoint: StaticJoinPoint): boolean {
  return isOrdinary(joinPoint) && !!joinPoint.member?.modifiers.has("public") && joinPoint.targetType() !== undefined;
}

function isSameAdvice({ advice: left }: Application, { advice: right }: Application): boolean {
  return (
    left.aspect.readyMade?.name === right.aspect.readyMade?.name &&
    left.aspect.advice.indexOf(left.definition) === right.aspect.advice.indexOf(right.definition)
  );
}
