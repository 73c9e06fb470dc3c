// What a plan has to show in the editor, as plain data that holds no syntax tree, and can pass between threads.
import { groupBy } from "../../transformer/collections.js";
import { attempt, type Place, type SourceText } from "../../transformer/diagnostics/problem.js";
import { memoize, memoizeWeakly } from "../../transformer/memo.js";
import type { AdviceParameter, NamedPointcut } from "../../transformer/model/aspects.js";
import { labelOf, type StaticJoinPoint } from "../../transformer/model/join-points.js";
import { isInPreset } from "../../transformer/paths.js";
import type { Advice } from "../../transformer/plan/advice.js";
import type { Application } from "../../transformer/plan/apply.js";
import { candidatesFor } from "../../transformer/plan/matching.js";
import { Matcher } from "../../transformer/pointcut/match.js";
import { designatorsOf, type Pointcut } from "../../transformer/pointcut/syntax/tree.js";
import type { Analysis } from "../../transformer/weaver.js";
import { isInPackage } from "../../project/files.js";
import { describeChain } from "../../cli/describe.js";
import { annotationText } from "../../cli/lines.js";
import { Terminal } from "../../cli/terminal.js";

/** A join point, which leads to its advice in running order. Or a pointcut or advice, which leads to its join points. */
export interface Mark {
  readonly kind: StaticJoinPoint["kind"] | "pointcut";
  readonly place: Place;
  readonly targets: readonly MarkTarget[];
}

export interface MarkTarget {
  readonly label: string;
  readonly place: Place;
}

const plainSource = memoizeWeakly(({ fileName, text }: SourceText): SourceText => ({ fileName, text }));

export function plain({ source, start, length }: Place): Place {
  return { source: plainSource(source), start, length };
}

export function covers({ start, length }: Place, offset: number): boolean {
  return start <= offset && offset <= start + length;
}

export function joinPointMarks({ config, plan }: Analysis): Mark[] {
  const terminal = Terminal.detached(config.folder);
  return plan.matches.map(({ joinPoint, applications }) => ({
    kind: joinPoint.kind,
    place: plain(joinPoint.place()),
    targets: describeChain(applications, terminal).flatMap(({ kind, aspect, method, depth, condition, annotation }) => {
      const { advice, annotated } = applications[depth] as Application;
      const name = annotation ? annotationText(annotation) : `${kind} ${aspect}.${method}`;
      const place = annotated?.uses.at(-1)?.place() ?? ownCodeOf(advice) ?? advice.definition.place;
      return { label: `${name}${condition === null ? "" : " (if)"}`, place: plain(place) };
    }),
  }));
}

/** Undefined for a ready-made aspect, and any other in a package, where its entry in the config says more. */
function ownCodeOf({ aspect, definition, method }: Advice): Place | undefined {
  return aspect.code.home && !definition.serves ? method.place : undefined;
}

/** Of all advice, and of the named pointcuts and `declare` rules that are the project's own. */
export function pointcutMarks(analysis: Analysis): Mark[] {
  const { config, aspects, model, plan } = analysis;
  const targetOf = memoize((joinPoint: StaticJoinPoint) => ({
    label: labelOf(joinPoint),
    place: plain(joinPoint.place()),
  }));
  const mark = (place: Place, joinPoints: readonly StaticJoinPoint[]): Mark => ({
    kind: "pointcut",
    place: plain(place),
    targets: joinPoints.map(targetOf),
  });
  const applied = groupBy(
    plan.matches.flatMap(({ joinPoint, applications }) => applications.map(({ advice }) => ({ advice, joinPoint }))),
    ({ advice }) => advice,
  );
  const ofAdvice = plan.advice.flatMap((advice) => {
    const joinPoints = (applied.get(advice) ?? []).map(({ joinPoint }) => joinPoint);
    return placesOf(advice).map((place) => mark(place, joinPoints));
  });
  const others = otherPointcuts(analysis)
    .filter(({ place }) => !isInPackage(place.source.fileName) && !isInPreset(place))
    .flatMap(({ place, resolve }) => {
      const pointcut = attempt(() => {}, resolve);
      if (!pointcut) return [];
      const selects = (joinPoint: StaticJoinPoint): boolean =>
        new Matcher(joinPoint, model.world).select(pointcut).test !== false;
      const candidates = candidatesFor([pointcut], model, config, aspects.extents, { onlyLikelyCalls: true });
      return mark(place, candidates.filter(selects));
    });
  return [...ofAdvice, ...others];
}

/** Its decorator. Or else its pointcut in the config, its method, and its own entry if others share the pointcut. */
function placesOf(advice: Advice): Place[] {
  const { place, pointcut, serves } = advice.definition;
  if (!/\.jsonc?$/.test(place.source.fileName)) return [place];
  const sharing = advice.aspect.advice.filter(
    (other) => keyOf(other.pointcut.written.place) === keyOf(pointcut.written.place),
  );
  return [pointcut.written.place, ownCodeOf(advice) ?? [], sharing.length > 1 && !serves ? place : []].flat();
}

function otherPointcuts({ config, aspects, plan }: Analysis): { place: Place; resolve: () => Pointcut }[] {
  const { resolver } = plan;
  const inUse = aspects.definitions.flatMap(({ holder }) => holder ?? []);
  return [
    ...config.declarations.map(({ pointcut }) => ({
      place: pointcut.written.place,
      resolve: () => resolver.resolve(pointcut, undefined, []),
    })),
    ...[...config.pointcuts.values()].map((pointcut) => ({
      place: pointcut.written.place,
      resolve: () => resolver.resolve(pointcut, undefined, parametersFor(pointcut, plan.advice)),
    })),
    ...[...inUse, ...aspects.holders].flatMap((holder) =>
      [...holder.pointcuts.values()].map((pointcut) => ({
        place: pointcut.written.place,
        resolve: () => resolver.resolve(pointcut, holder, pointcut.parameters),
      })),
    ),
  ];
}

/** A pointcut of the config binds the parameters of the advice that uses it. */
function parametersFor(
  { written: { place } }: NamedPointcut,
  allAdvice: readonly Advice[],
): readonly AdviceParameter[] {
  const isInside = (use: Pointcut): boolean => use.place.source === place.source && covers(place, use.place.start);
  return allAdvice.find(({ pointcut }) => designatorsOf(pointcut).some(isInside))?.parameters ?? [];
}

function keyOf({ source, start }: Place): string {
  return `${start} ${source.fileName}`;
}

/** One mark for each pointcut, whatever number of advice or of projects use it. All marks must be in one file. */
export function merged(marks: readonly Mark[]): Mark[] {
  return [...groupBy(marks, ({ kind, place }) => `${kind} ${place.start}`).values()].flatMap(([first, ...others]) => {
    if (first?.kind !== "pointcut" || others.length === 0) return first ?? [];
    const targets = [first, ...others].flatMap((mark) => mark.targets);
    return { ...first, targets: [...new Map(targets.map((target) => [keyOf(target.place), target])).values()] };
  });
}
