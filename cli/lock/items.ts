// What the lock says of a plan. It leaves out all that changes for no reason: lines, types, ordinals and the layout of code.
import { canonicalValue } from "../../transformer/diagnostics/printable.js";
import { memoize, memoizeWeakly } from "../../transformer/memo.js";
import type { AnnotationUse } from "../../transformer/model/annotations.js";
import type { AspectSettings } from "../../transformer/model/aspects.js";
import type { StaticJoinPoint } from "../../transformer/model/join-points.js";
import { qualifiedName } from "../../transformer/model/types.js";
import { relativePath } from "../../transformer/paths.js";
import type { Application } from "../../transformer/plan/apply.js";
import { withEntries } from "../../transformer/plan/flows.js";
import type { Match } from "../../transformer/plan/index.js";
import { designatorOf } from "../../transformer/pointcut/designators/index.js";
import { markedSubclasses } from "../../transformer/pointcut/match-annotation.js";
import { matchesAnnotation } from "../../transformer/pointcut/match-type.js";
import { possibleClasses } from "../../transformer/pointcut/match-value.js";
import { designatorsOf, type Pointcut, type TypePattern } from "../../transformer/pointcut/syntax/tree.js";
import { tsconfigOf } from "../../project/tsconfig.js";
import { canonicalCondition } from "../conditions.js";
import type { OpenProject } from "../projects.js";
import { compareText, escaped, type LockedAdvice, type LockItem, word } from "./format.js";

export function itemsOf(project: OpenProject): LockItem[] {
  const { plan, config, tsconfig } = project;
  // macOS may give a file's name in another Unicode form.
  const pathOf = memoize((fileName: string) => word(relativePath(config.folder, fileName).normalize()));
  const flowStarts = new Set(plan.flowEntries.map(({ application }) => application));
  return withEntries(plan.matches, plan.flowEntries).map((match) => ({
    project: pathOf(tsconfigOf(tsconfig.options)),
    file: pathOf(match.joinPoint.file),
    joinPoint: nameOf(match.joinPoint),
    count: 1,
    annotations: annotationsAt(match, project),
    advice: match.applications.map((one) => adviceOf(one, flowStarts.has(one), project)),
  }));
}

/** Those that tell two members of one name apart. */
const QUALIFIERS = ["static", "get", "set", "callback"] as const;

/** `execution static shop.Orders.open`, `call save in shop.Orders.place`, `handler catch in main` */
function nameOf(joinPoint: StaticJoinPoint): string {
  const { kind, member } = joinPoint;
  // The type of a receiver can change for no reason, and for a union each compiler names another of its members.
  const owner = kind === "execution" || member?.isConstructor ? member?.declaringType.segments : undefined;
  const what = member
    ? [...QUALIFIERS.filter((one) => member.modifiers.has(one)), memberName(owner ?? [], [member.name])]
    : [joinPoint.isRejection ? "rejection" : "catch"];
  const functions = joinPoint
    .withinCode()
    .filter(({ modifiers }) => !modifiers.has("callback"))
    .reverse();
  if (kind === "execution" && functions.length === 0) return [kind, ...what].join(" ");
  const type = functions[0]?.declaringType ?? joinPoint.within()[0];
  const around = memberName(
    type?.segments ?? [],
    functions.map(({ name }) => name),
  );
  return [kind, ...what, "in", around].join(" ");
}

/** A computed name is its source text, whose layout must not count. */
function memberName(type: readonly string[], names: readonly string[]): string {
  return word([...type, ...names.map((name) => (name.startsWith("[") ? name.replace(/\s+/g, "") : name))].join("."));
}

function adviceOf(
  { advice, test, annotated }: Application,
  startsFlow: boolean,
  { config }: OpenProject,
): LockedAdvice {
  const { aspect, definition } = advice;
  // Several entries may give options to one annotation, each under its own profiles.
  const ofAnnotation = config.aspects.filter(
    (entry) => annotated && entry.annotation && entry.readyMade?.name === aspect.readyMade?.name,
  );
  const details = [
    test !== true && `if ${canonicalCondition(test)}`,
    definition.mode !== "inline" && `mode ${definition.mode}`,
    definition.once && "once",
    definition.follow && !aspect.readyMade && "follow",
    ...[...ofAnnotation, ...(aspect.annotation ? [] : [aspect])].flatMap(settingsOf),
  ];
  // Which of its methods a ready-made aspect uses is its own business, and may change with a release.
  const name = startsFlow
    ? `starts ${advice.name}`
    : `${definition.kind} ${word(aspect.readyMade?.name ?? advice.name)}`;
  return { name: escaped(name), details: details.flatMap((detail) => (detail ? escaped(detail) : [])) };
}

function settingsOf({ profiles = [], options }: AspectSettings): string[] {
  const given = options === undefined ? "{}" : canonicalValue(options);
  return [
    ...(profiles.length > 0 ? [`profiles ${profiles.toSorted().map(word).join(" ")}`] : []),
    ...(given === "{}" ? [] : [`options ${given}`]),
  ];
}

/** Those whose arguments may decide what the advice does: markers, an aspect's own, and those that its pointcut names. */
function annotationsAt({ joinPoint, applications }: Match, { model: { world } }: OpenProject): string[] {
  const { member } = joinPoint;
  const patterns = applications.flatMap(({ advice }) => annotationPatternsIn(advice.pointcut));
  const ofAspects = applications.flatMap(({ annotated }) => annotated?.uses ?? []);
  // Advice that takes the join point can ask it for any marker.
  const readsMarkers =
    world.annotations.mayHaveMarkers() &&
    applications.some(({ args }) => args.some(({ kind }) => kind === "joinPoint"));
  if (patterns.length + ofAspects.length === 0 && !readsMarkers) return [];

  // Unless the pointcut binds a plain tag, the words after it are only a comment.
  const isNamed = (use: AnnotationUse): boolean =>
    patterns.some(
      (pattern) => matchesAnnotation(pattern, use) && (use.segments || pattern.kind === "bound" || use.isMarker()),
    );
  const counts = (use: AnnotationUse): boolean =>
    ofAspects.includes(use) || isNamed(use) || (readsMarkers && use.isMarker());
  const target = applications.some(({ advice }) => asksForTarget(advice.pointcut)) && joinPoint.targetType();
  const classes = new Set([
    ...[member?.owner ?? [], joinPoint.within().slice(0, 1)].flat(),
    ...markedSubclasses(joinPoint, world).map(({ type }) => type),
    ...(target ? possibleClasses({ type: target, value: { kind: "target" }, world }) : []),
  ]);
  const linesOf = (uses: readonly AnnotationUse[], suffix: string): string[] =>
    uses
      .filter(counts)
      // Of two uses of one marker the first wins, so those keep their order.
      .toSorted((left, right) => compareText(left.name, right.name))
      .map((use) => escaped(use.canonicalText() + suffix));
  return [
    ...linesOf(member?.annotations() ?? [], ""),
    ...[...classes]
      .sort((left, right) => compareText(qualifiedName(left), qualifiedName(right)))
      .flatMap((type) => linesOf(type.annotations(), ` on ${word(type.name)}`)),
  ];
}

const asksForTarget = memoizeWeakly((pointcut: Pointcut) =>
  designatorsOf(pointcut).some(({ kind }) => kind === "@target"),
);

const annotationPatternsIn = memoizeWeakly((pointcut: Pointcut): TypePattern[] =>
  designatorsOf(pointcut).flatMap((use) => {
    const { mentions, bindable } = designatorOf(use);
    const named = (mentions?.(use) ?? []).filter(({ role }) => role === "annotation").map(({ pattern }) => pattern);
    return [...named, ...(use.kind.startsWith("@") ? (bindable?.(use) ?? []) : [])];
  }),
);
